"""Pegging: each supply, followed up through its parents to the independent demand that it serves."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrp.analysis.tracing.flows import NONE, Flows, Requirements, Source, meet
from mrp.model.arrays import Columns, Flags, Floats, Ints, expand_ranges, sum_by, take_or
from mrp.model.findings import Finding, InputError
from mrp.model.graph import with_all_above
from mrp.model.limits import MOST_ORDERS

NO_DEMAND = NONE


@dataclass(frozen=True, eq=False)
class Pegs(Columns):
    node: Ints
    source: Ints
    token: Ints
    demand: Ints  # NO_DEMAND for safety stock, surplus and backlog
    quantity: Floats  # good units


def peg(flows: Flows, wanted: Flags) -> Pegs:
    """The pegs of the wanted nodes and of all above them.

    Each level adds up its pegs by supply and demand, so the work does not grow with the paths between them.
    """
    plant = flows.result.plant
    wanted = with_all_above(plant, wanted)
    whole = np.empty(0, dtype=np.int64)
    found = of_jobs = Pegs(whole, whole, whole, whole, np.empty(0))
    levels = [found]
    for level in plant.levels:
        chosen = np.zeros(len(wanted), dtype=bool)
        chosen[level] = wanted[level]
        if chosen.any():
            found = _peg_level(flows, chosen, of_jobs)
            levels.append(found)
            jobs = found.take(np.isin(found.source, [Source.FIRM, Source.PLANNED, Source.PASS]))
            of_jobs = Pegs.join([of_jobs, jobs.take(np.argsort(jobs.token, kind="stable"))])
    return Pegs.join(levels)


def _peg_level(flows: Flows, chosen: Flags, of_jobs: Pegs) -> Pegs:
    supplies = flows.supplies(chosen)
    wants = _by_end_demand(flows.requirements(chosen), of_jobs, flows)
    supply, want, quantity = meet(supplies, wants, flows.noise)
    supplied = supply != NONE
    demand = take_or(wants.demand, want[supplied], NO_DEMAND)
    span = len(flows.result.plant.demand) + 1
    pair, keys = pd.factorize(supply[supplied] * span + demand + 1)
    supply, demand = np.divmod(keys, span)
    total = sum_by(pair, quantity[supplied], len(keys))
    return Pegs(supplies.node[supply], supplies.source[supply], supplies.token[supply], demand - 1, total)


def _by_end_demand(wants: Requirements, of_jobs: Pegs, flows: Flows) -> Requirements:
    """A parent's requirement is cut up as the parent's own order is."""
    first, stop = (
        np.searchsorted(of_jobs.token, wants.job),
        np.searchsorted(of_jobs.token, wants.job, "right"),
    )
    pegged = stop > first
    if (stop - first).sum() + len(of_jobs) > MOST_ORDERS:
        message = f"The pegging of this plan would pass the limit of {MOST_ORDERS:,} rows."
        raise InputError(Finding(message, "Leave out --pegging, and ask about one item with mrp explain."))
    row, piece = expand_ranges(first, np.where(pegged, stop, first + 1))
    wants, pegged = wants.take(row), pegged[row]
    parent = flows.jobs.take(wants.job[pegged])
    good = parent.quantity * flows.result.plant.nodes.good_share[parent.node]
    quantity, demand = wants.quantity.copy(), wants.demand.copy()
    quantity[pegged] *= of_jobs.quantity[piece[pegged]] / good
    demand[pegged] = of_jobs.demand[piece[pegged]]
    return replace(wants, quantity=quantity, demand=demand)
