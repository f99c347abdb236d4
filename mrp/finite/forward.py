"""The forward pass: in one period after another, start the most urgent jobs that have their parts and hours.

Each part is promised to one job or need, in order of date, so no job robs a more urgent one. Jobs start
as soon as they can, and the backward pass then moves them as late as their needs allow.
"""

from dataclasses import dataclass, replace

import numpy as np

from mrp.finite.hours import Hours, Wishes
from mrp.finite.shop import Shop
from mrp.finite.work import Needs, Work, least_from_there_on, split_by_period
from mrp.model.arrays import (
    NONE,
    Flags,
    Floats,
    Ints,
    expand_ranges,
    matching_rows,
    running_total,
    starts_group,
    sum_on_grid,
)

_JOBS_AHEAD = 50  # how many jobs that are not yet due a node may start in one period


@dataclass(frozen=True, eq=False)
class Served(Needs):
    """The parts of needs, each in the `period` from which it is there. That is the horizon if it never is."""

    limiting_node: Ints  # what keeps it from coming sooner: a node's lead time, or its hours on a resource
    limiting_resource: Ints  # NONE if hours are not the cause; both are if the part is on time

    @property
    def lateness(self) -> float:
        """The units x periods by which they are late."""
        return float((self.quantity * (self.period - self.due)).sum())

    def as_aims(self, periods: int) -> Needs:
        """Return the parts as needs that aim for the same periods. Those of firm orders keep their own."""
        period = np.where(self.demand == NONE, self.due, np.minimum(self.period, periods - 1))
        return Needs(self.node, period, self.quantity, self.due, self.rank, self.demand)

    def as_promised(self, periods: int) -> Needs:
        """Return the parts that are met, as needs that are due in the periods in which they are."""
        met = self.take(self.period < periods)
        return replace(met.as_aims(periods), due=met.period)


def forward(
    shop: Shop, settled: Floats, work: Work, *, most_early: int | None = None, ignore_hours: bool = False
) -> tuple[Floats, Served]:
    """Return the `settled` lots together with the jobs that can be done, and when the needs are met.

    No job is due more than `most_early` periods before its own period.
    """
    hours = np.full(shop.most_hours.shape, np.inf) if ignore_hours else shop.most_hours
    state = _Forward(shop, settled, work, hours, shop.periods if most_early is None else most_early)
    for period in range(shop.periods):
        state.start_jobs(period)
    return state.lots, state.served()


