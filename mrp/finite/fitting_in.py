"""Ways to fit new needs into an earlier schedule, which gives way as little as it can."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from mrp.finite.backward import as_late_as_possible
from mrp.finite.forward import Served
from mrp.finite.repair import as_progress, repaired
from mrp.finite.search import Progress, Search
from mrp.finite.work import Needs, Planner, Schedule, least_from_there_on, split_by_period, usable_stock
from mrp.model.arrays import NONE, Floats, first_served, increments, running_total, sum_by, sum_on_grid
from mrp.model.result import Lots, Shipments
from mrp.planning.level import Level


def ways_to_fit_in(planner: Planner, earlier: Schedule, *, has_relief: bool) -> Iterator[Progress]:
    """Yield schedules that serve all of today's needs. As a rule, each moves more lots than the last.

    If the plant `has_relief`, such as less demand or more hours, late shipments may come sooner.
    """
    on_top = _on_top(planner, earlier)
    if has_relief:
        on_top = _with_late_ones_sooner(planner, _shipped_from_spare_stock(planner, on_top))
    yield on_top
    yield _moving_work_earlier(planner, earlier)
    yield _moving_work_later(planner, earlier)


def _on_top(planner: Planner, earlier: Schedule) -> Progress:
    """Keep the lots that have their parts, and serve the other needs in the hours that those leave."""
    schedule = repaired(planner, earlier)[0]
    return _rank_by_rank(planner, schedule, _unserved(planner, schedule.shipments))


def _shipped_from_spare_stock(planner: Planner, progress: Progress) -> Progress:
    """Bring late shipments forward, rank by rank, as far as their items lie in stock. No lot changes."""
    shop, served = planner.shop, progress.served
    is_late = (served.period > served.due) & (served.demand != NONE)
    if not is_late.any():
        return progress
    stock, parts = usable_stock(planner.carry_out(progress.schedule)), [served.take(~is_late)]

    def shipped(needs: Needs) -> Floats:
        return sum_on_grid(needs.node, needs.period, needs.quantity, stock.shape).cumsum(axis=1)

    for rank in np.unique(served.rank[is_late]):
        late = served.take(is_late & (served.rank == rank))
        late = late.take(np.lexsort((late.period, late.node)))
        stock += shipped(late)
        ahead = running_total(late.node, late.quantity) - late.quantity
        there = least_from_there_on(stock[late.node]) - ahead[:, None]
        there[shop.plant.calendar.indices >= late.period[:, None]] = np.inf  # none comes later than it did
        sooner = cast("Served", split_by_period(shop, late, there))
        stock -= shipped(sooner)
        limits = {
            name: np.where(sooner.period > sooner.due, getattr(sooner, name), NONE)
            for name in ("limiting_node", "limiting_resource")
        }
        parts.append(replace(sooner, **limits))
    return replace(progress, served=Served.join(parts))


def _with_late_ones_sooner(planner: Planner, progress: Progress) -> Progress:
    """Serve the late shipments again on top of all the lots, theirs too, if that is less late."""
    served = progress.served
    if not served.lateness:
        return progress
    on_time = replace(progress, served=served.take(served.period <= served.due)).schedule
    other = _rank_by_rank(planner, on_time, _unserved(planner, on_time.shipments))
    return other if other.lateness < progress.lateness else progress


def _moving_work_earlier(planner: Planner, earlier: Schedule) -> Progress:
    """Start all work as early as it can be, and then move each lot back to where it was, if it still fits."""
    totals, shipments = earlier.lots.cumsum(axis=1), earlier.shipments
    needs = Needs.join([_given(planner), planner.needs_of(shipments), _unserved(planner, shipments)])
    nothing = as_progress(planner, Schedule.empty(planner.shop))
    progress = Search(planner).attempt(needs, nothing, by_rule=False, totals=totals).after
    moved_back = as_late_as_possible(planner, progress.schedule, to_make_room=True, totals=totals)
    schedule = replace(progress.schedule, lots=planner.shop.on_grid(planner.own_lots(moved_back)))
    return _with_slips_served_again(planner, schedule, shipments)


def _moving_work_later(planner: Planner, earlier: Schedule) -> Progress:
    """Serve the ranks in turn, with each lot in the period that it had, or else as soon after it as it fits.

    A rank has three turns: its new needs, its shipments that were on time, and those that were late anyway.
    """
    search, shipments = Search(planner), earlier.shipments
    aims, new = planner.needs_of(shipments), Needs.join([_given(planner), _unserved(planner, shipments)])
    turn_of_new, turn = 3 * new.rank, 3 * aims.rank + 1 + (aims.period > aims.due)
    lots, lots_of_turn = earlier.lots, {}
    for last in np.unique(turn)[::-1]:
        rest = _needed_of(planner, lots, shipments.take(turn < last))
        lots, lots_of_turn[last] = rest, lots - rest
    progress = as_progress(planner, Schedule.empty(planner.shop))
    for now in np.union1d(turn, turn_of_new):
        is_new = now not in lots_of_turn
        needs = new.take(turn_of_new == now) if is_new else aims.take(turn == now)
        totals = None if is_new else lots_of_turn[now].cumsum(axis=1)
        attempt = search.attempt(needs, progress, by_rule=False, totals=totals, most_early=0)
        if is_new and attempt.is_late:
            attempt = search.attempt(needs, progress, by_rule=False)
        progress = attempt.after
    return progress


def _with_slips_served_again(planner: Planner, schedule: Schedule, before: Shipments) -> Progress:
    """Take out the shipments that are later than `before`, and serve them again, if that is less late."""
    now, span = schedule.shipments, planner.shop.periods + 1
    was_there = sum_by(before.demand * span + before.period, before.quantity, len(planner.demand) * span)
    kept = first_served(now.demand * span + now.period, now.period, now.quantity, was_there)
    kept = np.where(now.period <= planner.shop.plant.demand.period[now.demand], now.quantity, kept)
    stays, progress = replace(now, quantity=kept).take(kept > 0), as_progress(planner, schedule)
    if not len(slipped := _unserved(planner, stays)):
        return progress
    other = _rank_by_rank(planner, Schedule(_needed_of(planner, schedule.lots, stays), stays), slipped)
    return other if other.lateness < progress.lateness else progress


def _given(planner: Planner) -> Needs:
    """Return the parts of the firm and open orders."""
    return planner.needs.take(planner.needs.demand == NONE)


def _unserved(planner: Planner, shipments: Shipments) -> Needs:
    """Return what the shipments leave of the demand."""
    needs = planner.needs.take(planner.needs.demand != NONE)
    left = needs.quantity - sum_by(shipments.demand, shipments.quantity, len(planner.demand))[needs.demand]
    return replace(needs, quantity=left).take(left > planner.shop.sizes.tolerance[needs.node])


def _rank_by_rank(planner: Planner, settled: Schedule, needs: Needs) -> Progress:
    search, progress = Search(planner), as_progress(planner, settled)
    for rank in np.unique(needs.rank):
        progress = search.attempt(needs.take(needs.rank == rank), progress, by_rule=False).after
    return progress


def _needed_of(planner: Planner, lots: Floats, shipments: Shipments) -> Floats:
    """Return the part of each lot that the shipments need. Of a node's lots, the latest that can are used."""
    shop, needed = planner.shop, np.zeros(lots.shape)

    def place(level: Level, by_rule: Lots) -> Lots:
        rows = level.rows
        surplus = (lots[rows] - shop.on_grid(by_rule)[rows]).cumsum(axis=1)
        spare = increments(np.maximum(least_from_there_on(surplus), 0), shop.sizes.tolerance[rows])
        row, due = np.nonzero(lots[rows] - spare > shop.sizes.tolerance[rows, None])
        node = row + rows.start
        quantity = shop.sizes.rounded_up(node, lots[node, due] - spare[row, due])
        needed[node, due] = np.minimum(quantity, lots[node, due])
        return Lots.join([by_rule.take(~shop.has_orders[by_rule.node]), shop.as_lots(needed, rows)])

    planner.placed(planner.plant(with_margins=False, by_rule=False), place, shipments)
    return needed
