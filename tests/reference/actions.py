"""What the planner is told to do."""

from itertools import count

from tests.reference import load
from tests.reference.days import NEVER
from tests.reference.stock import safety_stock


def open_order_actions(plan, lateness):
    tolerance = plan.keywords.get("reschedule_tolerance", 0)
    for node in plan.nodes.values():
        for order in node.open_orders:
            if order.past_due:
                yield "past_due", order.name, None
            if order.needed is not None and lateness.arrival[order] > lateness.pegging.unhindered[order]:
                arrival = lateness.arrival[order]
                yield "waiting", order.name, None if arrival == NEVER else lateness.days.period(arrival)
            if order.needed is None:
                if not is_wanted_later(plan, node):
                    yield "cancel", order.name, None
            elif order.needed < order.promised or lateness.needed_sooner(order):
                yield "expedite", order.name, order.needed
            elif order.needed > order.promised + tolerance:
                yield "defer", order.name, order.needed


def is_wanted_later(plan, node):
    parents = [other for other in plan.nodes.values() if draws(other, node)]
    return node.key in plan.wanted_later or any(is_wanted_later(plan, parent) for parent in parents)


def draws(parent, node):
    return any(line["child"] == node.key and line.get("kind") != "byproduct" for line in parent.lines)


def release_actions(plan):
    """One for each order that is released in the first period."""
    calendar = plan.calendar
    for node in plan.nodes.values():
        for order in node.orders:
            if node.type == "phantom" or order.release > calendar.period(calendar.first_moment):
                continue
            action = "release"
            if order.periods_late:
                action = "late" if is_waited_for(plan, node, order) else "below_safety_stock"
            yield action, node, order


def earliest_arrival(source):
    """The first period for which an order need not be released before the start."""
    deliveries = filter(None, (source.delivery(due, by_needs=False) for due in count()))
    return next(found.due for found in deliveries if source.release_period(found.due, found.moment) >= 0)


def is_waited_for(plan, node, order):
    """Whether stock would run out before the order can arrive, but for it and the orders after it."""
    orders = sorted(node.orders, key=lambda other: other.due)
    missing = orders[orders.index(order) :]
    return any(
        node.stock[period] < sum(other.quantity * node["yield"] for other in missing if other.due <= period)
        for period in range(order.due, min(earliest_arrival(order.source), plan.horizon))
    )


def stock_actions(plan):
    for node in plan.nodes.values():
        if any(stock < 0 for stock in node.stock):
            yield "shortage", node
        if any(0 <= stock < safety_stock(node, period) for period, stock in enumerate(node.stock)):
            yield "below_safety_stock", node


def overloads(plan):
    excess = {key: hours - load.capacity(plan, *key) for key, hours in load.hours(plan).items()}
    return {key: hours for key, hours in excess.items() if hours > 0}
