"""The pegging on a page: single-level (the table `uses`) and full (the table `pegs`).

Each is left out of a plan that is so large that the page would become unusable.
"""

import numpy as np
import pandas as pd

from mrp.analysis.lateness import Lateness
from mrp.analysis.pegging import expiring_row, peg
from mrp.analysis.plan import Plan
from mrp.analysis.tables.columns import labels, tidy
from mrp.model.arrays import NONE, Flags, Floats, Ints, rows_between, take_or
from mrp.model.ledger import WORDING, MovementKind
from mrp.reporting.html.tables import Column, Table, column_of, link_column

MOST_USES = 5_000_000
MOST_PEGS = 1_000_000

_SOURCES = [WORDING[kind].name.removesuffix(" order") for kind in MovementKind]
_USE_EXPLAIN = "mrp explain gives the demand behind any order of a saved plan."
_ONE_LEVEL = (
    "This plan is so large that the page leads from an order to its demand one level at a time. "
    f"{_USE_EXPLAIN}"
)
_NO_PEGGING = f"This plan is too large for the page to hold what each order serves. {_USE_EXPLAIN}"


def pegging_tables(plan: Plan, page_row: Ints) -> tuple[list[Table], str]:
    """Return the tables that fit, and a notice if one does not. `page_row` is each demand's row there."""
    lateness = plan.lateness
    uses, pegs = _estimate_rows(plan)
    if uses > MOST_USES:
        return [], _NO_PEGGING
    if pegs > MOST_PEGS:
        return [_uses(lateness, page_row)], _ONE_LEVEL
    return [_uses(lateness, page_row), _pegs(lateness, page_row)], ""


def _estimate_rows(plan: Plan) -> tuple[float, float]:
    """Estimate the most rows that `uses` and `pegs` can have. Counting them could take minutes."""
    plant = plan.plant
    lines = plant.lines.take(~plant.lines.byproduct)
    supplies = np.bincount(plan.lateness.node, minlength=len(plant.nodes))
    pegs = (supplies + np.bincount(plant.demand.node, minlength=len(plant.nodes))).astype(float)
    uses = pegs.sum() + supplies[lines.parent].sum() + len(plant.reservations)
    for level in plant.levels:
        below = lines.take(rows_between(lines.parent, level))
        np.add.at(pegs, below.child, pegs[below.parent])
    return float(uses), float(pegs.sum())


def _uses(lateness: Lateness, page_row: Ints) -> Table:
    """List each part of a supply that goes to one parent's order, to one demand, or to neither."""
    found = lateness.allocation(np.ones(len(lateness.result.plant.nodes), dtype=bool))
    met = found.supply != NONE
    supplies, wants, want = found.supplies.take(found.supply[met]), found.needs, found.need[met]
    links = [
        link_column("parent", take_or(wants.parent, want, NONE)),
        link_column("demand", page_row[take_or(wants.demand, want, NONE)]),
    ]
    columns = _supply_columns(supplies.node, supplies.kind, supplies.supply_order, found.quantity[met])
    return Table("uses", [*columns, *links, _expiry_column(supplies.is_lost)], listed=False)


def _pegs(lateness: Lateness, page_row: Ints) -> Table:
    """List each part of an order by the independent demand that it serves in the end."""
    pegs = peg(lateness, np.ones(len(lateness.result.plant.nodes), dtype=bool))
    pegs = pegs.take((pegs.supply_order != NONE) & (pegs.kind != MovementKind.BYPRODUCT))
    columns = _supply_columns(pegs.node, pegs.kind, pegs.supply_order, pegs.quantity)
    columns.append(_expiry_column(pegs.demand == expiring_row(lateness.result.plant)))
    return Table("pegs", [*columns, link_column("demand", page_row[pegs.demand])], listed=False)


def _expiry_column(is_lost: Flags) -> Column:
    return column_of("note", pd.Series(labels(np.where(is_lost, 0, NONE), ["expires unused"])))


def _supply_columns(node: Ints, source: Ints, supply_order: Ints, quantity: Floats) -> list[Column]:
    return [
        link_column("node", node),
        link_column("order", supply_order),
        column_of("source", pd.Series(labels(source, _SOURCES))),
        column_of("quantity", pd.Series(tidy(quantity))),
    ]
