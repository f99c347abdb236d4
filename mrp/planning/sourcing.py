"""Sourcing: which of an item's suppliers gets an order."""

import numpy as np

from mrp.model.arrays import NONE, Flags, Floats, Ints, matching_rows, place_in_group
from mrp.model.buying import Standing
from mrp.model.plant import PlacedOrders, Plant
from mrp.model.result import Criterion, Lots, ReleaseTable, Rivals
from mrp.planning.lot_limits import lots_in, within_limits

_TIE = 1e-9  # figures that differ by less than this share are equal
_MOST_ROUNDS = 20  # a need that takes more lots than this is shared out several lots at a time


class Offers:
    """The sources that may get the new orders of some nodes, side by side, and what each has been given.

    Its grids have a row for each node and a column for each source. A node with fewer sources than the others
    repeats its first. The methods take rows of these grids, and figures with the same rows and columns.
    """

    def __init__(self, plant: Plant, releases: ReleaseTable, node: Ints) -> None:
        self._plant, self._releases, self._node = plant, releases, node
        row, source = matching_rows(node, plant.sources.node)
        is_offered = plant.sources.standing[source] != Standing.UNLISTED
        row, source = row[is_offered], source[is_offered]
        column = place_in_group(row)
        self.source = np.repeat(plant.usual_source[node, None], column.max(initial=0) + 1, axis=1)
        self.source[row, column] = source
        self._is_real = np.zeros(self.source.shape, dtype=bool)
        self._is_real[row, column] = True
        self._table_row = releases.row[self.source]
        self._ordered = np.zeros(self.source.shape)
        self.rivals: list[Rivals] = []  # of the lots that were placed
        self._is_shared = np.asarray((plant.sources.share[self.source] > 0).any(axis=1))
        start = np.full(self.source.size, plant.calendar.start_day if plant.calendar.is_dated else 0)
        self._soonest_day = plant.calendars.arrival_days(self.source.ravel(), start).reshape(
            self.source.shape
        )

    def due_for(self, row: Ints, period: int, earliest: Ints) -> tuple[Ints, Flags]:
        """Return each source's due period for a need, from its row's `earliest` on, and if that is on time.

        The due period is the horizon for a source that has no such delivery.
        """
        releases, table_row, last = self._releases, self._table_row[row], self._plant.calendar.periods - 1
        first = releases.next_delivery[table_row, np.minimum(earliest, last + 1)[:, None]]
        due = np.maximum(releases.due_for[table_row, period], first)
        cell = table_row, np.minimum(due, last)
        return due, (due <= last) & (releases.period[cell] >= 0) & (releases.serves_from[cell] <= period)

    def serves_until(self, row: Ints, period: int) -> Ints:
        """Return the last period whose needs each source would deliver together with those of this one."""
        return np.asarray(self._releases.serves_until[self._table_row[row], period])

    def due_if_released(self, row: Ints, period: int) -> Ints:
        """Return each source's due period for an order that is released in this one, or else the horizon."""
        return np.asarray(self._releases.due_if_released[self._table_row[row], period])

    def within_limits(self, row: Ints, wanted: Floats, tolerance: Floats) -> Floats:
        """Return what each source would supply of the wanted quantity, under its own lot limits."""
        sources, source = self._plant.sources, self.source[row]
        limits = sources.min_lot[source], sources.max_lot[source], sources.multiple[source]
        return np.where(wanted > tolerance, within_limits(wanted, *limits, tolerance), 0)

    def place(self, row: Ints, due: Ints, is_on_time: Flags, wanted: Floats, tolerance: Floats) -> Lots:
        """Order what is wanted of each row, from the sources that are chosen. `tolerance` is a column.

        A lot may still hold several of the largest size, and none is due beyond the horizon.
        """
        placed = []
        while len(row):
            quantity = self.within_limits(row, wanted, tolerance)
            largest = self._plant.sources.max_lot[self.source[row]]
            first_lot = np.where(largest > 0, np.minimum(quantity, largest), quantity)
            column, lost_by = self.choose(row, due, is_on_time, first_lot)
            cell = np.arange(len(row)), column
            # Suppliers that share an item take its lots in turns.
            turn = first_lot[cell] * np.ceil(lots_in(quantity[cell], largest[cell]) / _MOST_ROUNDS)
            quantity = np.where(self._is_shared[row], turn, quantity[cell])
            is_placed = (quantity > 0) & (due[cell] < self._plant.calendar.periods)
            lots = Lots.planned(self._node[row], due[cell], quantity, self.source[row, cell[1]])
            placed.append(lots.take(is_placed))
            self.count(placed[-1])
            lot, rival = np.nonzero((lost_by != NONE) & is_placed[:, None])
            self.rivals.append(
                Rivals(lots.source[lot], lots.due[lot], self.source[row[lot], rival], lost_by[lot, rival])
            )
            wanted = wanted - quantity[:, None]
            more = is_placed & (wanted[cell] > tolerance[:, 0])
            row, due, is_on_time = row[more], due[more], is_on_time[more]
            wanted, tolerance = wanted[more], tolerance[more]
        return Lots.join(placed)

    def count(self, lots: Lots | PlacedOrders) -> None:
        """Count lots of these nodes towards their suppliers' shares."""
        if self._is_shared.any():
            row, vendor = np.searchsorted(self._node, lots.node), self._plant.sources.vendor
            is_its_supplier = vendor[self.source[row]] == vendor[lots.source, None]
            np.add.at(self._ordered, row, is_its_supplier * lots.quantity[:, None])

    def choose(self, row: Ints, due: Ints, is_on_time: Flags, quantity: Floats) -> tuple[Ints, Ints]:
        """Return the column of the source that gets each row's order, given each source's date and quantity.

        Among those that are valid when it is due, it goes by being on time or else the quickest, then by
        priority, by share, by price and by id. Also return the `Criterion` by which each other source lost,
        in a grid that holds NONE elsewhere.
        """
        column, lost_by = np.zeros(len(row), dtype=np.int64), np.full(due.shape, NONE)
        several = np.flatnonzero(self._plant.has_a_choice[self._node[row]])
        if not len(several):
            return column, lost_by
        row, due, is_on_time, quantity = row[several], due[several], is_on_time[several], quantity[several]
        sources, source, last = self._plant.sources, self.source[row], self._plant.calendar.periods - 1
        day = self._releases.due_day[self._table_row[row], np.minimum(due, last)]
        is_valid = (sources.valid_from[source] <= day) & (day <= sources.valid_to[source])
        contest = _Contest(self._is_real[row])
        contest.narrow(Criterion.VALIDITY, ~is_valid)
        contest.narrow(Criterion.STANDING, sources.standing[source])
        arrival = np.where(due > last, np.inf, np.maximum(self._soonest_day[row], day))
        contest.narrow(Criterion.TIMING, np.where(is_on_time, -1, arrival))
        contest.narrow(Criterion.PRIORITY, sources.priority[source])
        if self._is_shared[row].any():
            share, ordered = sources.share[source] * contest.best, self._ordered[row] * contest.best
            contest.narrow(Criterion.SHARE, _distance_from_shares(share, ordered, quantity))
        price = self._plant.prices.of_orders(sources, source.ravel(), quantity.ravel()).reshape(source.shape)
        contest.narrow(Criterion.PRICE, np.where(np.isnan(price), np.inf, price))
        contest.narrow(Criterion.ID, sources.supplier.codes[source])
        column[several], lost_by[several] = contest.best.argmax(axis=1), contest.lost_by
        return column, lost_by


