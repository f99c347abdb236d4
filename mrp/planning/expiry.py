"""Expiry: stock is used in the order in which it expires, and what is left of it then is lost."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.model.arrays import NONE, Columns, Flags, Floats, Ints, matching_rows, starts_group, sum_by, take_or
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
        is_fresh = (life > 0) & ~np.isin(receipts.kind, _NO_RECEIPT)
        lot = np.where(np.isin(receipts.kind, _STOCK), receipts.ref, NONE)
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

    def before_expiry(self, supplies: Supplies) -> Floats:
        """Return, for each supply, the total of its node's requirements up to its expiry."""
        calendar, row = self.plant.calendar, np.searchsorted(self.node, supplies.node)
        total = np.pad(self.grid.cumsum(axis=1), ((0, 0), (1, 0)))[
            row, np.minimum(supplies.expires, calendar.periods)
        ]
        total[supplies.expires >= calendar.periods] = np.inf
        is_within = ~np.isnan(supplies.expiry_day) & (supplies.expires < calendar.periods)
        within = np.flatnonzero(is_within)
        if len(within):
            needs = self.by_day.take(np.isin(self.by_day.node, supplies.node[within]))
            needs = needs.take(np.argsort(needs.node * calendar.periods + needs.period))
            cell = supplies.node[within] * calendar.periods + supplies.expires[within]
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
class ShelfLots(Columns):
    """Lots of stock, for a `Shelf`."""

    row: Ints
    quantity: Floats
    expires: Ints
    serves_up_to: Floats  # the total of the row's requirements that it is fresh enough for
    number: Ints  # by which its owner knows it


class Shelf:
    """The stock of some nodes, lot by lot, as it is received, issued and thrown away period by period."""

    def __init__(self, requirements: Floats, backlog: Floats, tolerance: Floats) -> None:
        self._required = np.ascontiguousarray(requirements.cumsum(axis=1).T)
        self._served, self._tolerance = -backlog, tolerance
        self._lots = ShelfLots.empty()

    def receive(self, new: ShelfLots) -> None:
        """Put lots on the shelf."""
        if len(new):
            lots = ShelfLots.join([self._lots, new])
            self._lots = lots.take(np.lexsort((lots.serves_up_to, lots.expires, lots.row)))

    def discard(self, period: int) -> tuple[Dated, ShelfLots]:
        """Remove the lots that expire in this period. Return their last issues, and what is left of them."""
        expiring = self._lots.expires <= period
        if not expiring.any():
            return Dated.empty(), ShelfLots.empty()
        lots, self._lots = self._lots.take(expiring), self._lots.take(~expiring)
        issued = self._issue_from(lots, min(period, len(self._required) - 1))
        return issued, lots.take(lots.quantity > self._tolerance[lots.row])

    def issue(self, period: int) -> Dated:
        """Serve the requirements up to this period. Return the issues, whose `node` is the lot's number."""
        issued = self._issue_from(self._lots, period)
        self._lots = self._lots.take(self._lots.quantity > self._tolerance[self._lots.row])
        return issued

    def serve_from_elsewhere(self, period: int, rows: Flags) -> None:
        """Take it that other supply serves what the lots have left open in these rows, up to this period."""
        np.copyto(self._served, self._required[period], where=rows)

    def _issue_from(self, lots: ShelfLots, period: int) -> Dated:
        """Draw on each row's first lot, then on the next while the row is still short, in place."""
        required, served, before = self._required[period], self._served, lots.quantity.copy()
        is_first = np.append(starts_group(lots.row), True)
        lot = np.flatnonzero(is_first[:-1])
        while len(lot):
            row = lots.row[lot]
            wanted = np.minimum(required[row], lots.serves_up_to[lot]) - served[row]
            taken = np.minimum(np.maximum(wanted, 0), lots.quantity[lot])
            lots.quantity[lot] -= taken
            served[row] += taken
            lot = lot[~is_first[lot + 1] & (required[row] - served[row] > self._tolerance[row])] + 1
        used = np.flatnonzero(lots.quantity < before)
        return Dated(lots.number[used], np.full(len(used), period), (before - lots.quantity)[used])


