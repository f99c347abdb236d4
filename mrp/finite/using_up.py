"""Building early for the sake of less stock.

Where no item has a cost, stock is counted in units. Many parts in stock are then more stock than the one
item that they become. So a resource that must build ahead in any case builds such items as early as it can.
"""

import numpy as np

from mrp.finite.hours import Hours
from mrp.finite.work import Planner
from mrp.model.arrays import Flags, Floats, rows_between, sum_by
from mrp.model.result import Result

_FULL = 0.9  # of its capacity; the rest may be too little for another lot
_PARTS_FOR_ONE = 2  # an item is built early only if one unit uses up more than so many from stock
_WORTH_IT = 0.03  # and only if all such items together lower the plan's stock by this share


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


def stock_on_hand(result: Result) -> Flags:
    """Flag the periods in which each node still has stock that no new order has brought."""
    return np.asarray(result.stock - result.started().cumsum(axis=1) > 0)


def holds_clearly_less(one: Result, other: Result) -> bool:
    """Tell whether the one plan holds enough fewer units x periods than the other to be worth having."""
    return _units_held(one) < (1 - _WORTH_IT) * _units_held(other)


def _units_held(result: Result) -> float:
    stock: Floats = np.maximum(result.stock, 0)
    return float(stock.sum())
