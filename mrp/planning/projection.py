"""Planning by projecting the stock, for the items whose needs depend on the orders that are placed for them.

That is so with a reorder point, a shelf life, or several suppliers, each of which has its own limits. Such
items of a level are taken through the periods together. What does not depend on earlier orders is worked out
for all periods beforehand, which keeps the loop short.
"""

from dataclasses import dataclass, replace

import numpy as np

from mrp.model.arrays import NONE, Flags, Floats, Ints, increments, running_peak, running_total, sum_by, turns
from mrp.model.plant import KEEPS, PlacedOrders
from mrp.model.result import NEVER, Lots, Rivals
from mrp.planning.level import Level
from mrp.planning.lot_limits import lots_in, round_up
from mrp.planning.lot_rules import FIXED, proposals
from mrp.planning.netting import Netting
from mrp.planning.reorder_points import ReorderPoints
from mrp.planning.shelf_lives import ShelfLives
from mrp.planning.sourcing import Offers

_MOST_CELLS = 2_000_000  # in a grid of periods x sources x rows


@dataclass(frozen=True, eq=False)
class Projection:
    """What a projection gives for some of `level.projected`."""

    node: Ints
    lots: Lots  # the new ones; one may still hold several of the largest size
    rivals: Rivals
    net: Floats  # the net requirements of the nodes, with what their own lots lose by expiry
    open_rows: Ints  # the rows of plant.open_orders whose need it knows better than netting
    open_needed: Ints  # like `Result.open_needed`


def project(level: Level, netting: Netting, chosen: Lots, mean_need: Floats | None) -> list[Projection]:
    """Plan the level's projected rows, in batches. The `chosen` lots are given."""
    projections = []
    for batch in _batches(level):
        run = _Projector(level, batch, netting, chosen, mean_need)
        for period in range(level.periods):
            run.plan_period(period)
        projections.append(run.result())
    return projections


