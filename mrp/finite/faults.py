"""What keeps a plan from being carried out: stock that is short, and resources that are overloaded."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.finite.hours import Hours
from mrp.finite.work import Planner, Schedule, usable_stock
from mrp.model.arrays import NONE, Flags, Floats, first_served
from mrp.model.result import PLANNED, Result, Shipments
from mrp.planning.explosion import draws

_HOURS = 1e-6  # more than this is an overload


@dataclass(frozen=True, eq=False)
class Faults:
    """The faults of a plan that its firm and open orders alone do not account for."""

    short: Floats  # by how much each node is short in each period
    hours: Floats  # of all orders, resources x periods
    overtime: float  # the total of those above the capacity
    has_overtime: Flags  # of each resource: planned orders take it above its capacity
    is_overloaded: Flags  # and above its overtime too

    @classmethod
    def of(cls, result: Result, planner: Planner) -> "Faults":
        """Find the faults."""
        shop, planned = planner.shop, result.orders.take(result.orders.firm == PLANNED)
        hours = Hours.of(shop, shop.on_grid(planned)).booked
        short = np.maximum(-usable_stock(result), 0)
        node = np.flatnonzero(short.any(axis=1))
        by_choice = (result.gross[node] - planner.given_needs[node]).cumsum(axis=1)
        short[node] = np.minimum(short[node], by_choice) * (by_choice > result.tolerance[node, None])

        def is_above(limit: Floats) -> Flags:
            return np.asarray((hours > np.maximum(limit, shop.given_hours) + _HOURS).any(axis=1))

        capacity = shop.plant.resources.capacity
        overtime = round(float(np.maximum(hours - capacity, 0).sum()), 6)
        return cls(short, hours, overtime, is_above(capacity), is_above(shop.most_hours))

    def any(self) -> bool:
        """Tell whether the plan cannot be carried out. Overtime is no reason."""
        return bool(self.short.any() or self.is_overloaded.any())


def without_what_is_short(
    settled: Schedule, result: Result, short: Floats, planner: Planner
) -> tuple[Schedule, Shipments]:
    """Take back the shipments and lots that draw on stock which is not there. Return also those shipments.

    Where a node's shortage grows, its last shipments up to then go first, and then the last lots to draw it.
    """
    plant, periods = result.plant, result.plant.calendar.periods
    grows = np.diff(np.maximum.accumulate(short, axis=1), axis=1, prepend=0)
    shipments = settled.shipments
    node = plant.demand.node[shipments.demand]
    drawn_in = np.where(
        result.gross > planner.given_needs + result.tolerance[:, None], plant.calendar.indices, 0
    )
    last_draw = np.maximum.accumulate(drawn_in, axis=1)
    lacking = np.zeros(short.shape)
    row, period = np.nonzero(grows > result.tolerance[:, None])
    np.add.at(lacking, (row, last_draw[row, period]), grows[row, period])

    cell, is_inside = node * periods + np.minimum(shipments.period, periods - 1), shipments.period < periods
    back = first_served(
        cell, -planner.ranks[shipments.demand], shipments.quantity * is_inside, lacking.ravel()
    )
    back = np.where(plant.nodes.whole[node], np.minimum(np.ceil(back - 1e-9), shipments.quantity), back)
    np.subtract.at(lacking.ravel(), cell, back)
    is_lacking = lacking > result.tolerance[:, None]

    lots, orders, lines = settled.lots.copy(), result.all_orders, plant.lines.take(~plant.lines.byproduct)
    drawn, passed = draws(orders, lines, plant), result.passed_on
    for _ in plant.levels:  # a phantom, or an item that is replaced, hands the lack on to its parents
        order = orders.take(drawn.order[is_lacking[drawn.node, drawn.period]])
        order = order.take(order.firm == PLANNED)
        lots[order.node, order.due] = 0
        flow = order.take(order.is_phantom_flow(plant.nodes))
        replaced = passed.take(is_lacking[plant.nodes.successor[passed.node], passed.period])
        is_lacking[:] = False
        is_lacking[flow.node, flow.due] = is_lacking[replaced.node, replaced.period] = True
        # A phantom that is sold has no lot to take back: its shipments draw the parts.
        is_drawing = is_inside & np.isin(cell, flow.node * periods + flow.due)
        back[is_drawing] = shipments.quantity[is_drawing]
        if not is_lacking.any():
            break
    kept = replace(shipments, quantity=shipments.quantity - back)
    limiting = np.where(shipments.limiting_node == NONE, node, shipments.limiting_node)
    taken_back = replace(shipments, quantity=back, limiting_node=limiting).take(back > 0)
    return Schedule(lots, kept.take(kept.quantity > result.tolerance[node])), taken_back
