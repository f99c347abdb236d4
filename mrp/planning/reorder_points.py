"""Reorder points: an order is released in each period that begins with the position at or below the point.

The position is the stock, plus the orders that are due up to a lead time later. So it differs by source, and
the grids here are laid out like those of `Offers`.
"""

import numpy as np

from mrp.model.arrays import Flags, Floats, Ints
from mrp.model.ledger import OPENING, MovementKind, Movements
from mrp.model.result import Lots, Substitutions
from mrp.planning.level import Level
from mrp.planning.netting import with_safety_time
from mrp.planning.sourcing import Offers

_ON_ORDER = (MovementKind.OPEN, MovementKind.INSPECTED)
_TIE = 1e-9


class ReorderPoints:
    """Reviews the positions of some rows of a level. Those without a reorder point never reach one."""

    def __init__(
        self, level: Level, row: Ints, offers: Offers, chosen: Lots, substitutions: Substitutions
    ) -> None:
        nodes, node = level.nodes.take(row), level.rows.start + row
        self.is_reviewed = ~np.isnan(nodes.reorder_point)
        due = offers.by_period(level.releases.due_if_released)
        has_a_choice = self.is_reviewed & level.plant.has_a_choice[node]
        self.shortlist = offers.shortlist(due, np.ones(due.shape, dtype=bool), has_a_choice)
        self.serves_from = np.minimum(offers.at(level.releases.serves_from, due), level.periods)
        self._may_order = self.is_reviewed & (due >= level.plant.planning_fence[node]) & (due < level.periods)
        # An order for a period's shortage that must be due before that period is in stock as it opens.
        is_due_before = offers.by_period(level.releases.due_for) < level.plant.calendar.indices[:, None, None]
        self.follows_the_shortage = self.is_reviewed & is_due_before.all(axis=1)

        stock, on_order = _stock_and_orders(level, row, chosen, substitutions)
        self._due = np.minimum(due, level.periods - 1)
        position = stock.T[:, None] + on_order.take(np.arange(len(row)) * level.periods + self._due)
        self._below = np.nan_to_num(nodes.reorder_point) - position

        self._yield_rate, self._tolerance = nodes.yield_rate, level.tolerance[row] / nodes.yield_rate
        self._least, multiple = offers.limits.least, offers.limits.multiple
        size = nodes.lot_size
        for other in (multiple, self._least, np.maximum(nodes.min_lot, nodes.multiple), 1):
            size = np.where(size > 0, size, other)
        self._has_a_maximum, self._has_a_multiple = nodes.max_stock > 0, multiple > 0
        self._step = np.where(self._has_a_maximum, np.where(multiple > 0, multiple, 1), size)
        self._above = np.where(self._has_a_maximum, np.nan_to_num(nodes.max_stock - nodes.reorder_point), 0)
        self._above /= nodes.yield_rate

    def below_the_point(self, period: int, change: Floats) -> Floats:
        """Return how far each source's position lies below the point as the period opens.

        `change` is what new orders have added to each row so far, less what has expired of them.
        """
        return np.asarray(self._below[period] - change)

    def pull_in(self, row: Ints, quantity: Floats, promised: Ints) -> None:
        """Count open orders of these rows from now on, though they are promised for later."""
        sooner = quantity * (self._due[..., row] < promised)
        np.subtract.at(self._below.T, row, sooner.T)

    def quantities(self, period: int, below: Floats, is_reviewed: Flags) -> Floats | None:
        """Return what to start with each source, or None if no flagged row's position calls for an order.

        That fills the stock up to its maximum, or else is the fewest lots that pass the point.
        """
        to_the_point = below / self._yield_rate + self._tolerance
        is_wanted = (to_the_point >= 0) & self._may_order[period] & is_reviewed
        if not np.count_nonzero(is_wanted):
            return None
        room = to_the_point + self._above
        rounded_down = np.floor(room / self._step + _TIE) * self._step
        is_enough = (rounded_down > to_the_point) & (rounded_down >= self._least) & self._has_a_multiple
        filling = np.where(is_enough, rounded_down, below / self._yield_rate + self._above)
        return np.asarray(np.where(self._has_a_maximum, filling, rounded_down + self._step) * is_wanted)


def _stock_and_orders(
    level: Level, row: Ints, chosen: Lots, substitutions: Substitutions
) -> tuple[Floats, Floats]:
    """Return the rows' stock as each period opens, without orders, and all orders that are due by each."""
    plant, node = level.plant, level.rows.start + row
    borrowed = substitutions.movements().of_kind(MovementKind.SUBSTITUTE)
    in_stock = Movements.join([level.movements.without(*_ON_ORDER), borrowed])
    # As a period opens, what expires in it is gone, and its needs and returns are still to come.
    change = level.on_rows(row, in_stock.node, in_stock.period - OPENING, in_stock.quantity)
    change[:, 1:] -= level.gross[row, :-1]
    expiring = level.on_rows(row, level.expiring.node, level.expiring.period, level.expiring.quantity)
    change -= with_safety_time(expiring, plant.nodes.take(node), plant.calendar)
    lots = [level.firm.receipts(plant.nodes), chosen.receipts(plant.nodes)]
    orders = Movements.join([level.movements.of_kind(*_ON_ORDER), *lots])
    return change.cumsum(axis=1), level.on_rows(row, orders.node, orders.period, orders.quantity).cumsum(
        axis=1
    )
