"""Expiry: stock is used in the order in which it expires, and what is left of it then is lost."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mrp.model.arrays import (
    NONE,
    Columns,
    Floats,
    Ints,
    expand_ranges,
    first_above,
    matching_rows,
    place_in_group,
    starts_group,
    sum_by,
    take_or,
    turns,
)
from mrp.model.ledger import MovementKind, Movements
from mrp.model.plant import KEEPS, Dated, Plant
from mrp.model.result import DatedNeeds, Result
from mrp.planning.level import Level
from mrp.planning.scheduling import OpenOrderTimes, serving_periods

_STOCK = (MovementKind.STOCK, MovementKind.INSPECTED)
_NO_RECEIPT = (*_STOCK, MovementKind.SUBSTITUTE, MovementKind.PHANTOM)


@dataclass(frozen=True, eq=False)
class Supplies(Movements):
    """What enters the stock of perishable nodes. `period` is the first whose needs it serves."""

    expires: Ints  # the period in which what is left of it leaves the stock, or KEEPS
    expiry_day: Floats  # the last on which it can be used, or NaN if it lasts through the period before

    @classmethod
    def dated(cls, plant: Plant, receipts: Movements, serves_from: Ints) -> "Supplies":
        """Give receipts, which are dated when they are due, their expiries."""
        life, lots = plant.nodes.shelf_life[receipts.node], plant.stock_lots
        is_fresh = (life > 0) & ~receipts.is_of(*_NO_RECEIPT)
        lot = np.where(receipts.is_of(*_STOCK), receipts.ref, NONE)
        expires = np.where(is_fresh, receipts.period + life, take_or(lots.expires, lot, KEEPS))
        return cls(
            node=receipts.node,
            period=np.maximum(serves_from, 0),
            quantity=receipts.quantity,
            kind=receipts.kind,
            ref=receipts.ref,
            expires=expires,
            expiry_day=take_or(lots.expiry_day, lot, np.nan),
        )


@dataclass(frozen=True, eq=False)
class Requirements:
    """The requirements of some perishable nodes."""

    plant: Plant
    node: Ints  # in rising order; one for each row of the grid
    grid: Floats
    by_day: DatedNeeds  # those of them that fall in a period within which a lot expires, and maybe more

    @cached_property
    def total_before(self) -> Floats:
        """The total of each row's requirements before each period, and in a last column that of all."""
        total = np.zeros((len(self.node), self.grid.shape[1] + 1))
        np.cumsum(self.grid, axis=1, out=total[:, 1:])
        return total

    def before_expiry(self, supplies: Supplies) -> Floats:
        """Return, for each supply, the total of its node's requirements up to its expiry."""
        calendar, row = self.plant.calendar, np.searchsorted(self.node, supplies.node)
        total = self.total_before[row, np.minimum(supplies.expires, calendar.periods)]
        total[supplies.expires >= calendar.periods] = np.inf
        is_within = ~np.isnan(supplies.expiry_day) & (supplies.expires < calendar.periods)
        within = np.flatnonzero(is_within)
        if len(within):
            cell = supplies.node[within] * calendar.periods + supplies.expires[within]
            needs = self.by_day.take(np.isin(self.by_day.node, supplies.node[within], kind="table"))
            needs = needs.take(np.argsort(needs.node * calendar.periods + needs.period))
            lot, need = matching_rows(cell, needs.node * calendar.periods + needs.period)
            in_time = sum_by(
                lot, needs.quantity[need] * (needs.day[need] <= supplies.expiry_day[within[lot]]), len(within)
            )
            total[within] += np.minimum(in_time, self.grid[row[within], supplies.expires[within]])
        # What has expired by the time that it is there serves no need, not even one that was due before.
        is_spoiled = supplies.expires <= supplies.period
        if calendar.is_dated:
            first_day = np.maximum(calendar.first_day(supplies.period), calendar.start_day)
            is_spoiled &= ~(supplies.expiry_day >= first_day)
        total[is_spoiled] = -np.inf
        return np.asarray(total)


