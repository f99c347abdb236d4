"""Shelf lives in a projection: what expires depends on the lots that are ordered."""

from collections import defaultdict

import numpy as np

from mrp.model.arrays import Floats, Ints, running_total, sum_on_grid, turns
from mrp.model.ledger import MovementKind
from mrp.model.plant import KEEPS
from mrp.model.result import Lots, Substitutions
from mrp.planning.expiry import Requirements, Supplies, known_supplies
from mrp.planning.level import Level
from mrp.planning.netting import periods_to_cover, with_safety_time


class ShelfLives:
    """The stock of those among some rows of a level that have a shelf life, by its period of expiry.

    Like their needs, their expiries are brought forward by the safety time, so a lot is replaced early. `row`
    names the rows of the level, and the methods take and give figures for all of those.
    """

    def __init__(self, level: Level, row: Ints, chosen: Lots, substitutions: Substitutions) -> None:
        plant, periods = level.plant, level.periods
        self._ageing = np.flatnonzero(level.has_a_shelf_life[row])
        own, self._rows, self._periods = row[self._ageing], len(row), periods
        nodes, self._columns = level.nodes.take(own), np.arange(len(own))
        self._life = nodes.shelf_life

        # These grids go by period, and have a column for each row that ages.
        early = periods_to_cover(plant.calendar, nodes).T
        self._leaves = np.vstack([early, np.full(len(own), KEEPS)])  # by the period of the expiry
        self._most_early = int((plant.calendar.indices[:, None] - early).max())
        self._required = with_safety_time(level.gross[own], nodes, plant.calendar).cumsum(axis=1).T.copy()
        expiring = level.on_rows(own, level.expiring.node, level.expiring.period, level.expiring.quantity)
        self._expected = with_safety_time(expiring, nodes, plant.calendar).T.copy()  # by netting
        self._held, self._stop = np.zeros((periods + 1, len(own))), 1  # none is held from `_stop` on
        self._arriving: dict[int, list[tuple[Ints, Ints, Floats]]] = defaultdict(list)
        self._lost = np.zeros(len(own))

        supplies, backlog = _given_supplies(level, own, chosen, substitutions)
        self._served, column = -backlog, np.searchsorted(level.rows.start + own, supplies.node)
        needs = Requirements(plant, level.rows.start + own, level.gross[own], level.needs_by_day)
        serves_up_to = needs.before_expiry(supplies)
        self._required_before = needs.total_before.T.copy()
        self._dated, self._dated_limit = _dated_lots(needs, supplies, column, serves_up_to)
        self._has_dated_lots = bool(self._dated.any())
        expires, is_good = np.minimum(supplies.expires, periods), serves_up_to > -np.inf
        spoiled = np.flatnonzero(~is_good & (expires < periods))
        when = self._leaves[expires[spoiled], column[spoiled]]
        np.subtract.at(self._expected, (when, column[spoiled]), supplies.quantity[spoiled])
        arrives = self._leaves[np.minimum(supplies.period, periods), column]
        self._expect(arrives[is_good], column[is_good], expires[is_good], supplies.quantity[is_good])

    def leaving(self, due: Ints, row: Ints) -> Ints:
        """Return the period in which lots of these rows that are due in `due` would leave, or KEEPS."""
        column = np.minimum(np.searchsorted(self._ageing, row), len(self._ageing) - 1)
        expires = np.minimum(due + self._life[column], self._periods)
        return np.where(self._ageing[column] == row, self._leaves[expires, column], KEEPS)

    def first_fresh_deliveries(self) -> Ints:
        """Return, as periods x rows, the first due period whose lot lasts for each period's needs."""
        leaves, column = self._leaves[:-1].ravel(), np.tile(self._columns, self._periods)
        gone = sum_on_grid(column, leaves, np.ones(len(leaves)), (len(self._columns), self._periods))
        first = np.zeros((self._periods, self._rows), dtype=np.int64)
        first[:, self._ageing] = np.maximum(gone.cumsum(axis=1).T - self._life, 0)
        return first

    def put(self, due: Ints, quantity: Floats) -> None:
        """Put a fresh lot of each row on the shelf. Its quantity may be 0."""
        expires = np.minimum(due.take(self._ageing) + self._life, self._periods)
        self._held[expires, self._columns] += quantity.take(self._ageing)
        self._stop = max(self._stop, int(expires.max()) + 1)

    def receive(self, row: Ints, due: Ints, quantity: Floats, serves_from: Ints) -> None:
        """Expect lots of these rows. Those of rows that keep are left out."""
        column = np.minimum(np.searchsorted(self._ageing, row), len(self._ageing) - 1)
        ages = (self._ageing[column] == row) & (quantity > 0)
        expires = np.minimum(due + self._life[column], self._periods)
        self._expect(serves_from[ages], column[ages], expires[ages], quantity[ages])

    def discard(self, period: int) -> Floats:
        """Throw away what expires. Return what each row has lost so far, beyond what netting expected."""
        self._unload(period, first_good=period)
        for expires in range(period, min(period + self._most_early + 1, self._periods)):
            if not np.count_nonzero(self._held[expires]):
                continue
            leaving = self._held[expires] * (self._leaves[expires] <= period)
            limit = self._required_before[expires]
            if self._has_dated_lots:
                limit = np.minimum(limit + self._dated[expires], self._dated_limit[expires])
            last_issue = np.minimum(np.maximum(limit - self._served, 0), leaving)
            self._held[expires] -= leaving
            self._served += last_issue
            self._lost += leaving - last_issue
        self._lost -= self._expected[period]
        lost = np.zeros(self._rows)
        lost[self._ageing] = self._lost
        return lost

    def issue(self, period: int) -> None:
        """Serve the needs of the period, from what expires first."""
        self._unload(period, first_good=period + 1)
        held = self._held[period : self._stop]
        if len(held):
            left, before = held.cumsum(axis=0), held.copy() if self._has_dated_lots else held
            issued = np.minimum(self._required[period] - self._served, left[-1])
            self._served += issued
            left -= issued
            np.minimum(np.maximum(left, 0, out=left), held, out=held)
            if self._has_dated_lots:  # they go last of what expires in their period
                dated = self._dated[period : self._stop]
                np.minimum(dated, held, out=dated, where=held < before)

    def _expect(self, period: Ints, column: Ints, expires: Ints, quantity: Floats) -> None:
        for lots in turns(period):
            self._arriving[int(period[lots[0]])].append((expires[lots], column[lots], quantity[lots]))

    def _unload(self, period: int, first_good: int) -> None:
        """Shelve the lots that have come. Those that expire before `first_good` are lost."""
        for expires, column, quantity in self._arriving.pop(period, ()):
            is_spoiled = expires < first_good
            np.add.at(self._held, (expires, column), quantity * ~is_spoiled)
            np.add.at(self._lost, column, quantity * is_spoiled)
            self._stop = max(self._stop, int(expires.max()) + 1)


