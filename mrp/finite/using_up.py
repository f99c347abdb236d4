"""Building early for the sake of less stock.

Where no item has a cost, stock is counted in units. Many parts in stock are then more stock than the one
item that they become. So a resource that must build ahead in any case builds such items as early as it can.
"""

from dataclasses import replace

import numpy as np

from mrp.finite import fluid
from mrp.finite.backward import as_late_as_possible
from mrp.finite.faults import Faults
from mrp.finite.forward import forward
from mrp.finite.hours import Hours
from mrp.finite.search import Progress
from mrp.finite.work import Needs, Planner, Schedule
from mrp.model.arrays import Flags, Floats, rows_between, sum_by
from mrp.model.findings import Finding
from mrp.model.result import Result

_FULL = 0.9  # of its capacity; the rest may be too little for another lot
_PARTS_FOR_ONE = 2  # an item is built early only if one unit uses up more than so many from stock
_WORTH_IT = 0.03  # and only if all such items together lower the plan's stock by this share
_MOST_CELLS = 100_000  # of the grid of a plant that gets the linear program
_ROUNDS = 2
_SHARES_OF_HOURS = (0.98, 0.94, 0.88)  # what is left over makes up for rounding, as no date may slip
_WARNING = Finding(
    "Some orders are early only to use up parts in stock. No item has a cost, so stock is counted in units.",
    "Give the items a unit_cost or a holding_cost to turn that off.",
    notable=True,
)


def using_up_stock(planner: Planner, progress: Progress, result: Result) -> Result:
    """Return the plan that the search has led to, or one that builds early and holds clearly fewer units."""
    is_early = worth_building_early(planner, result)
    if not is_early.any() or not (progress.served.period < planner.shop.periods).any():
        return result
    early = _built_early(planner, progress, result, is_early)
    if _units_held(early) >= (1 - _WORTH_IT) * _units_held(result):
        return result
    faults = Faults.of(early, planner)
    has_more_overtime = faults.overtime > 0 and faults.overtime > Faults.of(result, planner).overtime
    if faults.any() or has_more_overtime:
        return result
    return replace(early, plant=replace(early.plant, warnings=(*early.plant.warnings, _WARNING)))


def _built_early(planner: Planner, progress: Progress, result: Result, is_early: Flags) -> Result:
    """Return a plan with the same shipments, in which the flagged nodes are early where that saves stock."""
    shipments, is_small = result.shipments, result.gross.size <= _MOST_CELLS
    assert shipments is not None
    lots, totals = progress.lots, progress.lots.cumsum(axis=1)
    if is_small:
        lots, totals = _with_least_stock(planner, progress, result)
    wanted = totals * is_early[:, None]
    early = as_late_as_possible(planner, Schedule(lots, shipments), totals=wanted)
    for _ in range(_ROUNDS if is_small else 0):
        more = _with_more_lots(planner, Schedule(planner.lots_of(early), shipments), totals)
        early = as_late_as_possible(planner, more, totals=wanted)
    return early


def _with_least_stock(planner: Planner, progress: Progress, result: Result) -> tuple[Floats, Floats]:
    """Return lots that keep every date, and the totals by each period that would hold the fewest units."""
    shop, nothing = planner.shop, Schedule.empty(planner.shop)
    promised = progress.served.as_promised(shop.periods)
    work = planner.work_for(promised, nothing, with_margins=True, by_rule=True)
    on_hand = result.stock - result.started().cumsum(axis=1) > 0
    # Where needs are late, there are no hours to spare.
    for share in (1.0,) if progress.served.lateness else _SHARES_OF_HOURS:
        totals = fluid.with_least_stock(shop, work, progress.lots, on_hand, share)
        aimed = planner.work_for(promised, nothing, with_margins=True, by_rule=True, totals=totals)
        lots, served = forward(shop, nothing.lots, aimed)
        if not served.lateness:
            return lots, totals
    return progress.lots, totals


def _with_more_lots(planner: Planner, own: Schedule, totals: Floats) -> Schedule:
    """Add lots in the hours that are left, to come near the totals. A backward pass drops the surplus."""
    shop = planner.shop
    more = np.maximum.accumulate(np.maximum(totals - own.lots.cumsum(axis=1), 0), axis=1)
    more *= shop.has_orders[:, None]
    work = planner.work_for(
        Needs.empty(), own, with_margins=False, by_rule=False, totals=more, beyond_needs=True
    )
    return replace(own, lots=forward(shop, own.lots, work)[0])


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
