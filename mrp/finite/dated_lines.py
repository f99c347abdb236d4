"""Late demand may be met sooner with the parts that its BOM has at another time.

The search gives each job the parts of the period in which it is needed. If one of those is scarce, the job
may do better before that line begins or after it has ended.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from mrp.finite.backward import as_late_as_possible
from mrp.finite.repair import as_progress, carried_out, served_again
from mrp.finite.search import Search
from mrp.finite.work import Planner, Schedule
from mrp.model.arrays import Flags
from mrp.model.graph import with_all_above, with_all_below
from mrp.model.result import Result

_MOST_CHANGES = 2  # the first so many changes of a BOM are tried, as each takes several passes
_MOST_CELLS = 100_000  # of the plant's grid


def with_other_dated_lines(planner: Planner, result: Result) -> Result:
    """Try the late demand in each span in which no line changes. Return the plan that is least late."""
    shop, plant, shipments = planner.shop, planner.shop.plant, result.shipments
    assert shipments is not None
    if shop.periods * len(plant.nodes) > _MOST_CELLS or not plant.lines.is_dated.any():
        return result
    needs, nodes = planner.needs_of(shipments), np.arange(len(plant.nodes))
    is_involved = with_all_below(plant, np.isin(nodes, needs.node[needs.period > needs.due]))
    lines = plant.lines.take(plant.lines.is_dated & ~plant.lines.byproduct)
    lines = lines.take((is_involved & shop.has_orders)[lines.parent])
    days = shop.release_day[shop.can_be_due]
    changes = np.unique([lines.valid_from, lines.valid_to + 1])
    changes = changes[(changes > days.min()) & (changes <= days.max())] if len(days) else changes[:0]
    is_dated = np.isin(nodes, lines.parent)
    for first, stop in pairwise([-np.inf, *changes[:_MOST_CHANGES], np.inf] if len(changes) else []):
        is_outside = (shop.release_day < first) | (shop.release_day >= stop)
        other = _served_again_outside(is_dated[:, None] & is_outside, planner, result)
        result = min(result, other, key=planner.lateness_of)
    return result


def _served_again_outside(is_barred: Flags, planner: Planner, result: Result) -> Result:
    """Take back the late demand that draws on nodes with barred cells, and serve it without those."""
    shipments = result.shipments
    assert shipments is not None
    needs = planner.needs_of(shipments)
    is_late = (needs.period > needs.due) & with_all_above(result.plant, np.asarray(is_barred.any(axis=1)))[
        needs.node
    ]
    kept = Schedule(planner.lots_of(result), shipments.take(~is_late))
    kept = replace(kept, lots=planner.lots_of(as_late_as_possible(planner, kept, to_make_room=True)))
    needs = replace(needs, period=needs.due).take(is_late)
    attempt = Search(_barring(is_barred, planner)).attempt(needs, as_progress(planner, kept), by_rule=False)
    served = attempt.served
    latest = np.zeros(len(planner.demand), dtype=np.int64)
    np.maximum.at(latest, needs.demand, shipments.period[is_late])
    if not (served.period < latest[served.demand]).any():  # no demand gains
        return result
    schedule = attempt.after.schedule
    is_met = schedule.shipments.period < planner.shop.periods
    if not is_met.all():
        met, unmet = schedule.shipments.take(is_met), schedule.shipments.take(~is_met)
        unmet = replace(unmet, period=result.plant.demand.period[unmet.demand])
        schedule = served_again(planner, replace(schedule, shipments=met), unmet, may_start_early=True)
    return carried_out(_barring(is_barred & (schedule.lots == 0), planner), schedule)


def _barring(cells: Flags, planner: Planner) -> Planner:
    return replace(planner, shop=replace(planner.shop, is_barred=cells))
