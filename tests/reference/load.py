"""Hours on each resource."""

from collections import Counter
from fractions import Fraction

from tests.reference.tables import rows_of


def hours(plan):
    """By resource and period; only where there are any."""
    load = Counter()
    for step in rows_of(plan.keywords, "routings"):
        for node in plan.nodes.values():
            if node.item != step["item"] or node.type in ("phantom", "transfer"):
                continue
            for quantity, periods in jobs(plan.calendar, node):
                for period in periods:
                    if 0 <= period < plan.horizon:
                        work = step["setup_hours"] + quantity * step["unit_hours"]
                        load[step["resource"], period] += Fraction(work, len(periods))
    return load


def jobs(calendar, node):
    for order in node.orders:
        yield order.quantity, span(calendar, order.release, order.due)
    for order in node.open_orders:
        release = calendar.release_period(order.assumed, node.lead_time)
        yield order.quantity, span(calendar, max(release, 0), order.assumed)


def span(calendar, release, due):
    return [period for period in range(release, due) if calendar.is_worked(period)] or [
        calendar.need_period(due)
    ]


def capacity(plan, resource, period):
    rows = [row for row in rows_of(plan.keywords, "resources") if row["resource"] == resource]
    special = [row for row in rows if "period" in row and plan.calendar.period(row["period"]) == period]
    usual = next(row["capacity"] for row in rows if "period" not in row)
    return special[0]["capacity"] if special else usual * plan.calendar.is_worked(period)
