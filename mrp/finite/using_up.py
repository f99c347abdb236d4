"""Building early for the sake of less stock.

Where no item has a cost, stock is counted in units. Many parts in stock are then more stock than the one
item that they become. So a resource that must build ahead in any case builds such items as early as it can.
"""

from dataclasses import replace

import numpy as np

from mrp.finite.backward import as_late_as_possible
from mrp.finite.faults import Faults
from mrp.finite.hours import Hours
from mrp.finite.search import Progress, Search
from mrp.finite.work import Planner
from mrp.model.arrays import Flags, Floats, rows_between, sum_by
from mrp.model.findings import Finding
from mrp.model.result import Result

_FULL = 0.9  # of its capacity; the rest may be too little for another lot
_PARTS_FOR_ONE = 2  # an item is built early only if one unit uses up more than so many from stock
_WORTH_IT = 0.03  # and only if all such items together lower the plan's stock by this share
_WARNING = Finding(
    "Some orders are early only to use up parts in stock. No item has a cost, so stock is counted in units.",
    "Give the items a unit_cost or a holding_cost to turn that off.",
    notable=True,
)


def using_up_stock(planner: Planner, search: Search, progress: Progress, result: Result) -> Result:
    """Return the plan that the search has led to, or one that builds early and holds clearly fewer units."""
    is_early = worth_building_early(planner, result)
    if not is_early.any():
        return result
    on_hand = result.stock - result.started().cumsum(axis=1) > 0
    lots, totals = search.using_up_stock(progress, on_hand)
    early = as_late_as_possible(
        planner, replace(progress.schedule, lots=lots), totals=totals * is_early[:, None]
    )
    if _units_held(early) >= (1 - _WORTH_IT) * _units_held(result):
        return result
    faults = Faults.of(early, planner)
    has_more_overtime = faults.overtime > 0 and faults.overtime > Faults.of(result, planner).overtime
    if faults.any() or has_more_overtime or planner.lateness_of(early) > planner.lateness_of(result):
        return result
    return replace(early, plant=replace(early.plant, warnings=(*early.plant.warnings, _WARNING)))


def worth_building_early(planner: Planner, result: Result) -> Flags:
    """Flag the nodes on a full resource whose orders take more stock off the shelves than they put on."""
    shop, plant = planner.shop, result.plant
    nodes, lines = plant.nodes, plant.current_lines
    if (nodes.holding_cost > 0).any() or (nodes.unit_cost > 0).any():
        return np.zeros(len(nodes), dtype=bool)
    needed = result.gross.sum(axis=1)
    from_stock = np.clip(plant.opening_stock / needed.clip(1e-9), 0, 1)
    used_up = np.zeros(len(nodes))  # by one unit, on all levels below it
    for level in reversed(plant.levels):
        own = lines.take(rows_between(lines.parent, level))
        own = own.take(~own.byproduct)
        of_child = from_stock[own.child] + (1 - from_stock[own.child]) * used_up[own.child]
        used_up += sum_by(own.parent, own.quantity * of_child, len(nodes))
    hours = Hours.of(shop, planner.lots_of(result)).booked
    is_full = np.asarray(((hours > 0) & (hours >= _FULL * plant.resources.capacity)).any(axis=1))
    is_on_one = np.isin(np.arange(len(nodes)), shop.routings.node[is_full[shop.routings.resource]])
    return np.asarray(is_on_one & (used_up > _PARTS_FOR_ONE) & (nodes.shelf_life == 0))


def _units_held(result: Result) -> float:
    stock: Floats = np.maximum(result.stock, 0)
    return float(stock.sum())
