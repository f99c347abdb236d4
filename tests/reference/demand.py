"""The schedule as requirements: returns set apart, forecast spread and used up."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from tests.reference.families import forecasts_of_families, holds_on
from tests.reference.flows import Flow
from tests.reference.tables import rows_of

KINDS = ("schedule", "order", "forecast")


@dataclass
class Share:
    """A forecast's part in one period, which may be past. `days` are those that the whole forecast is for."""

    flow: Flow
    period: int
    days: list
    before_start: bool
    dropped: bool


@dataclass
class CustomerOrder:
    day: Any
    period: int
    left: Any


def demand_of(keywords, calendar, node):
    """The node's requirements however far away, its returns, and the last period that its rows name."""
    rows = [row for row in rows_of(keywords, "mps") if (row["item"], row.get("site")) == node.key]
    rows += forecasts_of_families(keywords, node)
    rows.sort(key=lambda row: (days_of(keywords, calendar, row)[0], row["reference"]))
    forecasts = [row for row in rows if row.get("kind") == "forecast"]
    stated = [flow_of(calendar, row, row["period"], to_deliver(row)) for row in rows if row not in forecasts]
    shares = [
        share
        for row in forecasts
        for share in spread(calendar, row, days_of(keywords, calendar, row))
        if all(holds_on(line, share.flow.day) for line in row.get("share_lines", ()))
    ]
    orders = [
        CustomerOrder(row["period"], own_period(calendar, row["period"]), row["quantity"])
        for row in rows
        if row.get("kind") == "order"
    ]
    has_forecast = any(not share.dropped for share in shares)
    use_up(keywords, calendar, orders, shares)
    fence = calendar.periods_in(node["demand_fence"])
    forecast = [share.flow for share in shares if not share.dropped and share.flow.period >= fence]
    node.has_demand = any(to_deliver(row) > 0 for row in rows if row not in forecasts) or has_forecast
    wanted = [flow for flow in stated if flow.quantity > 0]
    returns = [Flow(flow.period, -flow.quantity, day=flow.day) for flow in stated if flow.quantity < 0]
    ends = [calendar.period(days_of(keywords, calendar, row)[-1]) for row in rows if to_deliver(row)]
    return wanted + forecast, returns, max(ends, default=0)


def to_deliver(row):
    return max(row["quantity"] - row["shipped"], 0) if "shipped" in row else row["quantity"]


def days_of(keywords, calendar, row):
    """The days that a row is for: a forecast's dates may show that each stands for its month or week."""
    moment = row["period"]
    if isinstance(moment, str):
        return calendar.days_of_month(moment)
    if row.get("kind") != "forecast" or not isinstance(moment, date):
        return [moment]
    moments = {other["period"] for other in rows_of(keywords, "mps") if other.get("kind") == "forecast"}
    days = {moment for moment in moments if isinstance(moment, date)}
    if all(day.day == 1 for day in days) and len({str(moment)[:7] for moment in moments}) > 1:
        return calendar.days_of_month(f"{moment:%Y-%m}")
    if len(days) > 1 and len({day.weekday() for day in days}) == 1:
        return calendar.days_of_week(moment)
    return [moment]


def own_period(calendar, day):
    """The period of the day, or the last before it in which anyone works. It may be past."""
    period = calendar.period(day)
    if period >= 0:
        return calendar.need_period(period)
    return calendar.last_worked(period)


def flow_of(calendar, row, day, quantity):
    kind = row.get("kind", "schedule")
    rank = (kind == "forecast", day, KINDS.index(kind), row["reference"])
    flow = Flow(calendar.need_period(calendar.period(day)), quantity, reference=row["reference"], rank=rank)
    flow.kind, flow.priority, flow.day = kind, row.get("priority", flow.priority), day
    return flow


def spread(calendar, row, days):
    """A forecast whose working days do not all lie in its last period goes evenly over them."""
    worked = [day for day in days if len(days) > 1 and calendar.works_on(day)]
    if not worked or calendar.period(worked[0]) == calendar.period(days[-1]):
        day, past = (worked or days[-1:])[0], calendar.period(days[-1]) < 0
        if not past and day < calendar.start:
            day = min(calendar.first_moment, days[-1]) if len(days) > 1 else calendar.first_moment
        period = own_period(calendar, days[-1])
        flow = flow_of(calendar, row, day, to_deliver(row))
        flow.period = max(period, 0)
        return [Share(flow, period, days, past, past)]
    shares = {}
    for day in worked:
        past, period = day < calendar.start, calendar.period(day)
        empty = Share(flow_of(calendar, row, day, 0), period, days, past, past)
        shares.setdefault((period, past), empty).flow.quantity += to_deliver(row) / len(worked)
    return list(shares.values())


def use_up(keywords, calendar, orders, shares):
    for reach in (in_own_period, in_other_periods):
        for order in orders:
            # Within a period: the forecast for the order's very day, then that on its side of the start.
            ranked = sorted(
                shares,
                key=lambda share, day=order.day: (
                    day not in share.days,
                    share.before_start != (day < calendar.start),
                    share.days[0],
                    share.days[-1],
                    share.flow.rank,
                ),
            )
            for share in reach(keywords, order, ranked):
                taken = min(order.left, share.flow.quantity)
                share.flow.quantity -= taken
                order.left -= taken


def in_own_period(keywords, order, shares):
    return [share for share in shares if share.period == order.period]


def in_other_periods(keywords, order, shares):
    """The rest of the order's month, then the windows; in both, earlier before later and nearest first."""
    period = order.period
    shares = sorted(shares, key=lambda share: (share.period > period, abs(share.period - period)))
    first, last = period - keywords.get("consume_backward", 0), period + keywords.get("consume_forward", 0)
    same_span = [share for share in shares if order.day in share.days]
    return same_span + [share for share in shares if first <= share.period <= last]