class _Contest:
    """The sources that are still in the running for each row's order, and by what the others lost."""

    def __init__(self, entrants: Flags) -> None:
        self.best, self.lost_by = entrants, np.full(entrants.shape, NONE)

    def narrow(self, criterion: Criterion, figure: Floats | Ints | Flags) -> None:
        """Keep, of the best in each row, those with the lowest figure."""
        lowest = np.where(self.best, figure, np.inf).min(axis=1, keepdims=True)
        stays = figure <= lowest + _TIE * np.abs(lowest)
        self.lost_by[self.best & ~stays] = criterion
        self.best = self.best & stays


def _distance_from_shares(share: Floats, ordered: Floats, quantity: Floats) -> Floats:
    """Return how far the shares of a row would lie from their targets, if each source got its `quantity`.

    The distance is the sum of the squared differences. It is 0 throughout a row that has no targets.
    """
    all_shares = share.sum(axis=1, keepdims=True)
    target = share / np.where(all_shares > 0, all_shares, 1)
    after = ordered[:, None, :] + np.eye(share.shape[1]) * quantity[:, :, None]  # rows x receiver x source
    total = after.sum(axis=2, keepdims=True)
    distance = ((after / np.where(total > 0, total, 1) - target[:, None, :]) ** 2).sum(axis=2)
    return np.asarray(np.round(distance * (all_shares > 0), 12))


def sources_of_firm_orders(plant: Plant, releases: ReleaseTable, lots: Lots) -> Ints:
    """Return the source of each firm lot that names no supplier: the best one for its period."""
    source = plant.usual_source[lots.node]
    rows = np.flatnonzero(plant.has_a_choice[lots.node])
    if len(rows):
        node, row = np.unique(lots.node[rows], return_inverse=True)
        offers = Offers(plant, releases, node)
        shape = offers.source[row].shape
        due = np.broadcast_to(lots.due[rows, None], shape)
        quantity = np.broadcast_to(lots.quantity[rows, None], shape)
        is_on_time = releases.period_of(offers.source[row], due) >= 0
        column, _ = offers.choose(row, due, is_on_time, quantity)
        source[rows] = offers.source[row, column]
    return source
