"""The search for a finite schedule: needs are served rank by rank, in what the higher ranks leave."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.finite import fluid
from mrp.finite.aims import Aims, by_levelling, share_of_higher_ranks
from mrp.finite.backward import as_late_as_possible
from mrp.finite.forward import Served, forward
from mrp.finite.work import Needs, Planner, Schedule, Work
from mrp.model.arrays import NONE, Floats, sum_by
from mrp.model.graph import with_all_below
from mrp.model.result import Shipments

# A pass takes time in proportion to the cells of the plant's grid, and these are the cells that all may take.
_CELLS_FOR_RANKS = 5_000_000
_CELLS_FOR_ROUNDS = 100_000
_MOST_ROUNDS = 4
_CELLS_FOR_PRODUCTS, _MOST_PRODUCTS = 30_000, 24
_FEW_PRODUCTS = 6
# A rank that is late in any case may lose this share of its units by a period, as lots are rounded anew, but
# only if the last rank then gains so many times as much.
_ROUNDING, _FAR_MORE = 0.01, 100
_NEGLIGIBLE, _NEARLY_ON_TIME = 0.005, 0.05  # of the units of a rank, as units x periods late


@dataclass(frozen=True, eq=False)
class Progress:
    """The lots for the needs that have been served so far, and when those needs are met."""

    lots: Floats
    served: Served
    earliest: Floats  # the lots before they were moved later

    @property
    def schedule(self) -> Schedule:
        """The lots, with the shipments of the demand among the needs."""
        served = self.served.take(self.served.demand != NONE)
        limits = served.limiting_node, served.limiting_resource
        return Schedule(self.lots, Shipments(served.demand, served.period, served.quantity, *limits))

    @property
    def lateness(self) -> tuple[float, ...]:
        """The units x periods late of each rank, the first rank first."""
        served = self.served
        late = served.quantity * (served.period - served.due)
        return tuple(sum_by(np.unique(served.rank, return_inverse=True)[1], late, 0).round(6).tolist())

    def keeps_up_with(self, other: "Progress") -> bool:
        """Tell whether no rank is later than in the other, but for rounding in one that is late there too."""
        units = sum_by(np.unique(other.served.rank, return_inverse=True)[1], other.served.quantity, 0)
        was, now = np.array(other.lateness), np.array(self.lateness)
        return was.shape == now.shape and bool((now <= was + np.floor(_ROUNDING * units) * (was > 0)).all())


@dataclass(frozen=True, eq=False)
class _Attempt:
    """What a forward pass has made of some needs, on top of what was settled `before`."""

    before: Progress
    work: Work
    lots: Floats
    served: Served

    @property
    def is_late(self) -> bool:
        return bool((self.served.period > self.served.due).any())

    @property
    def after(self) -> Progress:
        return Progress(self.lots, Served.join([self.before.served, self.served]), self.lots)


class Search:
    """Serves needs in one shop."""

    def __init__(self, planner: Planner) -> None:
        self._planner, self._shop = planner, planner.shop
        cells = self._shop.plant.shape[0] * self._shop.periods
        self._splits_left = max(_CELLS_FOR_RANKS // cells, 8)
        self._rounds = min(_CELLS_FOR_ROUNDS // cells, _MOST_ROUNDS)
        self._nothing = Progress(
            np.zeros(self._shop.plant.shape), Served.empty(), np.zeros(self._shop.plant.shape)
        )
        self._has_split = False

    def serve_all(self) -> Progress:
        """Serve all the needs, as early as the search can."""
        progress = self._serve(self._planner.needs, self._nothing, with_margins=True)
        if (better := self._product_by_product(progress)) is not progress:
            progress, self._has_split = better, True
            if self._planner.has_margins:
                progress = self.attempt(Needs.empty(), self._making_room(better), with_margins=True).after
        return (
            self._in_one_pass(progress) if self._has_split and self._planner.has_more_than_units else progress
        )

    def _in_one_pass(self, progress: Progress) -> Progress:
        """Make the lots again for all ranks at once, if that keeps every date, so that no rank splits one."""
        promised = progress.served.as_promised(self._shop.periods)
        attempt = self.attempt(promised, self._nothing, with_margins=True)
        if attempt.is_late:  # in the order that the lots have, they can at least move up to idle hours
            attempt = self.attempt(
                promised, self._nothing, by_rule=False, totals=progress.lots.cumsum(axis=1), beyond_needs=True
            )
        return progress if attempt.is_late else replace(progress, lots=attempt.lots)

    def _product_by_product(self, progress: Progress) -> Progress:
        """Let one late product after another aim for its own dates, and keep what lowers the lateness."""
        served, planner = progress.served, self._planner
        late = sum_by(
            served.node, served.quantity * (served.period - served.due) * (served.demand != NONE), 0
        )
        tries = min(_CELLS_FOR_PRODUCTS // progress.lots.size, _MOST_PRODUCTS, np.count_nonzero(late))
        for node in np.argsort(-late, kind="stable")[:tries]:
            needs = progress.served.as_aims(self._shop.periods)
            needs = replace(needs, period=np.where(needs.node == node, needs.due, needs.period))
            latest = planner.lots_of(as_late_as_possible(planner, progress.schedule, to_make_room=True))
            other = self.attempt(needs, self._nothing, by_rule=False, totals=latest.cumsum(axis=1)).after
            if other.lateness < progress.lateness:
                progress = other
        return progress

    def attempt(
        self,
        needs: Needs,
        before: Progress,
        *,
        with_margins: bool = False,
        by_rule: bool = True,
        totals: Floats | None = None,
        beyond_needs: bool = False,
        most_early: int | None = None,
    ) -> _Attempt:
        """Serve the needs in one forward pass. See `Planner.work_for` and `forward` for the keywords."""
        work = self._planner.work_for(
            needs,
            before.schedule,
            with_margins=with_margins,
            by_rule=by_rule,
            totals=totals,
            beyond_needs=beyond_needs,
        )
        return _Attempt(before, work, *forward(self._shop, before.lots, work, most_early=most_early))

    def _serve(self, needs: Needs, before: Progress, *, with_margins: bool) -> Progress:
        """Serve the needs together if none is then late, and else first the higher half of their ranks."""
        with_margins &= self._planner.has_margins
        attempt, ranks = self.attempt(needs, before, with_margins=with_margins), np.unique(needs.rank)
        if not attempt.is_late:
            return attempt.after
        if with_margins:
            first, rest = needs, Needs.empty()
        elif len(ranks) > 1 and self._splits_left:
            is_first = needs.rank < ranks[(len(ranks) + 1) // 2]
            first, rest = needs.take(is_first), needs.take(~is_first)
            self._splits_left -= 1
        else:
            return self._improved(attempt).after
        self._has_split = True
        progress = self._making_room(self._serve(first, before, with_margins=False))
        return self._serve(rest, progress, with_margins=with_margins)

    def _making_room(self, progress: Progress, totals: Floats | None = None) -> Progress:
        """Move the lots as late as they can be, or as the `totals` have them, to free the early hours."""
        schedule = replace(progress.schedule, lots=progress.earliest)
        shifted = as_late_as_possible(self._planner, schedule, to_make_room=True, totals=totals)
        return replace(progress, lots=self._planner.lots_of(shifted))

    def _improved(self, first: _Attempt) -> _Attempt:
        """Try other lots and other orders of the jobs for needs that are late. Return the best attempt."""
        planner, needs, before = self._planner, first.work.needs, first.before
        best, by_rule, rank = first, True, int(needs.rank.min())
        if planner.has_lot_rules:
            best = _better(first, self.attempt(needs, before, by_rule=False))
            by_rule = best is first
        all_needs = Needs.join([before.served.as_promised(self._shop.periods), needs])
        work = planner.work_for(all_needs, self._nothing.schedule, with_margins=False, by_rule=by_rule)
        steps = fluid.steps_for(work, all_needs.quantity.sum() / planner.needs.quantity.sum())
        if not steps or self._rounds:
            aims = by_levelling(planner, work, by_rule=by_rule)
            best = _better(best, self._aiming(aims, rank, before, by_rule))
        lateness = best.served.lateness / needs.quantity.sum()
        if not (steps or before.served.lateness) and lateness < _NEARLY_ON_TIME:
            steps = fluid.steps_to_polish(work)
        if steps and lateness > _NEGLIGIBLE:
            aims = fluid.with_least_lateness(self._shop, work, rank, best.lots, best.served, steps)
            best = _better(best, self._aiming(aims, rank, before, by_rule))
        best = _better(best, self._borrowing(best, by_rule))
        for _ in range(self._rounds):
            # A need that is late in any case no longer holds parts and hours that others could use sooner.
            again = self.attempt(best.served.as_aims(self._shop.periods), best.before, by_rule=by_rule)
            if _better(best, again) is best:
                break
            best = again
        return self._giving_way_in_turn(best, by_rule)

    def _giving_way_in_turn(self, best: _Attempt, by_rule: bool) -> _Attempt:
        """Let each product in turn aim for a period later, if there are few. The aims overlook whole lots."""
        products = np.unique(best.served.node[best.served.demand != NONE])
        for node in products if self._rounds and 1 < len(products) <= _FEW_PRODUCTS else ():
            if not best.is_late:
                break
            needs = best.served.as_aims(self._shop.periods)
            later = np.minimum(needs.period + 1, self._shop.periods - 1)
            needs = replace(
                needs, period=np.where((needs.node == node) & (needs.demand != NONE), later, needs.due)
            )
            best = _better(best, self.attempt(needs, best.before, by_rule=by_rule))
        return best

    def _borrowing(self, attempt: _Attempt, by_rule: bool) -> _Attempt:
        """Serve the needs again, with the stock of made parts that the attempt replaces in time."""
        plant, work, before = self._shop.plant, attempt.work, attempt.before
        has_stock = plant.opening_stock > 0
        has_stock[plant.open_orders.node] = has_stock[plant.firm_orders.node] = True
        lenders = np.unique(work.parts.node)
        lenders = lenders[(has_stock & self._shop.has_orders)[lenders]]
        lenders = lenders[(work.stock[lenders] > work.free[lenders]).any(axis=1)]
        if not len(lenders):
            return attempt
        is_kept = with_all_below(plant, np.isin(np.arange(len(has_stock)), lenders))
        replaced = replace(before, lots=np.where(is_kept[:, None], attempt.lots, before.lots))
        return self.attempt(replace(work.needs, period=work.needs.due), replaced, by_rule=by_rule)

    def _aiming(self, aims: Aims, rank: int, before: Progress, by_rule: bool) -> _Attempt:
        """Serve the needs from `rank` on by the aims.

        The higher ranks are made first, in the periods that the aims give them, so nothing takes their hours.
        """
        totals = aims.totals
        if len(before.served):
            work = self._planner.work_for(
                aims.needs, self._nothing.schedule, with_margins=False, by_rule=by_rule, totals=totals
            )
            of_higher = share_of_higher_ranks(self._planner, work, rank)
            promised = before.served.as_aims(self._shop.periods)
            higher = self.attempt(promised, self._nothing, by_rule=by_rule, totals=of_higher).after
            before = self._making_room(higher if higher.keeps_up_with(before) else before, of_higher)
            totals = np.maximum.accumulate(np.maximum(totals - before.lots.cumsum(axis=1), 0), axis=1)
        return self.attempt(aims.needs.take(aims.needs.rank >= rank), before, by_rule=by_rule, totals=totals)


def _better(best: _Attempt, other: _Attempt) -> _Attempt:
    """Return the attempt that is less late, the higher ranks first. If they are equal, that is `best`."""
    was, now = best.after.lateness, other.after.lateness
    is_far_better = was[-1] - now[-1] > _FAR_MORE * abs(sum(now[:-1]) - sum(was[:-1]))
    return other if now < was or (is_far_better and other.before.keeps_up_with(best.before)) else best
