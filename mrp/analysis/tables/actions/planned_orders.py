"""Actions on planned and firm orders: release them, or review them."""

from collections.abc import Iterator, Mapping

import numpy as np

from mrp.analysis.days import periods_of
from mrp.analysis.tables.actions.wording import Action, ActionWording
from mrp.analysis.timetable import Timetable
from mrp.model.arrays import (
    Flags,
    Floats,
    Ints,
    each_row,
    expand_ranges,
    running_total,
    sum_on_grid,
)
from mrp.model.calendar import Calendar
from mrp.model.ledger import MovementKind
from mrp.model.result import NEVER, PLANNED, Result
from mrp.planning.scheduling import earliest_arrival


def releases(wording: ActionWording) -> Iterator[Action]:
    """Yield one action for each order to release now: `release`, `late` or `below_safety_stock`."""
    result = wording.result
    rows = np.flatnonzero(result.orders.release <= _first_working_period(result.plant.calendar))
    orders = result.orders.take(rows)
    columns = (wording.ids(rows), orders.node, orders.source, orders.quantity, orders.due, orders.release)
    for order, node, source, quantity, due, released, due_day, *outlook in each_row(
        *columns, orders.due_day, *_outlook(wording, rows)
    ):
        instruction, when = wording.order(node, quantity, source), wording.due(source, due, due_day)
        if released >= 0:
            message = f"{instruction} ({order}), due {when}."
            yield Action("release", node, order, quantity, released, due, message)
            continue
        arrives, arrival_period, runs_out, is_waited_for = outlook
        timing = f"it is due {when}, but the lead time gives {wording.day(arrives)}"
        behind = f"{wording.periods(-released)} late"
        if arrival_period - due != -released:  # days off, or the day of the week
            behind = f"{wording.periods(-released)} after it should have been released"
        if not runs_out:
            advice = "Only the safety margin waits."
        elif is_waited_for:
            advice = "Ask for it sooner, or move what waits for it."
        else:
            advice = "That is still in time for what needs it."
        message = f"{instruction} ({order}) now, {behind}: {timing}. {advice}"
        yield Action(
            "late" if runs_out else "below_safety_stock", node, order, quantity, released, 0, message
        )


def _outlook(wording: ActionWording, rows: Ints) -> tuple[Ints, Ints, Flags, Flags]:
    """Return each order's day and period of arrival, whether stock runs out first, and if anything waits.

    Stock is projected by periods, so it can run out in a week whose needs all come after that day.
    """
    result, lateness = wording.result, wording.lateness
    orders, now = result.orders.take(rows), np.zeros_like(rows)
    period = np.where(orders.release < 0, earliest_arrival(result, orders.source, now), orders.due)
    supply_order = np.flatnonzero(~result.all_orders.is_phantom_flow(result.plant.nodes))[rows]
    is_waited_for = np.isin(supply_order, lateness.waits.supply_order)
    timetable = lateness.timetable
    day, ready = (
        timetable.arrival_day[supply_order],
        period + timetable.serves_from[supply_order] - orders.due,
    )
    runs_out = _runs_out(timetable, supply_order, ready)
    return day, periods_of(result.plant.calendar, day), runs_out, is_waited_for


def _first_working_period(calendar: Calendar) -> int:
    """Return the first period with a working day, so that Saturday's plan lists Monday's releases."""
    first = calendar.indices[:1]
    return int(calendar.period_of(calendar.due_day(first))[0]) if calendar.is_dated else 0


def _runs_out(timetable: Timetable, order: Ints, ready: Ints) -> Flags:
    """Tell whether stock runs out before each order's period `ready`, without it and the orders after it."""
    result = timetable.result
    nodes, row = np.unique(timetable.node[order], return_inverse=True)
    own, shape = timetable.orders_of(nodes), (len(nodes), result.plant.calendar.periods)
    new, opened = own[own < timetable.open_rows.start], own[own >= timetable.open_rows.start]
    node, good = timetable.node[new], timetable.good[new]
    earlier = (running_total(node, good) - good)[np.searchsorted(new, order)]
    added = sum_on_grid(np.searchsorted(nodes, node), timetable.due[new], good, shape)
    lost = result.expired.of_kind(MovementKind.PLANNED, MovementKind.FIRM)
    lost = lost.take(np.isin(lost.node, nodes))
    added -= sum_on_grid(np.searchsorted(nodes, lost.node), lost.period, lost.quantity, shape)
    without_orders = result.stock[nodes] - added.cumsum(axis=1) - timetable.in_receiving(opened, nodes)
    one, period = expand_ranges(timetable.due[order], np.minimum(ready, shape[1]))
    runs_out = without_orders[row[one], period] + earlier[one] < -result.tolerance[nodes[row[one]]]
    return np.bincount(one[runs_out], minlength=len(order)) > 0


def firm_orders(wording: ActionWording, duplicates: Mapping[str, str]) -> Iterator[Action]:
    """Yield `review_firm` for firm orders that are duplicated, too late, not needed or past release."""
    result, orders = wording.result, wording.result.orders
    rows = np.flatnonzero(orders.firm != PLANNED)[::-1]  # of two that are too many, the later goes
    if not len(rows):
        return
    spare, tolerance = _spare_stock(result), result.tolerance
    stated_due = result.plant.firm_orders.period
    planned_before = np.maximum.accumulate(np.where(orders.firm == PLANNED, np.arange(len(orders)), -1))
    for row, order in each_row(rows, wording.ids(rows)):
        node, due, quantity = int(orders.node[row]), int(orders.due[row]), float(orders.quantity[row])
        good = quantity * result.plant.nodes.yield_rate[node] - tolerance[node]
        before = planned_before[row]
        sooner = int(orders.due[before]) if before >= 0 and orders.node[before] == node else None
        if not np.isnan(result.plant.nodes.reorder_point[node]):
            sooner = None  # its orders go by the position, and not by a need
        if sooner is not None and spare[node, due] < min(
            good, _first_need(result, node, sooner) - tolerance[node]
        ):
            sooner = None
        if order in duplicates:
            why = f"the new open order {duplicates[order]} looks the same. If it is, mark this one planned"
        elif sooner is not None:
            why = f"if it were due {wording.during(sooner)}, it would spare a new order"
        elif spare[node, due:].min() >= good:
            why = "it is not needed. Cancel it, or mark it planned"
            spare[node, due:] -= good
        elif min(orders.release[row], stated_due[orders.firm[row]]) < 0:
            why = "its release is past. If it has been released, enter it as an open order"
        else:
            continue
        message = f"Review the firm order {order} ({wording.goods(node, quantity)}): {why}."
        yield Action("review_firm", node, order, quantity, due, sooner, message)


def _first_need(result: Result, node: int, due: int) -> float:
    """Return the net requirement that a planned order is due for."""
    net = result.net[node, due:]
    return float(net[(net > 0).argmax()])


def _spare_stock(result: Result) -> Floats:
    """Return the stock above the safety stock or reorder point, less the open orders to be cancelled."""
    plant, unneeded = result.plant, result.open_needed == NEVER
    opened = plant.open_orders.take(unneeded)
    cancelled = sum_on_grid(opened.node, result.open_assumed[unneeded], opened.quantity, plant.shape)
    kept = np.fmax(plant.safety_stocks(np.arange(len(plant.nodes))), plant.nodes.reorder_point[:, None])
    return np.asarray(result.stock - kept - cancelled.cumsum(axis=1))
