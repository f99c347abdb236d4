"""Hours on each resource."""

from collections import Counter
from datetime import date
from fractions import Fraction

from tests.reference.calendars import DAY
from tests.reference.tables import rows_of


def hours(plan):
    """By resource and period; only where there are any."""
    load = Counter()
    for node, step in steps(plan):
        for quantity, set_up, periods in jobs(node):
            for period in periods:
                if 0 <= period < plan.horizon:
                    work = step["setup_hours"] * set_up + quantity * step["unit_hours"]
                    load[step["resource"], period] += Fraction(work, len(periods))
    return load


def steps(plan):
    """Each row of `routings`, with each node whose orders take those hours."""
    nodes = [node for node in plan.nodes.values() if node.type not in ("phantom", "transfer", "subcontract")]
    return [
        (node, step)
        for step in rows_of(plan.keywords, "routings")
        for node in nodes
        if node.item == step["item"]
    ]


def jobs(node):
    """Each order's quantity, whether it is still to be set up, and the period of each day of its work."""
    for order in node.orders:
        yield order.quantity, True, span(order.source.site, order.release_moment, order.due_moment)
    for order in node.open_orders:
        calendar = order.source.site
        keeps_date = not order.past_due and order.assumed == order.promised
        due = order.own_date if keeps_date else calendar.due(order.assumed)
        release = calendar.before(due, order.source.lead_time)
        if isinstance(due, date):
            release = calendar.working_day(release, -DAY)
        yield order.to_come, not order.begun, span(calendar, max(release, calendar.first_moment), due)


def span(calendar, release, due):
    if isinstance(due, date):
        days = filter(calendar.works_on, (release + DAY * number for number in range((due - release).days)))
    else:
        days = range(int(release), int(due))
    return [calendar.period(day) for day in list(days) or [release]]


def capacity(plan, resource, period):
    calendar = plan.calendar
    rows = [row for row in rows_of(plan.keywords, "resources") if row["resource"] == resource]
    special = [row for row in rows if "period" in row and calendar.period(row["period"]) == period]
    if special:
        return special[0]["capacity"]
    usual = next(row["capacity"] for row in rows if "period" not in row)
    hours, _, unit = str(usual).partition(" h/")
    if not isinstance(calendar.start, date):
        return Fraction(hours) * (5 if unit == "day" else 1)
    full = [day for day in calendar.days_in(period) if day.weekday() < calendar.week_length]
    sites = [calendar.at(node.site) for node, step in steps(plan) if step["resource"] == resource] or [
        calendar
    ]
    worked = [day for day in full if day >= calendar.start and any(site.works_on(day) for site in sites)]
    days_in_unit = {"day": 1, "week": calendar.week_length, "": len(full) or 1}[unit]
    return Fraction(hours) * len(worked) / days_in_unit