def by_period(lots: ShelfLots, period: Ints, periods: int) -> list[ShelfLots]:
    """Split the lots by their `period`, into a table for each of the horizon's."""
    order = np.argsort(period, kind="stable")
    lots, edges = lots.take(order), np.searchsorted(period[order], np.arange(periods + 1)).tolist()
    return [lots.take(slice(edges[index], edges[index + 1])) for index in range(periods)]


def use_up(
    supplies: Supplies,
    needs: Requirements,
    backlog: Floats,
    tolerance: Floats,
    served_elsewhere_from: Ints | None = None,
) -> tuple[Supplies, Floats]:
    """Serve the needs from the supplies. Return what each gives in each period, and what expires of each.

    The last three arguments have an entry for each row of the needs. A need that the supplies leave open
    waits for a later one, but from the period `served_elsewhere_from` on, other supply serves it.
    """
    periods, row = needs.grid.shape[1], np.searchsorted(needs.node, supplies.node)
    lots = ShelfLots(
        row, supplies.quantity, supplies.expires, needs.before_expiry(supplies), np.arange(len(row))
    )
    shelf, issues, lost = Shelf(needs.grid, backlog, tolerance), [], np.zeros(len(row))
    for period, arriving in enumerate(
        by_period(lots, np.minimum(supplies.period, supplies.expires), periods)
    ):
        shelf.receive(arriving)
        last_issues, left = shelf.discard(period)
        lost[left.number] = left.quantity
        issues += [last_issues, shelf.issue(period)]
        if served_elsewhere_from is not None:
            shelf.serve_from_elsewhere(period, period >= served_elsewhere_from)
    _, left = shelf.discard(periods)
    lost[left.number] = left.quantity
    issued = Dated.join(issues)
    return replace(supplies.take(issued.node), period=issued.period, quantity=issued.quantity), lost


def known_supplies(level: Level, row: Ints) -> tuple[Supplies, Floats]:
    """Return the stock and the orders under way of these rows, as promised, and each row's backlog."""
    plant, node = level.plant, level.rows.start + row
    firm = level.firm.receipts(plant.nodes)
    ledger = Movements.join([level.movements, firm])
    promised = level.movements.timed({MovementKind.OPEN: level.open_times.as_promised}).period
    serves_from = np.concatenate([promised, level.serving_periods(level.firm)])
    own = np.isin(ledger.node, node)
    return _split_off_the_backlog(plant, node, ledger.take(own), serves_from[own])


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
    requirements = Requirements(level.plant, level.rows.start + row, needs, by_day)
    _, lost = use_up(supplies, requirements, backlog, level.tolerance[row], level.first_served[row])
    return replace(supplies, quantity=lost).take(lost > 0)


def with_expiring_stock(level: Level) -> Level:
    """Return the level with what it loses of its known supplies, which netting treats like a requirement."""
    row = np.flatnonzero(level.plant.is_perishable[level.rows])
    if not len(row):
        return level
    lost = expiring(level, row, level.gross[row], level.needs_by_day)
    return replace(level, expiring=level.on_grid(lost.node, lost.expires, lost.quantity))


def with_expiries(result: Result, open_times: OpenOrderTimes, by_day: list[DatedNeeds]) -> Result:
    """Return the result with what its perishable nodes issue and lose, now that all orders are known."""
    plant = result.plant
    node = np.flatnonzero(plant.is_perishable)
    if not len(node):
        return result
    ledger = result.ledger(plant.is_perishable).timed(result.as_planned)
    serves_from, is_open = ledger.period.copy(), ledger.kind == MovementKind.OPEN
    is_order = np.isin(ledger.kind, (MovementKind.FIRM, MovementKind.PLANNED))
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
    issued, lost = use_up(supplies, needs, backlog, result.tolerance[node])
    expired = Movements(supplies.node, supplies.expires, lost, supplies.kind, supplies.ref).take(lost > 0)
    expired = expired.take(np.lexsort((expired.period, expired.node)))
    leaving = Movements.of(
        MovementKind.EXPIRED, expired.node, expired.period, -expired.quantity, np.arange(len(expired))
    )
    issues = Movements(issued.node, issued.period, issued.quantity, issued.kind, issued.ref)
    return replace(
        result,
        movements=Movements.join([result.movements, leaving]),
        issued=issues.take(np.argsort(issues.node, kind="stable")),
        expired=expired,
    )