class _Forward:
    """The state of a forward pass. Its own grids are periods x nodes. A node's jobs are done in turn."""

    def __init__(self, shop: Shop, settled: Floats, work: Work, hours: Floats, most_early: int) -> None:
        plant, jobs, parts = shop.plant, work.jobs, work.parts
        self.shop, self.work, self.lots, self.hours = shop, work, settled.copy(), Hours.of(shop, settled)

        nodes = np.arange(len(plant.nodes) + 1)
        self.first_job = np.searchsorted(jobs.node, nodes)
        self.next_job = self.first_job[:-1].copy()
        self.job_end = running_total(jobs.node, jobs.quantity)
        self.total = np.bincount(jobs.node, jobs.quantity, len(plant.nodes))
        self.done = np.zeros(len(plant.nodes))
        self.jobs_due = (
            sum_on_grid(jobs.node, jobs.due, np.ones(len(jobs)), plant.shape).cumsum(axis=1).astype(np.int64)
        )
        life = plant.nodes.shelf_life
        waits = shop.serves_from[:, -1] - (shop.periods - 1)
        self.most_early = np.minimum(np.where(life > 0, life - 1 - waits, shop.periods), most_early)
        self.limit = hours

        self.first_part = np.searchsorted(parts.job, np.arange(len(jobs) + 1))
        self.part_ahead, self.need_ahead = places_in_line(work, shop.periods)
        self.free = np.ascontiguousarray(np.where(shop.is_between_deliveries, 0, work.free).T)
        self.arriving = np.zeros((shop.periods + 1, len(plant.nodes)))
        self.arrived, self.supply = np.zeros(len(plant.nodes)), np.zeros(self.free.shape)
        self.reach = int(parts.offset.max(initial=0)) + 1
        # Why no more of a node is there in a period. At first, its own lead time is.
        self.limiting_node = np.full(self.arriving.shape, NONE)
        self.limiting_resource = np.full(self.arriving.shape, NONE)
        self.limiting_node[0] = nodes[:-1]
        self.byproducts = plant.lines.take(plant.lines.byproduct)

    def start_jobs(self, period: int) -> None:
        """Start what can be started in the period."""
        if period:
            same = self.limiting_node[period] == NONE
            self.limiting_node[period, same] = self.limiting_node[period - 1, same]
            self.limiting_resource[period, same] = self.limiting_resource[period - 1, same]
        due = self.shop.due_if_released[period]
        node = np.flatnonzero((due != NONE) & (self.next_job < self.first_job[1:]))
        if len(node):
            self._start_in_turns(period, node, due[node])
        self.arrived += self.arriving[period]

    def _start_in_turns(self, period: int, node: Ints, due: Ints) -> None:
        at_once = self.shop.serves_from[node, due] < period + self.reach
        # Output that comes at once lets further jobs start, and those that are due go before the others.
        for jobs_ahead in (0, _JOBS_AHEAD) if at_once.any() else (_JOBS_AHEAD,):
            for _ in self.shop.plant.levels:
                self._update_supply(period)
                if not (self._start(period, node, due, jobs_ahead) & at_once).any():
                    break

    def _update_supply(self, period: int) -> None:
        window = slice(period, min(period + self.reach, self.shop.periods))
        self.supply[window] = self.free[window] + self.arrived + self.arriving[window].cumsum(axis=0)

    def _start(self, period: int, node: Ints, due: Ints, jobs_ahead: int) -> Flags:
        """Start jobs of these nodes for their due periods. Tell which nodes have started any."""
        shop, jobs, sizes = self.shop, self.work.jobs, self.shop.sizes
        first, next_job = self.first_job[node], self.next_job[node]
        in_reach = first + self.jobs_due[node, np.minimum(due + self.most_early[node], shop.periods - 1)]
        stop = np.minimum(np.maximum(first + self.jobs_due[node, due], next_job) + jobs_ahead, in_reach)
        candidate, job = expand_ranges(next_job, stop)
        share, lacking = self._share_with_parts(job, period)
        start = self.job_end[job] - jobs.quantity[job]
        ready = np.zeros(len(node))
        ready[candidate] = self.job_end[job]  # of several, the last is written
        waiting = np.flatnonzero(share < 1)
        waiting = waiting[starts_group(candidate[waiting])]
        ready[candidate[waiting]] = start[waiting] + (share * jobs.quantity[job])[waiting]

        # From here on, quantities are those of the cell, which may have lots from before.
        has = self.lots[node, due]
        shift = has - self.done[node]
        is_wish = start < ready[candidate]
        wishes = Wishes(
            candidate,
            start + shift[candidate],
            np.minimum(self.job_end[job], ready[candidate]) + shift[candidate],
        )
        wishes = wishes.take(np.flatnonzero(is_wish)[np.argsort(jobs.release[job[is_wish]], kind="stable")])
        all_of_it = self.total[node] + shift

        def rounded(row: Ints, quantity: Floats) -> Floats:
            return _leaving_whole_lots(shop, node[row], quantity, all_of_it[row])

        now, resource = self.hours.share_out(node, due, has, wishes, self.limit, rounded)
        self._note_limits(period, node, due, resource, candidate[waiting], lacking[waiting])
        has_started = now > has + sizes.tolerance[node]
        self._record(node[has_started], due[has_started], now[has_started])
        is_done = self.job_end[job] <= (self.done + sizes.tolerance)[node[candidate]]
        self.next_job[node] += np.bincount(candidate[is_done], minlength=len(node))
        return np.asarray(has_started)

    def _share_with_parts(self, job: Ints, period: int) -> tuple[Floats, Ints]:
        """Return the share of each job whose parts are there, and the part that it lacks most, or NONE."""
        parts, tolerance = self.work.parts, self.shop.sizes.tolerance
        row, part = expand_ranges(self.first_part[job], self.first_part[job + 1])
        node = parts.node[part]
        when = np.clip(period + parts.offset[part], 0, self.shop.periods - 1)
        there = self.supply[when, node] - self.part_ahead[part]
        short = np.flatnonzero(there < parts.quantity[part] - tolerance[node])
        of_part = np.maximum(there[short], 0) / parts.quantity[part[short]]
        share, lacking = np.ones(len(job)), np.full(len(job), NONE)
        np.minimum.at(share, row[short], of_part)
        worst = short[of_part == share[row[short]]]
        lacking[row[worst]] = node[worst]
        return share, lacking

    def _note_limits(
        self, period: int, node: Ints, due: Ints, resource: Ints, waiting: Ints, part: Ints
    ) -> None:
        """Note why the nodes have no more due: a resource, or else what limits the part they wait for."""
        limiting_node, limiting_resource = node.copy(), resource.copy()
        for_parts = resource[waiting] == NONE
        limiting_node[waiting[for_parts]] = self.limiting_node[period, part[for_parts]]
        limiting_resource[waiting[for_parts]] = self.limiting_resource[period, part[for_parts]]
        is_limited = resource != NONE
        is_limited[waiting] = True
        cell = np.minimum(self.shop.serves_from[node, due], self.shop.periods)[is_limited], node[is_limited]
        self.limiting_node[cell], self.limiting_resource[cell] = (
            limiting_node[is_limited],
            limiting_resource[is_limited],
        )

    def _record(self, node: Ints, due: Ints, now: Floats) -> None:
        more, is_first = now - self.lots[node, due], self.lots[node, due] == 0
        self.lots[node, due] = now
        self.done[node] += more
        serves_from = np.minimum(self.shop.serves_from[node, due], self.shop.periods)
        self.arriving[serves_from, node] += more * self.shop.plant.nodes.yield_rate[node]
        if len(self.byproducts):
            row, line = matching_rows(node, self.byproducts.parent)
            lines = self.byproducts.take(line)
            np.add.at(
                self.arriving,
                (due[row], lines.child),
                more[row] * lines.quantity + lines.fixed * is_first[row],
            )

    def served(self) -> Served:
        """Split the needs by the periods in which their units are there."""
        needs = self.work.needs
        tolerance = self.shop.sizes.tolerance[needs.node]
        # Stock that is held for a later need can be borrowed, if the jobs replace it in time.
        supply = least_from_there_on(self.work.stock + self.arriving[:-1].cumsum(axis=0).T)
        supply[self.shop.is_between_deliveries] = 0
        is_on_time = supply[needs.node, needs.due] - self.need_ahead >= needs.quantity - tolerance
        late = np.flatnonzero(~is_on_time)
        there = supply[needs.node[late]] - self.need_ahead[late, None]
        on_time = replace(needs, period=needs.due).take(is_on_time)
        parts = Needs.join([on_time, split_by_period(self.shop, needs.take(late), there)])
        cell, waits = (np.maximum(parts.period - 1, 0), parts.node), parts.period > parts.due
        return Served(
            **vars(parts),
            limiting_node=np.where(waits, self.limiting_node[cell], NONE),
            limiting_resource=np.where(waits, self.limiting_resource[cell], NONE),
        )


