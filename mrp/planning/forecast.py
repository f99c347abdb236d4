"""Forecast consumption: customers' orders use up the forecast that foresaw them.

Each order does so at its own date. So what has been shipped takes part, and so does forecast that is past.
"""

from dataclasses import dataclass, replace

import numpy as np

from mrp.model.arrays import (
    Flags,
    Floats,
    Ints,
    expand_ranges,
    place_in_group,
    running_total,
    starts_group,
    sum_by,
    tolerance_for,
    turns,
)
from mrp.model.plant import Dated, Demand, DemandKind, Plant

_OWN_PERIOD, _EARLIER_IN_SPAN, _LATER_IN_SPAN, _BACKWARD, _FORWARD, _OUT_OF_REACH = range(6)


@dataclass(frozen=True, eq=False)
class Consumption:
    """Which order used up how much of which forecast; both are rows of `demand`."""

    demand: Demand  # plant.demand and then plant.past_demand, with a negative `period` for what is past
    order: Ints
    forecast: Ints
    quantity: Floats
    left: Floats  # of each row of `demand`


@dataclass(frozen=True, eq=False)
class _Pools:
    """Forecasts of one node, period and span, such as one for each customer, are used up as one."""

    rows: Ints  # of the demand, by node and period
    pool: Ints
    quantity: Floats
    first: Ints  # the row that stands for each pool
    total: Floats

    @classmethod
    def of(cls, demand: Demand, quantity: Floats, before_start: Flags) -> "_Pools":
        rows = np.flatnonzero(demand.kind == DemandKind.FORECAST)
        days = (np.nan_to_num(day[rows]) for day in (demand.first_day, demand.last_day))
        keys = [demand.node[rows], demand.period[rows], *days, before_start[rows]]
        sequence = np.lexsort(keys[::-1])
        rows, starts = rows[sequence], starts_group(*(key[sequence] for key in keys))
        pool = np.cumsum(starts) - 1
        return cls(rows, pool, quantity[rows], rows[starts], sum_by(pool, quantity[rows], int(starts.sum())))

    def left_by_row(self, left: Floats) -> Floats:
        """Return what is left of each row, if a pool is used up from its first row on."""
        if len(self.first) == len(self.rows):
            return left
        behind = self.total[self.pool] - running_total(self.pool, self.quantity)
        return np.clip(left[self.pool] - behind, 0, self.quantity)


def net_demand(plant: Plant) -> Floats:
    """Return what counts of each row of `plant.demand`.

    A forecast counts as far as orders have not used it up, and not at all inside the demand fence.
    """
    demand = plant.demand
    forecast = demand.kind == DemandKind.FORECAST
    if not forecast.any():
        return demand.quantity.copy()
    left = consume(plant).left[: len(demand)]
    fenced = demand.period < plant.demand_fence[demand.node]
    return np.where(forecast, left * ~fenced * (left > tolerance_for(demand.quantity)), demand.quantity)


def consume(plant: Plant) -> Consumption:
    """Let customers' orders use up forecast. An item's orders take turns, for all items at once."""
    demand, before_start = _at_own_dates(plant)
    left = demand.quantity.copy()
    _subtract(left, demand, DemandKind.FORECAST, plant.forecast_used)
    _subtract(left, demand, DemandKind.ORDER, plant.orders_matched)
    pools = _Pools.of(demand, left, before_start)
    left[pools.first] = pools.total
    order, forecast = _pairs_in_reach(plant, demand, pools.first, before_start)
    used = np.zeros(len(order))
    for pairs in turns(place_in_group(demand.node[order])):
        used[pairs] = np.minimum(left[order[pairs]], left[forecast[pairs]])
        left[order[pairs]] -= used[pairs]
        left[forecast[pairs]] -= used[pairs]
    left[pools.rows] = pools.left_by_row(left[pools.first])
    return Consumption(demand, order[used > 0], forecast[used > 0], used[used > 0], left)


