"""The warning that open orders are taken to have drawn their parts, where that looks doubtful."""

import numpy as np

from mrp.analysis.tables.actions.open_orders import needed_beyond_the_horizon
from mrp.model.arrays import Flags, Ints, each_row
from mrp.model.findings import Finding
from mrp.model.graph import through_phantoms
from mrp.model.result import NEVER, Result
from mrp.model.wording import listed
from mrp.planning.scheduling import schedule_open_orders


def issue_warnings(result: Result) -> list[Finding]:
    """Warn if nothing says what open orders have drawn, and the plan may be wrong for it."""
    plant, opened = result.plant, result.plant.open_orders
    row = np.flatnonzero(opened.issue_assumed)
    if not len(row):
        return []
    not_yet_released = schedule_open_orders(plant, row, np.maximum(opened.period[row], 0)).release > 0
    unwanted = _parts_with_unwanted_orders(result, opened.node[row])
    doubts = []
    if not_yet_released.any():
        early = opened.take(row[not_yet_released])
        names = [order or plant.nodes.label(node) for order, node in each_row(early.order, early.node)]
        doubts.append(f"the release of {listed(list(dict.fromkeys(names)))} is still to come")
    if unwanted.any():
        parts = plant.nodes.listed(np.flatnonzero(unwanted))
        doubts.append(f"the plan cancels or defers orders for their parts: {parts}")
    if not doubts:
        return []
    message = (
        "Nothing says what was issued to open work orders or transfers, so they are taken to have drawn all "
        f"their parts. But {', and '.join(doubts)}."
    )
    remedy = "Give receipts an issued column, list owed parts in reservations, or set issued to all or none."
    place = plant.inputs["receipts"].place(int(opened.row[row[not_yet_released.argmax()]]), "item")
    return [Finding(message, remedy, place, notable=True)]


def _parts_with_unwanted_orders(result: Result, parents: Ints) -> Flags:
    """Flag the parts of these nodes that have an open order which nothing needs, or not so soon."""
    plant, lines, opened = result.plant, result.plant.lines, result.plant.open_orders
    is_part = np.zeros(len(plant.nodes))
    is_part[lines.child[np.isin(lines.parent, parents) & ~lines.byproduct]] = 1
    latest = np.maximum(opened.period, 0) + (plant.inputs.settings.reschedule_tolerance or 0)
    unwanted = np.zeros(len(plant.nodes), dtype=bool)
    cancelled = (result.open_needed == NEVER) & ~needed_beyond_the_horizon(result)[opened.node]
    unwanted[opened.node[cancelled | (result.open_needed > latest)]] = True
    return unwanted & (through_phantoms(plant, is_part) > 0)
