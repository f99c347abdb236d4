"""Shelf lives in a projection: what expires depends on the lots that are ordered."""

import numpy as np

from mrp.model.arrays import Floats, Ints, sum_by, sum_on_grid
from mrp.model.ledger import MovementKind
from mrp.model.plant import KEEPS
from mrp.model.result import Lots, Substitutions
from mrp.planning.expiry import Requirements, Shelf, ShelfLots, Supplies, by_period, known_supplies
from mrp.planning.level import Level
from mrp.planning.netting import periods_to_cover, with_safety_time


class ShelfLives:
    """The stock of the projected rows that have a shelf life.

    Like their needs, their expiries are brought forward by the safety time, so a lot is replaced early.
    """

    def __init__(self, level: Level, chosen: Lots, substitutions: Substitutions) -> None:
        plant, periods = level.plant, level.periods
        self.life = np.where(plant.is_perishable[level.rows], level.nodes.shelf_life, 0)[level.projected]
        self.rows, self._periods = np.flatnonzero(self.life), periods
        if not len(self.rows):
            return
        own = level.projected[self.rows]
        nodes, node = level.nodes.take(own), level.rows.start + own
        self._position = np.cumsum(self.life > 0) - 1
        self._brought_forward = np.pad(
            periods_to_cover(plant.calendar, nodes), ((0, 0), (0, 1)), constant_values=KEEPS
        )
        row = np.repeat(np.arange(len(own)), periods + 1)
        self._last_covered = sum_on_grid(
            row, self._brought_forward.ravel(), np.ones(len(row)), (len(own), periods)
        )
        self._last_covered = self._last_covered.cumsum(axis=1) - 1
        self._required = np.pad(level.gross[own].cumsum(axis=1), ((0, 0), (1, 0)))
        self._required[:, -1] = np.inf
        self._expected = with_safety_time(
            (level.expiring + np.zeros(level.gross.shape))[own], nodes, plant.calendar
        ).cumsum(axis=1)
        self._lost = np.zeros(len(own))

        supplies, backlog = known_supplies(level, own)
        chosen = chosen.take(np.isin(chosen.node, node))
        borrowed = (
            substitutions.take(np.isin(substitutions.node, node)).movements().of_kind(MovementKind.SUBSTITUTE)
        )
        supplies = Supplies.join(
            [
                supplies.without(MovementKind.OPEN),
                Supplies.dated(plant, borrowed, borrowed.period),
                Supplies.dated(plant, chosen.receipts(plant.nodes), level.serving_periods(chosen)),
            ]
        )
        row = np.searchsorted(node, supplies.node)
        serves_up_to = Requirements(plant, node, level.gross[own], level.needs_by_day).before_expiry(supplies)
        expires = self._brought_forward[row, np.minimum(supplies.expires, periods)]
        known = ShelfLots(row, supplies.quantity, expires, serves_up_to, row)
        self._arriving = [[lots] for lots in by_period(known, supplies.period, periods)]
        self._shelf = Shelf(
            with_safety_time(level.gross[own], nodes, plant.calendar), backlog, level.tolerance[own]
        )

    def expiry_of(self, row: Ints, due: Ints) -> Ints:
        """Return the period in which the lots of these projected rows would leave, or KEEPS."""
        expires = np.minimum(due + self.life[row], self._periods)
        return np.where(self.life[row] > 0, self._brought_forward[self._position[row], expires], KEEPS)

    def first_fresh_delivery(self, row: Ints, period: int) -> Ints:
        """Return the first period in which each row's lot may be due, to last for this period's needs."""
        if not len(self.rows):
            return np.zeros_like(row)
        first = self._last_covered[self._position[row], period].astype(np.int64) - self.life[row] + 1
        return np.where(self.life[row] > 0, np.maximum(first, 0), 0)

    def receive(self, row: Ints, quantity: Floats, due: Ints, serves_from: Ints | int) -> None:
        """Expect lots for these projected rows. Those of rows that keep are left out."""
        ages = (self.life[row] > 0) & (serves_from < self._periods)
        if not ages.any():
            return
        row, due, serves_from = row[ages], due[ages], np.broadcast_to(serves_from, len(ages))[ages]
        position = self._position[row]
        serves_up_to = self._required[position, np.minimum(due + self.life[row], self._periods)]
        lots = ShelfLots(position, quantity[ages], self.expiry_of(row, due), serves_up_to, position)
        for period in np.unique(serves_from).tolist():
            self._arriving[period].append(lots.take(serves_from == period))

    def discard(self, period: int) -> Floats:
        """Throw away what expires. Return what each row has lost so far, beyond what netting expected."""
        if not len(self.rows):
            return np.zeros(0)
        self._unload(period)
        _, left = self._shelf.discard(period)
        self._lost += sum_by(left.row, left.quantity, len(self.rows))
        return np.asarray(self._lost - self._expected[:, period])

    def issue(self, period: int) -> None:
        """Serve the needs of the period."""
        if len(self.rows):
            self._unload(period)
            self._shelf.issue(period)

    def _unload(self, period: int) -> None:
        if self._arriving[period]:
            self._shelf.receive(ShelfLots.join(self._arriving[period]))
            self._arriving[period] = []
