"""Forecast consumption: customers' orders use up the forecast that foresaw them."""

from dataclasses import dataclass

import numpy as np

from mrp.model.arrays import (
    Floats,
    Ints,
    expand_ranges,
    noise_of,
    place_in_group,
    running_total,
    starts_group,
    turns,
)
from mrp.model.plant import Dated, Demand, DemandKind, Plant

_OWN_PERIOD, _EARLIER_IN_SPAN, _LATER_IN_SPAN, _BACKWARD, _FORWARD, _OUT_OF_REACH = range(6)


@dataclass(frozen=True, eq=False)
class Consumption:
    """Which order used up how much of which forecast; both are rows of plant.demand."""

    order: Ints
    forecast: Ints
    quantity: Floats
    left: Floats  # of each row of plant.demand


def demand_that_counts(plant: Plant) -> Floats:
    demand = plant.demand
    forecast = demand.kind == DemandKind.FORECAST
    if not forecast.any():
        return demand.quantity
    left = consume(plant).left
    fenced = demand.period < plant.nodes.demand_fence[demand.node]
    return np.where(forecast, left * ~fenced * (left > noise_of(demand.quantity)), demand.quantity)


def consume(plant: Plant) -> Consumption:
    """An item's orders take turns, and each turn is worked for all items at once."""
    demand = plant.demand
    left = demand.quantity.copy()
    _take_off(left, demand, DemandKind.FORECAST, plant.forecast_used)
    _take_off(left, demand, DemandKind.ORDER, plant.orders_matched)
    order, forecast = _meetings(plant)
    used = np.zeros(len(order))
    for meetings in turns(place_in_group(demand.node[order])):
        used[meetings] = np.minimum(left[order[meetings]], left[forecast[meetings]])
        left[order[meetings]] -= used[meetings]
        left[forecast[meetings]] -= used[meetings]
    return Consumption(order[used > 0], forecast[used > 0], used[used > 0], left)


def _take_off(left: Floats, demand: Demand, kind: DemandKind, gone: Dated) -> None:
    """Reduce the rows of each node and period, in their order, by what is gone from them."""
    if not len(gone):
        return
    span = int(max(demand.period.max(initial=0), gone.period.max())) + 1
    gone_keys = gone.node * span + gone.period
    firsts = np.flatnonzero(starts_group(gone_keys))
    keys = demand.node * span + demand.period
    rows = np.flatnonzero((demand.kind == kind) & np.isin(keys, gone_keys))
    total = np.add.reduceat(gone.quantity, firsts)[np.searchsorted(gone_keys[firsts], keys[rows])]
    left[rows] = np.clip(running_total(keys[rows], left[rows]) - total, 0, left[rows])


def _meetings(plant: Plant) -> tuple[Ints, Ints]:
    """Each order with each forecast that it may use up, by node and in the order in which they meet."""
    demand, settings = plant.demand, plant.inputs.settings
    backward, forward = settings.consume_backward or 0, settings.consume_forward or 0
    order, forecast = _within(demand, max(backward, _longest_span(plant)), max(forward, _longest_span(plant)))
    later = demand.period[forecast] - demand.period[order]
    day = demand.first_day[order]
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
    sequence = np.lexsort(
        (forecast, ~in_span, np.abs(later), reach, order, reach != _OWN_PERIOD, demand.node[order])
    )
    sequence = sequence[reach[sequence] != _OUT_OF_REACH]
    return order[sequence], forecast[sequence]


def _longest_span(plant: Plant) -> int:
    """The most periods between an order and a share of the forecast whose span holds it."""
    demand = plant.demand
    days = int(
        np.nan_to_num(demand.last_day - demand.first_day)[demand.kind == DemandKind.FORECAST].max(initial=0)
    )
    # A day's order may be moved to the Friday before its span.
    return {"day": days + 3 * (days > 0), "week": 5 * (days > 6), "month": 0}[plant.calendar.bucket]


def _within(demand: Demand, before: int, after: int) -> tuple[Ints, Ints]:
    orders = np.flatnonzero(demand.kind == DemandKind.ORDER)
    forecasts = np.flatnonzero(demand.kind == DemandKind.FORECAST)
    keys = demand.node * (int(demand.period.max(initial=0)) + before + after + 1) + demand.period
    first = np.searchsorted(keys[forecasts], keys[orders] - before)
    order, forecast = expand_ranges(first, np.searchsorted(keys[forecasts], keys[orders] + after, "right"))
    return orders[order], forecasts[forecast]