@dataclass(frozen=True, eq=False)
class Issues(Columns):
    """What supplies give. Each row is a stretch of its node's running total of requirements."""

    supply: Ints
    start: Floats  # negative for a backlog
    stop: Floats

    def by_period(self, supplies: Supplies, needs: Requirements, tolerance: Floats) -> Movements:
        """Return what each supply gives in each period, in the order of use."""
        used = np.flatnonzero(self.stop > self.start)
        issues = self.take(used[np.argsort(supplies.node[self.supply[used]], kind="stable")])
        row, total = np.searchsorted(needs.node, supplies.node[issues.supply]), needs.total_before[:, 1:]
        first = np.maximum(first_above(total, row, issues.start), supplies.period[issues.supply])
        last = np.maximum(first_above(total, row, issues.stop - tolerance[row]), first)
        issue, period = expand_ranges(first, np.minimum(last + 1, total.shape[1]))
        row, supply = row[issue], issues.supply[issue]
        start = np.where(period == first[issue], issues.start[issue], needs.total_before[row, period])
        quantity = np.minimum(issues.stop[issue], total[row, period]) - start
        issued = Movements(
            supplies.node[supply], period, quantity, supplies.kind[supply], supplies.ref[supply]
        )
        return issued.take(quantity > tolerance[row])


