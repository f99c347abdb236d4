"""Sourcing: which of an item's suppliers gets an order.

Grids here have the sources of each node side by side: sources x nodes, or periods x sources x nodes. A cell
is a position in a flattened grid of sources x nodes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mrp.model.arrays import NONE, Flags, Floats, Ints, matching_rows, place_in_group
from mrp.model.buying import Standing
from mrp.model.plant import PlacedOrders, Plant
from mrp.model.result import Criterion, Lots, ReleaseTable, Rivals
from mrp.planning.lot_limits import Limits, lots_in

_TIE = 1e-12  # distances from the target shares that differ by less are equal
_NO_PRICE = 1e38  # so that any price goes first
_MOST_ROUNDS = 20  # a need that takes more lots than this is shared out several lots at a time


class _Award(NamedTuple):
    """A lot for each node, which may be 0, with the sources that were left after shares, and their prices."""

    period: int
    cell: Ints
    quantity: Floats
    by_share: Flags
    price: Floats


@dataclass(frozen=True, eq=False)
class Shortlist:
    """The sources that may get the order of each period, by all that does not depend on its quantity."""

    due: Ints  # of each source's order; the horizon if it has no such delivery
    is_delivered: Flags  # within the horizon
    is_listed: Flags
    lost_by: Ints  # the `Criterion` that rules a source out, or NONE
    target: Floats  # its share among the listed ones
    has_targets: Flags  # periods x nodes, like the next
    first: Ints  # the cell of the first that is listed
    is_contested: Flags  # by period: some node has several on its list
    awards: list[_Award] = field(default_factory=list)


class Offers:
    """The sources that may get the new orders of some nodes, sorted by id, and what each has been given.

    A node with fewer sources than the others repeats its usual one.
    """

    def __init__(self, plant: Plant, releases: ReleaseTable, node: Ints, tolerance: Floats) -> None:
        self._plant, self._releases, self._node, self._tolerance = plant, releases, node, tolerance
        sources = plant.sources
        row, source = matching_rows(node, sources.node)
        by_id = np.lexsort((sources.supplier.codes[source], row))
        offered = by_id[sources.standing[source[by_id]] != Standing.UNLISTED]
        row, source = row[offered], source[offered]
        place = place_in_group(row)
        self.source = np.tile(plant.usual_source[node], (place.max() + 1, 1))
        self.source[place, row] = source
        self._is_real = np.zeros(self.source.shape, dtype=bool)
        self._is_real[place, row] = True
        self._table_row, self._rows = releases.row[self.source], np.arange(len(node))

        self.limits = Limits.of(sources, self.source, tolerance)
        self._vendor, self._share = sources.vendor[self.source], sources.share[self.source]
        self._is_shared = np.asarray((self._share > 0).any(axis=0) & plant.has_a_choice[node])
        self._has_shares = bool(self._is_shared.any())
        self._takes_turns = bool((self.limits.largest * self._is_shared).any())
        self._ordered = np.zeros(self.source.shape)
        self._itself = np.eye(len(self.source))[:, :, None]
        self._has_breaks = bool(np.isin(self.source, plant.prices.source).any())
        self._list_price = _comparable(sources.unit_cost[self.source])

    def by_period(self, table: Ints) -> Ints:
        """Return a grid of the release table for these sources."""
        return np.ascontiguousarray(table[self._table_row].transpose(2, 0, 1))

    def at(self, table: Ints, due: Ints) -> Ints:
        """Look up a grid of the release table for each source's `due`, or for its last period if later."""
        width = table.shape[1]
        return np.asarray(table.take(self._table_row * width + np.minimum(due, width - 1)))

    def for_needs(self, earliest: Ints) -> Shortlist:
        """Shortlist the sources for a need in each period. None is due before its `earliest` period."""
        releases, periods = self._releases, self._plant.calendar.indices[:, None, None]
        due = np.maximum(self.by_period(releases.due_for), self.at(releases.next_delivery, earliest[:, None]))
        is_on_time = (self.at(releases.period, due) >= 0) & (self.at(releases.serves_from, due) <= periods)
        return self.shortlist(due, is_on_time & (due < len(periods)), self._plant.has_a_choice[self._node])

    def shortlist(self, due: Ints, is_on_time: Flags, has_a_choice: Flags) -> Shortlist:
        """Keep the valid sources, then those on time or else the quickest, then those first in priority.

        The nodes that are not flagged in `has_a_choice` keep their first source.
        """
        is_listed, lost_by = np.zeros(due.shape, dtype=bool), np.full(due.shape, NONE)
        is_listed[:, 0] = True
        is_delivered, target = due < self._plant.calendar.periods, np.zeros(due.shape)
        first, is_contested = np.tile(self._rows, (len(due), 1)), np.zeros(len(due), dtype=bool)
        rows = np.flatnonzero(has_a_choice)
        if len(rows):
            listed, lost_by[..., rows] = self._narrow_down(rows, due[..., rows], is_on_time[..., rows])
            share = self._share[:, rows] * listed
            target[..., rows] = share / np.maximum(share.sum(axis=1, keepdims=True), 1e-300)
            is_listed[..., rows], first[:, rows] = listed, listed.argmax(axis=1) * len(self._rows) + rows
            is_contested = np.asarray((listed.sum(axis=1) > 1).any(axis=1))
        return Shortlist(
            due, is_delivered, is_listed, lost_by, target, np.asarray(target.any(axis=1)), first, is_contested
        )

    def _narrow_down(self, rows: Ints, due: Ints, is_on_time: Flags) -> tuple[Flags, Ints]:
        plant, source = self._plant, self.source[:, rows]
        sources, calendar = plant.sources, plant.calendar
        day = self._releases.due_day[self._table_row[:, rows], np.minimum(due, calendar.periods - 1)]
        start = np.full(source.size, calendar.start_day if calendar.is_dated else 0)
        soonest = plant.calendars.arrival_days(source.ravel(), start).reshape(source.shape)
        arrival = np.where(due < calendar.periods, np.maximum(soonest, day), np.inf)
        figures = {
            Criterion.VALIDITY: (day < sources.valid_from[source]) | (day > sources.valid_to[source]),
            Criterion.STANDING: sources.standing[source],
            Criterion.TIMING: np.where(is_on_time, -np.inf, arrival),
            Criterion.PRIORITY: sources.priority[source],
        }
        listed, lost_by = np.broadcast_to(self._is_real[:, rows], due.shape), np.full(due.shape, NONE)
        for criterion, figure in figures.items():
            if (figure == figure.flat[0]).all():
                continue
            stays = listed & (figure <= np.where(listed, figure, np.inf).min(axis=1, keepdims=True))
            lost_by[listed ^ stays], listed = criterion, stays
        return listed, lost_by

    def place(self, shortlist: Shortlist, period: int, wanted: Floats) -> Iterator[tuple[Ints, Floats]]:
        """Order what is wanted of each node, given for each source. Yield the lots' cells and quantities.

        A lot may still hold several of the largest size. Its quantity is 0 for a node that gets none.
        """
        limits = self.limits
        while True:
            quantity = limits.applied_to(wanted)
            first_lot = limits.first_lot(quantity)
            cell, by_share, price = self.choose(shortlist, period, first_lot)
            if self._takes_turns:  # suppliers that share an item take its lots in turns
                turn = first_lot * np.ceil(lots_in(quantity, limits.largest) / _MOST_ROUNDS)
                quantity = np.where(self._is_shared, turn, quantity)
            lot = quantity.take(cell) * shortlist.is_delivered[period].take(cell)
            shortlist.awards.append(_Award(period, cell, lot, by_share, price))
            if self._has_shares:
                self._ordered += (self._vendor == self._vendor.take(cell)) * lot
            yield cell, lot
            if not self._takes_turns:
                return
            wanted = wanted - lot
            wanted *= (lot > 0) & (wanted.take(cell) > self._tolerance)
            if not wanted.any():
                return

    def count(self, orders: PlacedOrders) -> None:
        """Count other orders of these nodes towards their suppliers' shares."""
        row = np.searchsorted(self._node, orders.node)
        is_its_supplier = self._vendor[:, row] == self._plant.sources.vendor[orders.source]
        np.add.at(self._ordered.T, row, (is_its_supplier * orders.quantity).T)

    def choose(self, shortlist: Shortlist, period: int, quantity: Floats) -> tuple[Ints, Flags, Floats]:
        """Return the cell of the source that gets each node's lot: by share, then by price, then by id.

        `quantity` is each source's lot. Also return the sources that are left after shares, and the prices.
        """
        by_share = listed = shortlist.is_listed[period]
        if not shortlist.is_contested[period]:
            return shortlist.first[period], listed, self._list_price
        if self._has_shares:
            distance = self._distance_from_shares(shortlist.target[period], self._ordered * listed, quantity)
            distance = np.where(listed, distance * shortlist.has_targets[period], np.inf)
            by_share = distance <= np.minimum.reduce(distance) + _TIE
        price = self._prices(quantity) if self._has_breaks else self._list_price
        return (
            np.where(by_share, price, np.inf).argmin(axis=0) * len(self._rows) + self._rows,
            by_share,
            price,
        )

    def _distance_from_shares(self, target: Floats, ordered: Floats, quantity: Floats) -> Floats:
        """Return how far a node's shares would lie from their targets, if each source got its `quantity`.

        The distance is the sum of the squared differences.
        """
        after = self._itself * quantity + ordered[:, None]  # sources x the one that gets it x nodes
        after /= np.add.reduce(after) + 1e-300
        after -= target[:, None]
        return np.asarray(np.add.reduce(np.square(after, out=after)))

    def _prices(self, quantity: Floats) -> Floats:
        price = self._plant.prices.of_orders(self._plant.sources, self.source.ravel(), quantity.ravel())
        return _comparable(price).reshape(quantity.shape)

    def awarded(self, shortlist: Shortlist) -> tuple[Lots, Rivals]:
        """Return the lots that were placed from a shortlist, and the sources that lost them."""
        if not shortlist.awards:
            return Lots.empty(), Rivals.empty()
        period, cell, quantity, by_share, price = map(np.array, zip(*shortlist.awards, strict=True))
        row, award = np.nonzero(quantity.T)
        period, cell = period[award], cell[award, row]
        due = shortlist.due.take(period * self.source.size + cell)
        lots = Lots.planned(self._node[row], due, quantity[award, row], self.source.take(cell))

        contested = np.flatnonzero(self._plant.has_a_choice[lots.node])
        is_rival = self._is_real.T[row[contested]]
        is_rival[np.arange(len(contested)), cell[contested] // len(self._rows)] = False
        lot, rival = np.nonzero(is_rival)
        lot = contested[lot]
        then = award[lot], rival, row[lot]
        lost_by = shortlist.lost_by[period[lot], rival, row[lot]]
        criterion = np.select(
            [
                lost_by != NONE,
                ~by_share[then],
                price[then] > price.take(award * self.source.size + cell)[lot],
            ],
            [lost_by, Criterion.SHARE, Criterion.PRICE],
            Criterion.ID,
        )
        return lots, Rivals(lots.source[lot], due[lot], self.source[rival, row[lot]], criterion)


def _comparable(price: Floats) -> Floats:
    """Round prices to seven digits, so that converting a currency breaks no tie."""
    return np.fmin(price, _NO_PRICE).astype(np.float32).astype(float)


def sources_of_firm_orders(plant: Plant, releases: ReleaseTable, lots: Lots) -> Ints:
    """Return the source of each firm lot that names no supplier: the best one for its period."""
    source = plant.usual_source[lots.node]
    rows = np.flatnonzero(plant.has_a_choice[lots.node])
    if len(rows):
        offers = Offers(plant, releases, lots.node[rows], np.zeros(len(rows)))
        due = np.broadcast_to(lots.due[rows], (1, *offers.source.shape))
        shortlist = offers.shortlist(
            due, offers.at(releases.period, due) >= 0, np.ones(len(rows), dtype=bool)
        )
        cell, _, _ = offers.choose(shortlist, 0, np.broadcast_to(lots.quantity[rows], offers.source.shape))
        source[rows] = offers.source.take(cell)
    return source
