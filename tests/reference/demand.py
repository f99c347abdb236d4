"""The schedule as requirements: returns set apart, forecast spread and used up."""

from dataclasses import dataclass

from tests.reference.flows import Flow
from tests.reference.tables import rows_of

KINDS = ("schedule", "order", "forecast")


@dataclass
class Share:
    """A forecast's part in one period. `days` are the days, or the numbered period, that it is for."""

    flow: Flow
    days: list


def demand_of(keywords, calendar, node):
    """The node's requirements however far away, its returns, and the last period that its rows name."""
    rows = [row for row in rows_of(keywords, "mps") if (row["item"], row.get("site")) == node.key]
    rows.sort(key=lambda row: (days_of(calendar, row)[0], row["reference"]))
    stated = [(row, flow_of(calendar, row)) for row in rows if row.get("kind") != "forecast"]
    shares = [share for row in rows if row.get("kind") == "forecast" for share in spread(calendar, row)]
    use_up(keywords, [(row["period"], flow) for row, flow in stated if row.get("kind") == "order"], shares)
    forecast = [share.flow for share in shares if share.flow.period >= node["demand_fence"]]
    wanted = [flow for _, flow in stated if flow.quantity > 0]
    returns = [Flow(flow.period, -flow.quantity) for _, flow in stated if flow.quantity < 0]
    last = max((calendar.period(days_of(calendar, row)[-1]) for row in rows), default=0)
    return wanted + forecast, returns, last


def days_of(calendar, row):
    return calendar.days_of_month(row["period"]) if isinstance(row["period"], str) else [row["period"]]


def flow_of(calendar, row):
    period = calendar.need_period(calendar.period(row["period"]))
    rank = (KINDS.index(row.get("kind", "schedule")),)
    return Flow(period, row["quantity"], reference=row["reference"], rank=rank)


def spread(calendar, row):
    """A month in shorter buckets goes evenly over its working days. What is past is dropped."""
    days = days_of(calendar, row)
    if len(days) == 1 or calendar.bucket == "month":
        parts = [(days[0], row["quantity"])] if calendar.period(days[0]) >= 0 else []
    else:
        worked = [day for day in days if calendar.works_on(day)]
        parts = [(day, row["quantity"] / len(worked)) for day in worked if day >= calendar.start]
    flows = {}
    for day, quantity in parts:
        empty = flow_of(calendar, row | {"period": day, "quantity": 0})
        flows.setdefault(empty.period, empty).quantity += quantity
    return [Share(flow, days) for flow in flows.values()]


def use_up(keywords, orders, shares):
    left = {order: order.quantity for _, order in orders}
    for reach in (own_period, other_periods):
        for day, order in orders:
            # Of two in one period, the forecast that is for the order's very day goes first.
            ranked = sorted(shares, key=lambda share, day=day: day not in share.days)
            for share in reach(keywords, day, order.period, ranked):
                taken = min(left[order], share.flow.quantity)
                share.flow.quantity -= taken
                left[order] -= taken


def own_period(keywords, day, period, shares):
    return [share for share in shares if share.flow.period == period]


def other_periods(keywords, day, period, shares):
    """The rest of the order's month, then the windows; in both, earlier before later and nearest first."""
    shares = sorted(shares, key=lambda share: (share.flow.period > period, abs(share.flow.period - period)))
    first, last = period - keywords.get("consume_backward", 0), period + keywords.get("consume_forward", 0)
    same_month = [share for share in shares if day in share.days]
    return same_month + [share for share in shares if first <= share.flow.period <= last]