def _given_supplies(
    level: Level, row: Ints, chosen: Lots, substitutions: Substitutions
) -> tuple[Supplies, Floats]:
    """Return the rows' supplies, but for open orders, which may be pulled in, and each row's backlog."""
    plant, node = level.plant, level.rows.start + row
    supplies, backlog = known_supplies(level, row)
    given = [supplies.without(MovementKind.OPEN)]
    if len(substitutions):
        borrowed = substitutions.take(np.isin(substitutions.node, node)).movements()
        borrowed = borrowed.of_kind(MovementKind.SUBSTITUTE)
        given.append(Supplies.dated(plant, borrowed, borrowed.period))
    if len(chosen):
        chosen = chosen.take(np.isin(chosen.node, node))
        given.append(Supplies.dated(plant, chosen.receipts(plant.nodes), level.serving_periods(chosen)))
    return Supplies.join(given), backlog


def _dated_lots(
    needs: Requirements, supplies: Supplies, row: Ints, serves_up_to: Floats
) -> tuple[Floats, Floats]:
    """Return the stock that also serves some needs of the period in which it leaves, and its reach.

    Both are periods x rows. The reach is a total of requirements: from a lot's date on, only the lots with
    later dates go further, each by its quantity.
    """
    shape = needs.total_before.T.shape
    dated = np.flatnonzero(~np.isnan(supplies.expiry_day) & np.isfinite(serves_up_to))
    dated = dated[serves_up_to[dated] > needs.total_before[row[dated], supplies.expires[dated]]]
    dated = dated[np.argsort(-serves_up_to[dated], kind="stable")]
    cell, quantity = supplies.expires[dated] * shape[1] + row[dated], supplies.quantity[dated]
    limit = np.full(shape, np.inf)
    np.minimum.at(limit.ravel(), cell, serves_up_to[dated] + running_total(cell, quantity) - quantity)
    return sum_on_grid(supplies.expires[dated], row[dated], quantity, shape), limit