def _at_own_dates(plant: Plant) -> tuple[Demand, Flags]:
    """Return `Consumption.demand`, and flag its rows that are dated before the start."""
    demand, calendar = plant.demand, plant.calendar
    if len(plant.past_demand):
        demand = Demand.join([demand, plant.past_demand])
    period, past = demand.period.copy(), demand.due < 0
    period[past] = calendar.last_working_period(demand.due[past])
    return replace(demand, period=period), demand.day < calendar.start_day if calendar.is_dated else past


def _subtract(left: Floats, demand: Demand, kind: DemandKind, gone: Dated) -> None:
    """Reduce the rows of each node and period, in their order, by what is gone from them."""
    if not len(gone):
        return
    span = int(np.ptp(np.concatenate([demand.period, gone.period]))) + 1
    gone_keys = gone.node * span + gone.period
    firsts = np.flatnonzero(starts_group(gone_keys))
    keys = demand.node * span + demand.period
    rows = np.flatnonzero((demand.kind == kind) & np.isin(keys, gone_keys))
    total = np.add.reduceat(gone.quantity, firsts)[np.searchsorted(gone_keys[firsts], keys[rows])]
    left[rows] = np.clip(running_total(keys[rows], left[rows]) - total, 0, left[rows])


def _pairs_in_reach(plant: Plant, demand: Demand, forecasts: Ints, before_start: Flags) -> tuple[Ints, Ints]:
    """Pair each order with each of the `forecasts` that it may use up, by node and in order of use."""
    settings = plant.inputs.settings
    backward, forward = settings.consume_backward or 0, settings.consume_forward or 0
    orders = np.flatnonzero(demand.kind == DemandKind.ORDER)
    # An order for a day off counts before it, and a long shutdown takes it that much further from its span.
    moved = int((demand.due - demand.period)[orders].max(initial=0))
    span = _longest_span(demand, plant.calendar.bucket) + moved
    orders = orders[np.lexsort((demand.day[orders], demand.period[orders]))]
    turn, place = _nearby_pairs(demand, orders, forecasts, max(backward, span), max(forward, span))
    order, forecast = orders[turn], forecasts[place]
    later = demand.period[forecast] - demand.period[order]
    day = demand.day[order]
    in_span = (demand.first_day[forecast] <= day) & (day <= demand.last_day[forecast])
    reach = np.select(
        [
            later == 0,
            in_span & (later < 0),
            in_span,
            (later < 0) & (later >= -backward),
            (later > 0) & (later <= forward),
        ],
        [_OWN_PERIOD, _EARLIER_IN_SPAN, _LATER_IN_SPAN, _BACKWARD, _FORWARD],
        _OUT_OF_REACH,
    )
    # A start in the middle of a period cuts a month's share in two, and an order takes its own side first.
    across_start = before_start[order] != before_start[forecast]
    # All orders meet their own period's forecast before any reaches further.
    priorities = [
        demand.node[order],
        reach != _OWN_PERIOD,
        turn,
        reach,
        np.abs(later),
        ~in_span,
        across_start,
    ]
    sequence = np.lexsort(priorities[::-1])
    sequence = sequence[reach[sequence] != _OUT_OF_REACH]
    return order[sequence], forecast[sequence]


def _longest_span(demand: Demand, bucket: str) -> int:
    """Return the most periods between an order and a share of the forecast whose span holds it."""
    spans = np.nan_to_num(demand.last_day - demand.first_day)
    days = int(spans[demand.kind == DemandKind.FORECAST].max(initial=0))
    # A day's order may be moved to the Friday before its span, and a week may lie in two months.
    return {"day": days + 3 * (days > 0), "week": 5 * (days > 6), "month": int(days > 0)}[bucket]


def _nearby_pairs(
    demand: Demand, orders: Ints, forecasts: Ints, before: int, after: int
) -> tuple[Ints, Ints]:
    """Pair each order with its node's forecasts from `before` periods before it to `after` after it.

    The pairs are positions in `orders` and in `forecasts`, which is sorted by node and period.
    """
    periods = int(demand.period.max(initial=0) - demand.period.min(initial=0))
    keys = demand.node * (periods + before + after + 1) + demand.period
    first = np.searchsorted(keys[forecasts], keys[orders] - before)
    return expand_ranges(first, np.searchsorted(keys[forecasts], keys[orders] + after, "right"))
