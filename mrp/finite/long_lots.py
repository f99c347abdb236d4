"""Long lots: an item whose smallest lot cannot fit in its lead time gets a longer one."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.finite.lot_sizes import LotSizes
from mrp.finite.shop import routings_by_resource, usual_hours
from mrp.model.arrays import NONE, Columns, Flags, Floats, Ints, take_or
from mrp.model.buying import Standing
from mrp.model.calendar import LeadUnit
from mrp.model.limits import MOST_PERIODS
from mrp.model.plant import Plant, Receipts
from mrp.model.result import ID_PREFIX
from mrp.model.timeunits import DAYS_IN
from mrp.planning.capacity import days_of_work, shares_by_period

_WEEK = 7  # due periods that are tried, since in days the fit depends on the day of the week


@dataclass(frozen=True, eq=False)
class LeadTimes(Columns):
    """The lead times that some nodes have in place of their own."""

    node: Ints
    count: Ints
    unit: Ints  # a `LeadUnit`


def with_time_for_long_lots(plant: Plant, known: LeadTimes | None = None) -> Plant:
    """Return the plant with the shortest lead times in which each item's smallest lot fits the usual hours.

    Firm and open orders keep the lead time that was stated, unless a plan has made them. `known` gives the
    lead times of an earlier plan, which are then not worked out again.
    """
    if known is not None:
        source = plant.usual_source[known.node]
        return _with_lead_times(plant, source, known.count, known.unit) if len(known) else plant
    routings, resources = routings_by_resource(plant), plant.resources
    least = LotSizes.of(plant, np.full(len(plant.nodes), 1e-9)).least
    usual = usual_hours(resources.capacity + resources.overtime_hours)[routings.resource]
    hours = routings.setup_hours + routings.unit_hours * least[routings.node]
    periods = np.zeros(len(plant.nodes))
    np.maximum.at(periods, routings.node, np.divide(hours, usual, out=np.zeros(len(usual)), where=usual > 0))
    node = np.flatnonzero((periods > 1 + 1e-9) & (periods < MOST_PERIODS / 2))
    if not len(node):
        return plant
    source = plant.usual_source[node]
    count, unit = _shortest_fitting(plant, source, periods[node])
    is_longer = (count != plant.sources.lead_time[source]) | (unit != plant.sources.lead_unit[source])
    return (
        _with_lead_times(plant, source[is_longer], count[is_longer], unit[is_longer])
        if is_longer.any()
        else plant
    )


def _shortest_fitting(plant: Plant, source: Ints, periods: Floats) -> tuple[Ints, Ints]:
    """Return each source's shortest lead time, from its own up, for the work of `periods`, and its unit."""
    low, unit = plant.sources.lead_time[source], plant.sources.lead_unit[source]
    if plant.calendar.is_dated:
        # A lead time of 0 has no unit worth keeping.
        unit = np.where(low == 0, LeadUnit.PERIODS, unit)
    in_days = np.isin(unit, (LeadUnit.DAYS, LeadUnit.WORKING_DAYS))
    high = low + np.ceil((periods + 2) * np.where(in_days, DAYS_IN[plant.calendar.bucket], 1) * _WEEK).astype(
        np.int64
    )
    stated = low
    while (low < high).any():
        middle = (low + high) // 2
        fits = _largest_share(plant, source, middle, unit) * periods <= 1 + 1e-9
        low, high = np.where(fits, low, np.minimum(middle + 1, high)), np.where(fits, middle, high)
    return low, np.where(low == stated, plant.sources.lead_unit[source], unit)


def _largest_share(plant: Plant, source: Ints, count: Ints, unit: Ints) -> Floats:
    """Return the share of an order's hours in its fullest period, on the best of a week's due periods."""
    first = int(np.where(unit == LeadUnit.MONTHS, count * 31, count * 2).max()) + _WEEK
    calendar = replace(plant.calendar, periods=first + _WEEK + 1, holidays=())
    row, due = np.repeat(np.arange(len(source)), _WEEK), first + np.tile(np.arange(_WEEK), len(source))
    due, release = calendar.working_period_before(due), due - count[row]
    if calendar.is_dated:
        release = calendar.working_day(
            calendar.day_before(calendar.due_day(due), due, count[row], unit[row]), "backward"
        )
    order, _, share = shares_by_period(calendar, *days_of_work(calendar, release, due))
    largest = np.zeros(len(due))
    np.maximum.at(largest, order, share)
    return np.asarray(largest.reshape(-1, _WEEK).min(axis=1))


def _with_lead_times(plant: Plant, source: Ints, count: Ints, unit: Ints) -> Plant:
    """Give these sources new lead times, and their firm and open orders copies with the old ones."""
    row = np.sort(np.concatenate([np.arange(len(plant.sources)), source]))
    sources, position = plant.sources.take(row), np.searchsorted(row, np.arange(len(plant.sources)))
    new, copy = position[source], position[source] + 1
    sources.lead_time[new], sources.lead_unit[new], sources.standing[copy] = count, unit, Standing.UNLISTED
    days = np.choose(
        unit, [DAYS_IN[plant.calendar.bucket], 1, 7 / plant.calendar.weekmask.count("1"), DAYS_IN["month"]]
    )
    sources.lead_periods[new] = count * days / DAYS_IN[plant.calendar.bucket]
    of_given = position.copy()
    of_given[source] = copy
    firm, opened = plant.firm_orders, plant.open_orders
    is_long = np.isin(firm.node, plant.sources.node[source])
    firm_source = np.where(is_long, plant.usual_source[firm.node], firm.source)
    of_firm = take_or(of_given, firm_source, NONE)
    of_firm = np.where(is_long & _has_our_id(firm), position[firm_source], of_firm)
    of_open = np.where(_has_our_id(opened), position[opened.source], of_given[opened.source])
    return replace(
        plant,
        sources=sources,
        prices=replace(plant.prices, source=position[plant.prices.source]),
        firm_orders=replace(firm, source=of_firm),
        open_orders=replace(opened, source=of_open),
    )


def _has_our_id(orders: Receipts) -> Flags:
    return np.char.startswith(orders.order.astype(str), ID_PREFIX)