def places_in_line(work: Work, periods: int) -> tuple[Floats, Floats]:
    """Return how much of its node goes to others first: for each part of a job, and for each need."""
    parts, needs = work.parts, work.needs
    by_rank = np.lexsort((needs.due, needs.rank))
    in_turn = work.losses, needs.take(by_rank), parts  # within a period
    node = np.concatenate([rows.node for rows in in_turn])
    period = np.concatenate([rows.period for rows in in_turn])
    quantity = np.concatenate([rows.quantity for rows in in_turn])
    line = np.argsort(node * periods + period, kind="stable")
    ahead = np.empty(len(line))
    ahead[line] = running_total(node[line], quantity[line]) - quantity[line]
    ahead = ahead[len(work.losses) :]
    of_needs = np.empty(len(needs))
    of_needs[by_rank] = ahead[: len(needs)]
    return ahead[len(needs) :], of_needs


def _leaving_whole_lots(shop: Shop, node: Ints, quantity: Floats, all_of_it: Floats) -> Floats:
    """Round down to an allowed quantity that leaves a rest which can be made in allowed lots too."""
    sizes = shop.sizes
    quantity = sizes.rounded_down(node, quantity)
    rows = np.flatnonzero(sizes.least[node] > sizes.step[node])
    if len(rows):
        node, rest = node[rows], all_of_it[rows] - quantity[rows]
        most = np.minimum(
            shop.most_at_once[node], np.where(sizes.largest[node] > 0, sizes.largest[node], np.inf)
        )
        lots = np.maximum(np.ceil(rest / most - 1e-9), rest > sizes.tolerance[node])
        quantity[rows] = sizes.rounded_down(
            node, all_of_it[rows] - np.maximum(rest, lots * sizes.least[node])
        )
    return quantity