def _batches(level: Level) -> list[Ints]:
    """Split the positions in `level.projected`, so that an item with many sources widens only a few grids."""
    if not len(level.projected):
        return []
    sources = np.bincount(level.plant.sources.node)[level.rows.start + level.projected]
    waiting, batches = np.argsort(-sources, kind="stable"), []
    while len(waiting):
        widest = int(sources[waiting[0]])
        size = max(_MOST_CELLS // (widest * max(level.periods, widest)), 1)
        batches.append(np.sort(waiting[:size]))
        waiting = waiting[size:]
    return batches


class _Projector:
    """The state of a projection. Its quantities are good units, and its grids go by period first."""

    def __init__(
        self, level: Level, batch: Ints, netting: Netting, chosen: Lots, mean_need: Floats | None
    ) -> None:
        plant, row = level.plant, level.projected[batch]
        self.node, nodes = level.rows.start + row, level.nodes.take(row)
        self.rows, self.tolerance, self.good = np.arange(len(row)), level.tolerance[row], nodes.yield_rate
        self.max_lot = plant.sources.max_lot
        chosen = chosen.take(level.positions(row, chosen.node) != NONE)
        self.given = level.on_rows(row, chosen.node, level.serving_periods(chosen), chosen.good(plant.nodes))
        self.given = self.given.cumsum(axis=1)
        shortage = netting.of_projected[batch] - self.given
        can_serve = plant.calendar.indices >= level.first_served[row, None]
        need = running_peak(shortage * can_serve)
        moved = level.at_deliveries(need, row)
        self.shortage, self.can_serve, self.need = shortage.T.copy(), can_serve.T.copy(), need.T.copy()
        self.ahead = np.where(moved > need + self.tolerance[:, None], moved, -np.inf).T.copy()

        mean, tolerance = (
            level.gross[row].mean(axis=1) if mean_need is None else mean_need[row],
            self.tolerance / self.good,
        )
        self.propose = proposals(
            moved / self.good[:, None], nodes, mean, tolerance, level.fresh_periods[row], plant.calendar
        )
        is_fixed = nodes.lot_rule == FIXED
        self.lot_size = nodes.lot_size * is_fixed if is_fixed.any() else None
        self.offers = Offers(plant, level.releases, self.node, tolerance)
        self.placed = _placed_by_period(level, self.node, chosen)
        self.reorder = self.ageing = None
        if not np.isnan(nodes.reorder_point).all():
            self.reorder = ReorderPoints(level, row, self.offers, chosen, netting.substitutions)
        if level.has_a_shelf_life[row].any():
            self.ageing = ShelfLives(level, row, chosen, netting.substitutions)
        self.reorder_lots_age = (level.has_a_shelf_life[row] & ~np.isnan(nodes.reorder_point)).any()
        self.opened = _OpenOrders(level, row, self.offers, self.reorder, self.ageing)
        self._date_the_lots_for_needs(level, mean)

        self.arriving = np.zeros((level.periods + 1, len(row)))  # reorder lots, by the period that they serve
        self.ordered, self.covered = np.zeros((2, len(row)))  # all new lots so far, and those that have come
        self.lost = np.zeros(self.shortage.shape)  # by each period, beyond what netting has allowed for

    def _date_the_lots_for_needs(self, level: Level, mean_need: Floats) -> None:
        """Shortlist the sources for each period's shortage, and find the least and most to cover."""
        earliest = np.broadcast_to(level.plant.planning_fence[self.node], self.need.shape)
        if self.ageing:
            earliest = np.maximum(earliest, self.ageing.first_fresh_deliveries())
        self.shortlist = self.offers.for_needs(earliest)
        # A lot that cannot serve a period is ordered in the one that it does serve, when it is known what
        # other supply has come by then.
        serves_from = self.offers.at(level.releases.serves_from, self.shortlist.due)
        is_too_late = serves_from > level.plant.calendar.indices[:, None, None]
        self.is_ordered_now = ~is_too_late | (serves_from >= level.periods)
        need, rows = self.need / self.good, len(self.rows)
        self.until_the_next_delivery = need.take(
            self.offers.by_period(level.releases.serves_until) * rows + self.rows
        )
        if self.ageing:
            leaves = self.ageing.leaving(self.shortlist.due, self.rows)
            fresh = need.take((np.minimum(leaves, level.periods) - 1) * rows + self.rows)
            # Beyond the horizon, the needs are taken to go on at their mean.
            life = level.plant.nodes.shelf_life[self.node]
            fresh += np.maximum(self.shortlist.due + life - level.periods, 0) * (mean_need / self.good)
            self.until_the_expiry = np.where(
                level.has_a_shelf_life[self.node - level.rows.start], fresh, np.inf
            )

    def plan_period(self, period: int) -> None:
        """Throw away what expires, review the reorder points, cover what is short, and serve the needs."""
        lost = self.lost[period]
        if self.ageing:
            lost += self.ageing.discard(period)
        if period in self.placed:
            self.offers.count(self.placed[period])
        if self.reorder:
            self.covered += self.arriving[period]
            self._review(self.reorder, period, ~self.reorder.follows_the_shortage[period])
        covered = self.covered - lost
        short = self.shortage[period] - covered
        self.opened.pull_in(period, short)
        # What is short before the next delivery is ordered now, as if it were short already.
        is_short = short > self.tolerance
        is_wanted = (is_short | (self.ahead[period] - covered > self.tolerance)) & self.can_serve[period]
        if np.count_nonzero(is_wanted):
            self._cover(period, is_wanted, np.where(is_short, self.need[period] - short, covered) / self.good)
        if self.reorder and self.reorder.follows_the_shortage[period].any():
            self._review(self.reorder, period, self.reorder.follows_the_shortage[period])
        if self.ageing:
            self.ageing.issue(period)

    def _review(self, reorder: ReorderPoints, period: int, is_reviewed: Flags) -> None:
        """Release the orders that the positions of the flagged rows call for."""
        below = reorder.below_the_point(period, self.ordered - self.lost[period])
        self.opened.note_positions(period, below, is_reviewed)
        wanted = reorder.quantities(period, below, is_reviewed)
        if wanted is not None:
            for cell, quantity in self.offers.place(reorder.shortlist, period, wanted):
                good, serves_from = quantity * self.good, reorder.serves_from[period].take(cell)
                self.ordered += good
                self.arriving[serves_from, self.rows] += good
                self.covered += good * (serves_from == period)
                if self.ageing and self.reorder_lots_age:
                    self.ageing.receive(
                        self.rows, reorder.shortlist.due[period].take(cell), good, serves_from
                    )

    def _cover(self, period: int, is_wanted: Flags, covered: Floats) -> None:
        """Order what the rules propose, but at least up to the next delivery, and at most up to the expiry.

        `covered` is in quantities to start.
        """
        wanted = np.maximum(self.propose(period, covered), self.until_the_next_delivery[period] - covered)
        if self.ageing:
            wanted = np.minimum(wanted, self.until_the_expiry[period] - covered)
        if self.lot_size is not None:
            wanted = round_up(wanted, self.lot_size, self.tolerance / self.good)
        wanted = wanted * (is_wanted & self.is_ordered_now[period])
        for cell, quantity in self.offers.place(self.shortlist, period, wanted):
            good = quantity * self.good
            self.ordered += good
            self.covered += good
            if self.ageing:
                self.ageing.put(self.shortlist.due[period].take(cell), good)

    def result(self) -> Projection:
        """Gather the lots, the net requirements, and when the open orders are needed."""
        shortage = ((self.shortage + self.lost).T + self.given) * self.can_serve.T
        net = increments(running_peak(shortage), self.tolerance)
        lots, rivals = self.offers.awarded(self.shortlist)
        if self.reorder:
            by_point, more_rivals = self.offers.awarded(self.reorder.shortlist)
            lots, rivals = (
                Lots.join([_one_for_each_delivery(by_point, self.max_lot), lots]),
                Rivals.join([more_rivals, rivals]),
            )
        return Projection(self.node, lots, rivals, net, *self.opened.result())


def _one_for_each_delivery(lots: Lots, max_lot: Floats) -> Lots:
    """Add up the lots that one source delivers in one period. Several reviews may wait for one delivery.

    Lots that together pass the source's `max_lot` stay apart, since the remainder could be under its minimum.
    """
    delivery = lots.source.astype(np.int64) * (lots.due.max(initial=0) + 1) + lots.due
    _, first, group = np.unique(delivery, return_index=True, return_inverse=True)
    total, largest = sum_by(group, lots.quantity, len(first))[group], max_lot[lots.source]
    joins = np.where(lots_in(total, largest) > 1, np.arange(len(lots)), first[group])
    return replace(lots, quantity=sum_by(joins, lots.quantity, len(lots))).take(np.unique(joins))


def _placed_by_period(level: Level, node: Ints, chosen: Lots) -> dict[int, PlacedOrders]:
    """Return the nodes' given orders that count towards shares, by the period in which a plan places them."""
    plant, lots = level.plant, Lots.join([level.firm, chosen])
    if not (len(lots) or len(plant.placed_orders)):
        return {}
    by_point = ~np.isnan(plant.nodes.reorder_point[lots.node])
    period = np.where(by_point, lots.due, level.serving_periods(lots))
    placed = PlacedOrders.join(
        [plant.placed_orders, PlacedOrders(lots.node, period, lots.quantity, lots.source)]
    )
    placed = placed.take(np.isin(placed.node, node[plant.has_a_choice[node]]))
    return {int(placed.period[rows[0]]): placed.take(rows) for rows in turns(placed.period)}


class _OpenOrders:
    """The open orders of the projected rows with a reorder point or a shelf life, in the order of use."""

    def __init__(
        self,
        level: Level,
        row: Ints,
        offers: Offers,
        reorder: ReorderPoints | None,
        ageing: ShelfLives | None,
    ) -> None:
        plant, times, node = level.plant, level.open_times, level.rows.start + row
        by_point = ~np.isnan(plant.nodes.reorder_point[node])
        follows = node[by_point | level.has_a_shelf_life[row]]
        rows = level.open_rows.start + np.flatnonzero(np.isin(level.open_orders.node, follows))
        self._rows = rows[np.lexsort((times.at_the_soonest[rows], plant.open_orders.node[rows]))]
        self._times, self._reorder, self._ageing = times, reorder, ageing
        self._row = np.searchsorted(node, plant.open_orders.node[self._rows])
        self._quantity = plant.open_orders.quantity[self._rows]
        tolerance = level.tolerance[row[self._row]]
        self._ahead = running_total(self._row, self._quantity) - self._quantity
        self._tolerance, self._by_point = tolerance, by_point[self._row]
        usual = (offers.source == plant.usual_source[node]).argmax(axis=0)
        self._usual = usual[self._row] * len(row) + self._row  # the cell whose position counts
        self._due = np.maximum(plant.open_orders.period[self._rows], 0)
        self._leaves = ageing.leaving(self._due, self._row) if ageing else KEEPS
        self._soonest, self._comes = times.at_the_soonest[self._rows], times.as_promised[self._rows]
        self._needed = np.full(len(rows), NEVER)
        self._holds_the_position = np.zeros(len(rows), dtype=bool)

    def note_positions(self, period: int, below: Floats, is_reviewed: Flags) -> None:
        """Note the orders without which, and those after them, the position would reach the point."""
        if self._reorder and len(self._rows):
            is_part = self._by_point & (self._due <= self._reorder.shortlist.due[period].take(self._usual))
            counted = sum_by(self._row, self._quantity * is_part, 0)[self._row]
            without = below.take(self._usual) + counted - self._ahead
            self._holds_the_position |= is_part & is_reviewed[self._row] & (without >= -self._tolerance)

    def pull_in(self, period: int, short: Floats) -> None:
        """Pull in the orders that are needed now, and put all that come on the shelf.

        `short` is each row's shortage, with all open orders that can be there.
        """
        if not len(self._rows):
            return
        is_at_hand = self._soonest <= period
        without = (short + sum_by(self._row, self._quantity * is_at_hand, len(short)))[self._row]
        is_needed = is_at_hand & (without > self._ahead + self._tolerance) & (period < self._leaves)
        is_needed &= self._needed == NEVER
        self._needed[is_needed] = period
        sooner = np.flatnonzero(is_needed & (period < self._comes))
        if len(sooner):
            if self._reorder:
                self._reorder.pull_in(self._row[sooner], self._quantity[sooner], self._due[sooner])
            self._comes[sooner] = period
            self._due[sooner] = self._times.due_for(self._rows[sooner], self._comes[sooner])
        coming = np.flatnonzero(self._comes == period)
        if self._ageing and len(coming):
            self._ageing.receive(
                self._row[coming], self._due[coming], self._quantity[coming], self._comes[coming]
            )

    def result(self) -> tuple[Ints, Ints]:
        """Return the rows of `plant.open_orders`, and when each is needed. One holding a position stays."""
        needed = self._times.due_for(self._rows, self._needed)
        stays = self._holds_the_position & ((needed == NEVER) | (needed > self._due))
        return self._rows, np.where(stays, self._due, needed)
