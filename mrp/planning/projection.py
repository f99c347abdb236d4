"""Planning by projecting the stock, for the items whose needs depend on the orders that are placed for them.

That is so with a reorder point, a shelf life, or several suppliers, each of which has its own limits. All
such items of a level are taken through the periods together.
"""

from dataclasses import dataclass

import numpy as np

from mrp.model.arrays import (
    Floats,
    Ints,
    increments,
    rows_between,
    running_peak,
    running_total,
    sum_by,
    turns,
)
from mrp.model.plant import KEEPS, PlacedOrders
from mrp.model.result import NEVER, Lots, Rivals
from mrp.planning.level import Level
from mrp.planning.lot_rules import FIXED, proposals
from mrp.planning.netting import Netting
from mrp.planning.reorder_points import ReorderPoints
from mrp.planning.shelf_lives import ShelfLives
from mrp.planning.sourcing import Offers


@dataclass(frozen=True, eq=False)
class Projection:
    """What the projection gives for `level.projected`."""

    lots: Lots  # the new ones; one may still hold several of the largest size
    rivals: Rivals
    net: Floats  # the net requirements of those rows, with what their own lots lose by expiry
    open_rows: (
        Ints  # the rows of plant.open_orders for which it knows better than netting when they are needed
    )
    open_needed: Ints  # like `Result.open_needed`


def project(level: Level, netting: Netting, chosen: Lots, mean_need: Floats) -> Projection:
    """Plan the level's projected rows. The `chosen` lots are given. `mean_need` has all its rows."""
    run = _Projector(
        level, netting, chosen.take(np.isin(chosen.node - level.rows.start, level.projected)), mean_need
    )
    for period in range(level.periods):
        run.plan_period(period)
    return run.result()


class _Projector:
    """The state of a projection. Its rows are `level.projected`, and its quantities are good units."""

    def __init__(self, level: Level, netting: Netting, chosen: Lots, mean_need: Floats) -> None:
        plant, row = level.plant, level.projected
        self.level, self.node = level, level.rows.start + row
        self.nodes, self.tolerance = level.nodes.take(row), level.tolerance[row]
        self.fence, self.first_served = plant.planning_fence[self.node], level.first_served[row]
        self.given = level.good_output(chosen)[row].cumsum(axis=1)
        self.shortage = netting.of_projected - self.given
        self.need = running_peak(self.shortage * (plant.calendar.indices >= self.first_served[:, None]))
        good = self.nodes.yield_rate
        self.need_at_deliveries = level.at_deliveries(self.need, row)
        self.propose = proposals(
            self.need_at_deliveries / good[:, None],
            self.nodes,
            mean_need[row],
            self.tolerance / good,
            level.fresh_periods[row],
            plant.calendar,
        )

        self.offers = Offers(plant, level.releases, self.node)
        self.placed = _placed_by_period(level, chosen)
        self.reorder = ReorderPoints(level, row, self.offers, chosen, netting.substitutions)
        self.ageing = ShelfLives(level, chosen, netting.substitutions)
        self.opened = _OpenOrders(level, self.reorder)
        self.lots: list[Lots] = []
        self.arriving = np.zeros(
            (level.periods + 1, len(row))
        )  # of reorder lots, by the period that they serve
        self.ordered, self.covered = np.zeros((2, len(row)))  # all new lots so far, and those that have come
        self.lost = np.zeros(self.shortage.shape)  # by each period, beyond what netting has allowed for

    def plan_period(self, period: int) -> None:
        """Throw away what expires, review the reorder points, cover what is short, and serve the needs."""
        lost = self.lost[:, period]
        lost[self.ageing.rows] = self.ageing.discard(period)
        if period in self.placed:
            self.offers.count(self.placed[period])
        if len(self.reorder.rows):
            position, due = self.reorder.positions(period, self.ordered - lost)
            self.opened.note_positions(position[:, 0], due[:, 0])
            lots = self.reorder.order(position, due)
            self._keep(lots, np.minimum(self.level.serving_periods(lots), self.level.periods))
        self.covered += self.arriving[period]
        short = self.shortage[:, period] + lost - self.covered
        self.ageing.receive(*self.opened.arrivals(period, short), period)
        # What is short before the next delivery is ordered now, as if it were short already.
        need, ahead, is_short = (
            self.need[:, period],
            self.need_at_deliveries[:, period],
            short > self.tolerance,
        )
        covered = np.where(is_short, need - short, self.covered - lost)
        is_short |= ahead > np.maximum(need, covered) + self.tolerance
        row = np.flatnonzero(is_short & (period >= self.first_served))
        if len(row):
            lots = self._cover(row, period, covered)
            self.covered += self._keep(lots, np.full(len(lots), period))
        self.ageing.issue(period)

    def _cover(self, row: Ints, period: int, covered: Floats) -> Lots:
        """Order what the rules propose for the short rows, up to the next delivery and the expiry."""
        good = self.nodes.yield_rate
        earliest = np.maximum(self.fence[row], self.ageing.first_fresh_delivery(row, period))
        due, is_on_time = self.offers.due_for(row, period, earliest)

        def needed_through(last: Ints) -> Floats:
            return (self.need[row[:, None], last] - covered[row, None]) / good[row, None]

        proposed = self.propose(period, covered / good)[row, None]
        wanted = np.maximum(proposed, needed_through(self.offers.serves_until(row, period)))
        is_fixed = (self.nodes.lot_rule[row] == FIXED)[:, None]
        if len(self.ageing.rows):
            expires = self.ageing.expiry_of(row[:, None], due)
            is_limited = (expires < self.level.periods) & (expires > period)
            fresh = needed_through(np.where(is_limited, expires - 1, period))
            wanted = np.where(is_limited, np.minimum(wanted, fresh), wanted)
        tolerance = (self.tolerance / good)[row, None]
        if is_fixed.any():
            size = np.where(is_fixed, self.nodes.lot_size[row, None], 1)
            wanted = np.where(is_fixed, np.ceil((wanted - tolerance) / size) * size, wanted)
        return self.offers.place(row, due, is_on_time, wanted, tolerance)

    def _keep(self, lots: Lots, serves_from: Ints) -> Floats:
        """Take note of new lots. Return their good output for each row."""
        if not len(lots):
            return np.zeros(len(self.node))
        row, good = np.searchsorted(self.node, lots.node), lots.good(self.level.plant.nodes)
        self.lots.append(lots)
        np.add.at(self.arriving, (serves_from, row), good)
        self.ageing.receive(row, good, lots.due, serves_from)
        output = sum_by(row, good, len(self.node))
        self.ordered += output
        return output

    def result(self) -> Projection:
        """Gather the lots, the net requirements, and when the open orders are needed."""
        shortage = self.shortage + self.given + self.lost
        shortage *= self.level.plant.calendar.indices >= self.first_served[:, None]
        net = increments(running_peak(shortage), self.tolerance)
        return Projection(Lots.join(self.lots), Rivals.join(self.offers.rivals), net, *self.opened.result())


