"""Phantoms whose parts depend on the order that needs them.

A dated line is valid or not on that order's release day, and a fixed quantity is used once for that order.
"""

from dataclasses import dataclass, replace

import numpy as np

from mrp.model.arrays import NONE, Floats, Ints, matching_rows, rows_between, running_total, sum_by
from mrp.model.plant import Dated, Plant
from mrp.model.result import Orders, OwedParts
from mrp.planning.explosion import Draws
from mrp.planning.level import Level
from mrp.planning.scheduling import schedule_open_orders


@dataclass(frozen=True, eq=False)
class PhantomNeeds(Dated):
    """What orders require of phantoms with dated lines."""

    release_day: Ints  # of the order
    order: Ints  # a number for it, if any line has a fixed quantity; otherwise 0, so that orders are added up


def needs_of_phantoms(
    plant: Plant, orders: Orders, first_order: int, parts: Draws, owed: OwedParts, open_due: Ints
) -> PhantomNeeds:
    """Return the needs for such phantoms among the `parts` that the orders draw, and those that are owed.

    `result.all_orders` numbers the `orders` from `first_order`. `open_due` is the period in which the plan
    counts on each open order.
    """
    parts = parts.take(plant.dated_phantoms[parts.node])
    owed = owed.take(plant.dated_phantoms[owed.node] & (owed.open_order != NONE))
    opened = schedule_open_orders(plant, owed.open_order, open_due[owed.open_order])
    apart = plant.lines.fixed.any()
    planned, under_way = (first_order + parts.order) * apart, (-1 - owed.open_order) * apart
    return PhantomNeeds.join(
        [
            PhantomNeeds(parts.node, parts.period, parts.quantity, orders.release_day[parts.order], planned),
            PhantomNeeds(owed.node, owed.period, owed.quantity, opened.release_day, under_way),
        ]
    )


def split_by_parent_release(level: Level, orders: Orders, needs: PhantomNeeds) -> Orders:
    """Split the flow through each phantom into a row for each release day of its parents.

    A phantom's own stock serves the earliest releases, so its flow is for the latest. Flow that no parent
    asked for, such as that for the schedule, keeps its own day.
    """
    if not len(needs):
        return orders
    nodes = level.plant.nodes
    flow = np.flatnonzero(orders.is_phantom_flow(nodes))
    cells, days, wanted = _by_day(needs, level)
    row, need = matching_rows(orders.node[flow] * level.periods + orders.due[flow], cells)
    row = flow[row]
    wanted = wanted[need] / nodes.yield_rate[orders.node[row]]
    for_later_days = running_total(row, wanted) - wanted
    share = np.clip(orders.quantity[row] - for_later_days, 0, wanted)
    rest = replace(orders, quantity=orders.quantity - sum_by(row, share, len(orders)))
    shares = replace(orders.take(row), quantity=share, release_day=days[need])
    # Reversed, the shares of a period have the earliest day first.
    split = Orders.join([rest, shares.take(slice(None, None, -1))])
    origin = np.concatenate([np.arange(len(orders)), row[::-1]])
    is_rounding = np.isin(origin, row) & (split.quantity <= level.tolerance[split.node - level.rows.start])
    return split.take(~is_rounding).take(np.argsort(origin[~is_rounding], kind="stable"))


def _by_day(needs: PhantomNeeds, level: Level) -> tuple[Ints, Ints, Floats]:
    """Add up the level's needs by cell (node x periods + period), day and order, the latest day first."""
    needs = needs.take(np.argsort(needs.node, kind="stable"))
    needs = needs.take(rows_between(needs.node, level.rows))
    needs = needs.take(needs.period < level.periods)
    keys = np.stack([needs.node * level.periods + needs.period, -needs.release_day, needs.order])
    (cell, earlier, _), group = np.unique(keys, axis=1, return_inverse=True)
    return cell, -earlier, sum_by(group.ravel(), needs.quantity, len(cell))
