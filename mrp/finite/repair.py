"""Repair: where the passes have misjudged the parts, the lots that lack them are taken back and made again.

The passes take a job's parts to be the same in any period. With dated lines or expiry, they are not.
"""

from dataclasses import replace

import numpy as np

from mrp.finite.backward import as_late_as_possible
from mrp.finite.faults import Faults, without_what_is_short
from mrp.finite.forward import Served
from mrp.finite.search import Progress, Search
from mrp.finite.work import Needs, Planner, Schedule
from mrp.model.result import Result, Shipments

_MOST_REPAIRS = 6


def carried_out(planner: Planner, schedule: Schedule) -> Result:
    """Return the plan for the schedule, with its lots as late as may be, and with all their parts there."""
    periods = planner.shop.periods
    for repairs_left in reversed(range(_MOST_REPAIRS)):
        result = as_late_as_possible(planner, schedule)
        if not Faults.of(result, planner).short.any():
            return result
        schedule, unmet = repaired(planner, replace(schedule, lots=planner.lots_of(result)))
        if repairs_left and len(unmet):
            schedule = served_again(
                planner, schedule, unmet, may_start_early=repairs_left > _MOST_REPAIRS // 2
            )
        else:
            never = replace(unmet, period=np.full(len(unmet), periods))
            schedule = replace(schedule, shipments=Shipments.join([schedule.shipments, never]))
    return planner.carry_out(schedule)


def repaired(planner: Planner, schedule: Schedule) -> tuple[Schedule, Shipments]:
    """Make the missing parts, and take back what is still short of them. Return also those shipments."""
    topped_up = Search(planner).attempt(
        Needs.empty(), as_progress(planner, schedule), by_rule=False, most_early=0
    )
    schedule, unmet = replace(schedule, lots=topped_up.lots), []
    while (short := Faults.of(result := planner.carry_out(schedule), planner).short).any():
        before = schedule.lots
        schedule, back = without_what_is_short(schedule, result, short, planner)
        unmet.append(back)
        if not len(back) and np.array_equal(before, schedule.lots):
            break
    return schedule, Shipments.join(unmet)


def served_again(
    planner: Planner, schedule: Schedule, unmet: Shipments, *, may_start_early: bool
) -> Schedule:
    """Serve the shipments with jobs for the very periods in which they are met, so with the right parts."""
    search, before, needs = Search(planner), as_progress(planner, schedule), planner.needs_of(unmet)
    for _ in range(_MOST_REPAIRS):
        attempt = search.attempt(needs, before, by_rule=False, most_early=None if may_start_early else 0)
        aimed, needs = needs, attempt.served.as_aims(planner.shop.periods)
        if np.isclose((aimed.period * aimed.quantity).sum(), (needs.period * needs.quantity).sum()):
            break
    return attempt.after.schedule


def as_progress(planner: Planner, schedule: Schedule) -> Progress:
    shipments = schedule.shipments
    needs = vars(planner.needs_of(shipments))
    served = Served(
        **needs, limiting_node=shipments.limiting_node, limiting_resource=shipments.limiting_resource
    )
    return Progress(schedule.lots, served, schedule.lots)