def use_up(
    supplies: Supplies,
    needs: Requirements,
    backlog: Floats,
    tolerance: Floats,
    served_elsewhere_from: Ints | None = None,
) -> tuple[Issues, Floats]:
    """Serve the needs from the supplies, the first to expire first. Return the issues, and what each loses.

    The last three arguments have an entry for each row of the needs. A need that the supplies leave open
    waits for a later one, but from the period `served_elsewhere_from` on, other supply serves it.
    """
    periods, row = needs.grid.shape[1], np.searchsorted(needs.node, supplies.node)
    serves_up_to = needs.before_expiry(supplies)
    order = np.lexsort(
        (supplies.period, serves_up_to, row * (supplies.expires.max(initial=0) + 1) + supplies.expires)
    )
    row, arrives = row[order], np.minimum(supplies.period[order], periods)
    shelf = _Shelf(row, supplies.quantity[order], serves_up_to[order], -backlog, tolerance)

    # Nothing changes a row's turn of use but an arrival, so step from each row's arrival to its next.
    cells, cell = np.unique(row * (periods + 1) + arrives, return_inverse=True)
    for lots in turns(place_in_group(cells // (periods + 1))[cell]):
        required = needs.total_before[:, -1].copy()
        required[row[lots]] = needs.total_before[row[lots], arrives[lots]]
        shelf.issue(required)
        if served_elsewhere_from is not None:
            served = row[lots][arrives[lots] > served_elsewhere_from[row[lots]]]
            shelf.served[served] = required[served]
        shelf.receive(lots[arrives[lots] < periods])
    shelf.issue(needs.total_before[:, -1])

    issues, lost = Issues.join(shelf.issues), np.empty(len(order))
    lost[order] = shelf.left * (shelf.left > tolerance[row])
    return replace(issues, supply=order[issues.supply]), lost * (supplies.expires <= periods)


class _Shelf:
    """Lots in the order of use within each row, with the total of the requirements that each is fresh for."""

    def __init__(
        self, row: Ints, quantity: Floats, serves_up_to: Floats, served: Floats, tolerance: Floats
    ) -> None:
        self._row, self._serves_up_to, self._tolerance = row, serves_up_to, tolerance
        self.left, self.served = quantity, served
        self.issues: list[Issues] = []
        self._lots = row[:0]  # those that are on the shelf

    def receive(self, lots: Ints) -> None:
        self._lots = np.sort(np.concatenate([self._lots, lots]))

    def issue(self, required: Floats) -> None:
        """Draw on each row's first lot, and then on the next while the total `required` is not served."""
        lots, served = self._lots, self.served
        is_first = np.append(starts_group(self._row[lots]), True)
        place = np.flatnonzero(is_first[:-1])
        while len(place):
            lot = lots[place]
            row = self._row[lot]
            start, wanted = served[row], required[row]
            taken = np.minimum(
                np.maximum(np.minimum(wanted, self._serves_up_to[lot]) - start, 0), self.left[lot]
            )
            self.left[lot] -= taken
            served[row] = stop = start + taken
            self.issues.append(Issues(lot, start, stop))
            place = place[~is_first[place + 1] & (wanted - stop > self._tolerance[row])] + 1
        row = self._row[lots]
        self._lots = lots[(self.left[lots] > self._tolerance[row]) & (self._serves_up_to[lots] > served[row])]


def known_supplies(level: Level, row: Ints) -> tuple[Supplies, Floats]:
    """Return the stock and the orders under way of these rows, as promised, and each row's backlog."""
    ledger = level.movements.take(level.positions(row, level.movements.node) != NONE)
    serves_from = ledger.timed({MovementKind.OPEN: level.open_times.as_promised}).period
    if len(level.firm):
        firm = level.firm.take(level.positions(row, level.firm.node) != NONE)
        ledger = Movements.join([ledger, firm.receipts(level.plant.nodes)])
        serves_from = np.concatenate([serves_from, level.serving_periods(firm)])
    return _split_off_the_backlog(level.plant, level.rows.start + row, ledger, serves_from)


def _split_off_the_backlog(
    plant: Plant, node: Ints, ledger: Movements, serves_from: Ints
) -> tuple[Supplies, Floats]:
    is_receipt = ledger.quantity > 0
    lacking = ledger.take(~is_receipt).of_kind(MovementKind.STOCK)
    backlog = sum_by(np.searchsorted(node, lacking.node), -lacking.quantity, len(node))
    return Supplies.dated(plant, ledger.take(is_receipt), serves_from[is_receipt]), backlog


def expiring(level: Level, row: Ints, needs: Floats, by_day: DatedNeeds) -> Supplies:
    """Return what would expire of the known supplies of these rows, given their `needs` and no new orders."""
    supplies, backlog = known_supplies(level, row)
    supplies = supplies.take(supplies.expires < level.periods)
    if not len(supplies):
        return supplies
    requirements = Requirements(level.plant, level.rows.start + row, needs, by_day)
    _, lost = use_up(supplies, requirements, backlog, level.tolerance[row], level.first_served[row])
    return replace(supplies, quantity=lost).take(lost > 0)


def with_expiring_stock(level: Level) -> Level:
    """Return the level with what it loses of its known supplies, which netting treats like a requirement."""
    row = np.flatnonzero(level.plant.is_perishable[level.rows])
    if not len(row):
        return level
    lost = expiring(level, row, level.gross[row], level.needs_by_day)
    return replace(level, expiring=Dated(lost.node, lost.expires, lost.quantity))


def with_expiries(result: Result, open_times: OpenOrderTimes, by_day: list[DatedNeeds]) -> Result:
    """Return the result with what its perishable nodes issue and lose, now that all orders are known."""
    plant = result.plant
    node = np.flatnonzero(plant.is_perishable)
    if not len(node):
        return result
    ledger = result.ledger(plant.is_perishable).timed(result.as_planned)
    serves_from, is_open = ledger.period.copy(), ledger.kind == MovementKind.OPEN
    is_order = ledger.is_of(MovementKind.FIRM, MovementKind.PLANNED)
    serves_from[is_open] = open_times.serving_periods(ledger.ref[is_open], ledger.period[is_open])
    serves_from[is_order] = serving_periods(
        plant, result.all_orders.take(ledger.ref[is_order]), result.releases
    )
    supplies, backlog = _split_off_the_backlog(plant, node, ledger, serves_from)
    needs = Requirements(
        plant,
        node,
        result.gross[node],
        DatedNeeds.join([own.take(plant.is_perishable[own.node]) for own in by_day]),
    )
    issues, lost = use_up(supplies, needs, backlog, result.tolerance[node])
    expired = Movements(supplies.node, supplies.expires, lost, supplies.kind, supplies.ref).take(lost > 0)
    expired = expired.take(np.lexsort((expired.period, expired.node)))
    leaving = Movements.of(
        MovementKind.EXPIRED, expired.node, expired.period, -expired.quantity, np.arange(len(expired))
    )
    return replace(
        result,
        movements=Movements.join([result.movements, leaving]),
        issued=issues.by_period(supplies, needs, result.tolerance[node]),
        expired=expired,
    )
