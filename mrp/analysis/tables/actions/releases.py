"""Actions for the orders that are released in the first period. Each gets one."""

from collections.abc import Iterator

import numpy as np

from mrp.analysis.tables.actions.advice import Advice, Voice
from mrp.model.arrays import Flags, Floats, Ints, each_row, expand_ranges, running_total
from mrp.model.calendar import Calendar
from mrp.model.result import Result
from mrp.planning.balances import stock_noise
from mrp.planning.timing import arrival_of


def advise(voice: Voice, stock: Floats) -> Iterator[Advice]:
    result = voice.result
    all_releases = result.releases
    rows = np.flatnonzero(all_releases <= _first_working_period(result.plant.calendar))
    orders, release = result.orders.take(rows), all_releases[rows]
    arrival = np.where(release < 0, arrival_of(result, orders.node, np.zeros_like(rows)), orders.due)
    awaited = _is_awaited(result, stock, rows, arrival)
    columns = (orders.node, orders.quantity, orders.due, release, arrival, awaited)
    for order, node, quantity, due, released, arrives, waits in each_row(voice.ids(rows), *columns):
        do_it = voice.order(node, quantity)
        if released >= 0:
            message = f"{do_it} ({order}), due {voice.during(due)}."
            yield Advice("release", node, order, quantity, released, due, message)
            continue
        timing = f"it is due {voice.during(due)}, but the lead time gives {voice.when(arrives)}"
        advice = "Ask for it sooner, or move what waits for it." if waits else "Only the safety margin waits."
        message = f"{do_it} ({order}) now, {voice.periods(-released)} late: {timing}. {advice}"
        yield Advice("late" if waits else "below_safety_stock", node, order, quantity, released, 0, message)


def _first_working_period(calendar: Calendar) -> int:
    """A plan that is made on a Saturday lists what to release on the Monday."""
    first = calendar.indices[:1]
    return int(calendar.period_of(calendar.due_day(first))[0]) if calendar.is_dated else 0


def _is_awaited(result: Result, stock: Floats, rows: Ints, arrival: Ints) -> Flags:
    """Whether stock runs out before the order can arrive, without it and the orders after it.

    `rows` are the first orders of their nodes, and hold every order that is due before these can arrive.
    """
    orders, good_share = result.orders.take(rows), result.plant.nodes.good_share
    good = orders.quantity * good_share[orders.node]
    earlier = running_total(orders.node, good) - good
    nodes, row = np.unique(orders.node, return_inverse=True)
    without_orders = stock[nodes] - result.started[nodes].cumsum(axis=1) * good_share[nodes, None]
    order, period = expand_ranges(orders.due, np.minimum(arrival, result.plant.calendar.periods))
    runs_out = without_orders[row[order], period] + earlier[order] < -stock_noise(result)[orders.node[order]]
    return np.bincount(order[runs_out], minlength=len(rows)) > 0
