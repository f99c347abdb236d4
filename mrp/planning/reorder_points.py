"""Reorder points: an order is released in each period that begins with the position at or below the point.

The position is the stock, plus the orders that are due up to a lead time later.
"""

import numpy as np

from mrp.model.arrays import Flags, Floats, Ints
from mrp.model.ledger import OPENING, PROMISED, MovementKind, Movements
from mrp.model.result import Lots, Substitutions
from mrp.planning.level import Level
from mrp.planning.netting import with_safety_time
from mrp.planning.sourcing import Offers

_ON_ORDER = (MovementKind.OPEN, MovementKind.INSPECTED)
_TIE = 1e-9


class ReorderPoints:
    """Reviews the positions of those among some rows of a level that are planned by reorder point.

    `row` names the rows of the level that `offers` was made for, and `rows` the reviewed ones among those.
    """

    def __init__(
        self, level: Level, row: Ints, offers: Offers, chosen: Lots, substitutions: Substitutions
    ) -> None:
        self._level, self._offers = level, offers
        self.rows = np.flatnonzero(~np.isnan(level.nodes.reorder_point[row]))
        own = row[self.rows]
        self._nodes, self._tolerance = level.nodes.take(own), level.tolerance[own, None]
        self._fence = level.plant.planning_fence[level.rows][own, None]
        nodes, no_needs = level.plant.nodes, np.zeros(level.gross.shape)
        in_stock = Movements.join(
            [level.movements.without(*_ON_ORDER), substitutions.movements().of_kind(MovementKind.SUBSTITUTE)]
        )
        opening = in_stock.take(in_stock.period == OPENING)
        first = level.on_grid(opening.node, np.zeros_like(opening.node), opening.quantity)[own, :1]
        # At the start of each period, what expires in it is gone, and its needs are still to come.
        self._stock = np.hstack([first, level.balance(in_stock, PROMISED, level.gross)[own, :-1]])
        expiring = with_safety_time((level.expiring + no_needs)[own], self._nodes, level.plant.calendar)
        self._stock -= expiring.cumsum(axis=1)
        on_order = [level.movements.of_kind(*_ON_ORDER), level.firm.receipts(nodes), chosen.receipts(nodes)]
        self._on_order = level.balance(Movements.join(on_order), PROMISED, no_needs)[own]

    def positions(self, period: int, change: Floats) -> tuple[Floats, Ints]:
        """Return each reviewed row's position for each of its sources, and when that one's order is due.

        `change` is what new orders have added to the row so far, less what has expired of them.
        """
        due = self._offers.due_if_released(self.rows, period)
        on_order = np.take_along_axis(self._on_order, np.minimum(due, self._level.periods - 1), axis=1)
        return (self._stock[:, period] + change[self.rows])[:, None] + on_order, due

    def is_reached(self, position: Floats, among: Ints | slice = slice(None)) -> Flags:
        """Tell which positions are at or below the reorder point of their row, which `among` names."""
        return np.asarray(position <= self._nodes.reorder_point[among, None] + self._tolerance[among])

    def pull_in(self, reviewed: Ints, quantity: Floats, promised: Ints) -> None:
        """Count open orders of these reviewed rows from now on, though they are promised for later."""
        is_before = self._level.plant.calendar.indices < promised[:, None]
        np.add.at(self._on_order, reviewed, quantity[:, None] * is_before)

    def order(self, position: Floats, due: Ints) -> Lots:
        """Place the orders of the rows whose positions call for one."""
        is_wanted = self.is_reached(position) & (due >= self._fence) & (due < self._level.periods)
        among = np.flatnonzero(is_wanted.any(axis=1))
        if not len(among):
            return Lots.empty()
        tolerance = self._tolerance[among] / self._nodes.yield_rate[among, None]
        wanted = self._quantities(among, position[among], tolerance) * is_wanted[among]
        return self._offers.place(
            self.rows[among], due[among], np.ones(wanted.shape, dtype=bool), wanted, tolerance
        )

    def _quantities(self, among: Ints, position: Floats, tolerance: Floats) -> Floats:
        """Return what to start with each source: up to the maximum stock, or else lots to pass the point."""
        nodes, sources = self._nodes, self._level.plant.sources
        source, good = self._offers.source[self.rows[among]], nodes.yield_rate[among, None]
        least, multiple = sources.min_lot[source], sources.multiple[source]
        below = (nodes.reorder_point[among, None] - position) / good

        size = nodes.lot_size[among, None]
        for other in (multiple, least, np.maximum(nodes.min_lot, nodes.multiple)[among, None]):
            size = np.where(size > 0, size, other)
        in_lots = (np.floor((below + tolerance) / np.where(size > 0, size, 1) + _TIE) + 1) * size

        room = (nodes.max_stock[among, None] - position) / good
        rounded_down = np.floor((room + tolerance) / np.where(multiple > 0, multiple, 1)) * multiple
        is_enough = (rounded_down > below + tolerance) & (rounded_down >= least) & (multiple > 0)
        return np.where(nodes.max_stock[among, None] > 0, np.where(is_enough, rounded_down, room), in_lots)
