"""Aims: dates for needs and jobs that allow for the hours, by which a forward pass can order its work.

By their own dates, the jobs for a peak come too late in the line, and those that wait for a part too early.
"""

from dataclasses import dataclass

import numpy as np

from mrp.finite.backward import levelled
from mrp.finite.forward import forward, places_in_line
from mrp.finite.work import Needs, Planner, Schedule, Work
from mrp.model.arrays import Floats, rows_between, running_total, sum_by, sum_on_grid


@dataclass(frozen=True, eq=False)
class Aims:
    """Needs in parts with the periods to aim for, and how much of each node to have due by each period."""

    needs: Needs
    totals: Floats


def by_levelling(planner: Planner, work: Work, *, by_rule: bool) -> Aims:
    """Move the jobs earlier until they fit the hours, but no earlier than their parts can be there."""
    shop = planner.shop
    earliest, served = forward(shop, Schedule.empty(shop).lots, work, ignore_hours=True)
    needs = served.as_aims(shop.periods)
    return Aims(needs, levelled(planner, earliest, needs, by_rule=by_rule).cumsum(axis=1))


def share_of_higher_ranks(planner: Planner, work: Work, rank: int) -> Floats:
    """Return the totals, by node and period, of the part of the jobs that serves the needs above `rank`."""
    plant, jobs, parts, needs = planner.shop.plant, work.jobs, work.parts, work.needs
    node, quantity = (
        np.concatenate([parts.node, needs.node]),
        np.concatenate([parts.quantity, needs.quantity]),
    )
    # All nodes' lines are laid end to end, so that one interpolation serves a whole level.
    total = sum_by(node, quantity, len(plant.nodes))
    total += sum_by(work.losses.node, work.losses.quantity, len(plant.nodes))
    begins = np.cumsum(total) - total
    end = begins[node] + np.concatenate(places_in_line(work, plant.calendar.periods)) + quantity
    line = np.lexsort((end, node))
    good, stock = jobs.good(plant.nodes), np.maximum(work.stock[jobs.node, 0], 0)
    job_end = stock + running_total(jobs.node, good)
    bounds = [begins[jobs.node] + np.minimum(bound, total[jobs.node]) for bound in (job_end - good, job_end)]
    share = np.zeros(len(jobs))
    for level in plant.levels:
        own, here = line[rows_between(node[line], level)], rows_between(jobs.node, level)
        is_higher = np.concatenate([share[parts.job], (needs.rank < rank).astype(float)])[own]
        curve = np.append(begins[level.start], end[own]), np.append(0, np.cumsum(is_higher * quantity[own]))
        share[here] = (np.interp(bounds[1][here], *curve) - np.interp(bounds[0][here], *curve)) / good[here]
    return sum_on_grid(jobs.node, jobs.due, jobs.quantity * share, plant.shape).cumsum(axis=1)