def _placed_by_period(level: Level, chosen: Lots) -> dict[int, PlacedOrders]:
    """Return the given orders that count towards shares, by the period in which the plan would place them."""
    plant, lots = level.plant, Lots.join([level.firm, chosen])
    by_point = ~np.isnan(plant.nodes.reorder_point[lots.node])
    period = np.where(by_point, lots.due, level.serving_periods(lots))
    earlier = plant.placed_orders.take(rows_between(plant.placed_orders.node, level.rows))
    placed = PlacedOrders.join([earlier, PlacedOrders(lots.node, period, lots.quantity, lots.source)])
    placed = placed.take(plant.has_a_choice[placed.node])
    return {int(placed.period[rows[0]]): placed.take(rows) for rows in turns(placed.period)}


class _OpenOrders:
    """The open orders of the projected rows with a reorder point or a shelf life, in the order of use."""

    def __init__(self, level: Level, reorder: ReorderPoints) -> None:
        plant, times, node = level.plant, level.open_times, level.rows.start + level.projected
        follows = ~np.isnan(plant.nodes.reorder_point[node]) | (
            plant.is_perishable[node] & (plant.nodes.shelf_life[node] > 0)
        )
        rows = level.open_rows.start + np.flatnonzero(np.isin(level.open_orders.node, node[follows]))
        self._rows = rows[np.lexsort((times.at_the_soonest[rows], plant.open_orders.node[rows]))]
        self._orders, self._times, self._reorder = plant.open_orders.take(self._rows), times, reorder
        self._row = np.searchsorted(node, self._orders.node)
        self._ahead = running_total(self._row, self._orders.quantity) - self._orders.quantity
        self._tolerance = level.tolerance[level.projected][self._row]
        self._life = np.where(plant.nodes.shelf_life > 0, plant.nodes.shelf_life, KEEPS)[self._orders.node]
        self._due = np.maximum(self._orders.period, 0)
        self._soonest, self._comes = times.at_the_soonest[self._rows], times.as_promised[self._rows]
        self._needed = np.full(len(rows), NEVER)
        self._holds_the_position = np.zeros(len(rows), dtype=bool)
        self._reviewed = np.flatnonzero(np.isin(self._row, reorder.rows))

    def note_positions(self, position: Floats, due: Ints) -> None:
        """Note the orders without which, and those after them, the position would reach the point."""
        orders = self._reviewed
        if len(orders):
            row = np.searchsorted(self._reorder.rows, self._row[orders])
            is_part = self._due[orders] <= due[row]
            counted = sum_by(row, self._orders.quantity[orders] * is_part, len(position))
            without = position[row] - counted[row] + self._ahead[orders]
            self._holds_the_position[orders] |= (
                is_part & self._reorder.is_reached(without[:, None], row)[:, 0]
            )

    def arrivals(self, period: int, short: Floats) -> tuple[Ints, Floats, Ints]:
        """Pull in the orders that are needed now. Return the row, quantity and due period of all that come.

        `short` is each row's shortage, with all open orders that can be there.
        """
        quantity = self._orders.quantity
        if len(quantity):
            is_at_hand = self._soonest <= period
            without = (short + sum_by(self._row, quantity * is_at_hand, len(short)))[self._row]
            is_first_needed = is_at_hand & (self._needed == NEVER) & (without > self._ahead + self._tolerance)
            is_first_needed &= period < self._due + self._life
            self._needed[is_first_needed] = period
            self._pull_in(np.flatnonzero(is_first_needed & (period < self._comes)), period)
        coming = self._comes == period
        return self._row[coming], quantity[coming], self._due[coming]

    def _pull_in(self, orders: Ints, period: int) -> None:
        if len(orders):
            reviewed = np.intersect1d(orders, self._reviewed)
            row = np.searchsorted(self._reorder.rows, self._row[reviewed])
            self._reorder.pull_in(row, self._orders.quantity[reviewed], self._due[reviewed])
            self._comes[orders] = period
            self._due[orders] = self._times.due_for(self._rows[orders], self._comes[orders])

    def result(self) -> tuple[Ints, Ints]:
        """Return the rows of `plant.open_orders`, and when each is needed. One holding a position stays."""
        needed = self._times.due_for(self._rows, self._needed)
        stays = self._holds_the_position & ((needed == NEVER) | (needed > self._due))
        return self._rows, np.where(stays, self._due, needed)
