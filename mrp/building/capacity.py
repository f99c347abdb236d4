"""Resources with their hours in each period, and the routings that use those hours."""

import numpy as np
import pandas as pd

from mrp.building.catalog import UNKNOWN, positions_in
from mrp.building.days_off import Holidays
from mrp.building.network import Network
from mrp.building.periods import is_dated, spans_of
from mrp.building.row_checks import refuse_conflicts, refuse_rows
from mrp.model.arrays import Flags, Floats, Ints, Texts, each_row, expand_ranges, starts_group, sum_by
from mrp.model.calendar import Calendar, as_dates
from mrp.model.findings import Findings, did_you_mean
from mrp.model.inputs import Inputs
from mrp.model.plant import Nodes, Resources, Routings, Supply
from mrp.model.rows import Rows
from mrp.model.timeunits import DAYS_IN

_DAYS_IN = {**DAYS_IN, "year": 365.0}


def build_capacity(
    inputs: Inputs, network: Network, nodes: Nodes, calendar: Calendar, findings: Findings
) -> tuple[Resources, Routings]:
    """Return the resources, sorted by name, and the hours that orders take on them, sorted by node."""
    rows = inputs["resources"]
    codes, distinct = rows.series("resource").factorize(sort=True)
    resource, names = np.asarray(codes, dtype=np.int64), np.asarray(distinct, dtype=object)
    refuse_conflicts(rows, "capacity", findings)
    refuse_conflicts(rows, "overtime_cost", findings, key=("resource",))
    routings = _routings(inputs["routings"], names, network, nodes, findings)
    capacity = np.full((len(names), calendar.periods), np.nan)
    overtime, (extra, has_overtime) = np.zeros(capacity.shape), _overtime_as_capacity(rows, findings)
    for holidays, group in _by_holidays(inputs, names, routings, nodes, calendar, findings).items():
        own, own_calendar = np.isin(resource, group), calendar.with_holidays(holidays)
        _write_hours(capacity, rows.take(own), resource[own], own_calendar, findings)
        if (own := own & has_overtime).any():
            _write_hours(overtime, extra.take(own), resource[own], own_calendar, Findings())
    _refuse_gaps(rows, np.isnan(capacity).any(axis=1), resource, findings)
    overtime_cost = np.full(len(names), np.nan)
    priced = rows.given("overtime_cost")
    overtime_cost[resource[priced]] = rows.numbers("overtime_cost")[priced]
    return Resources(names, capacity, overtime, overtime_cost), routings


def _overtime_as_capacity(rows: Rows, findings: Findings) -> tuple[Rows, Flags]:
    """Return the rows with their overtime in place of their capacity, and flag those that give it.

    A period that is given no hours has no overtime either, unless its row states some.
    """
    refuse_conflicts(rows, "overtime_hours", findings)
    stated = rows.given("overtime_hours")
    if not stated.any():
        return rows, stated
    extra = rows.assign(
        capacity=rows.numbers("overtime_hours"), capacity_unit=rows.series("overtime_hours_unit")
    )
    return extra, stated | (rows.given("period") & (rows.numbers("capacity") == 0))


def _by_holidays(
    inputs: Inputs, names: Texts, routings: Routings, nodes: Nodes, calendar: Calendar, findings: Findings
) -> dict[tuple[int, ...], list[int]]:
    """Group the resources by the holidays that they have beyond the plant's.

    A resource has its own, and those that all the sites have whose orders it works on.
    """
    if not (calendar.is_dated and len(inputs["holidays"])):
        return {(): list(range(len(names)))}
    holidays = Holidays.of(inputs, Findings())
    holidays.warn_of_unknown("resource", names, findings)
    of_sites: dict[int, set[int]] = {}
    placed = routings.take((routings.resource != UNKNOWN) & (nodes.site.codes[routings.node] >= 0))
    for resource, site in set(each_row(placed.resource, nodes.site.codes[placed.node])):
        days = set(holidays.days(site=nodes.site.categories[site]))
        of_sites[resource] = of_sites.get(resource, days) & days
    groups: dict[tuple[int, ...], list[int]] = {}
    for resource, name in enumerate(names):
        days = {*holidays.days(resource=name), *of_sites.get(resource, ())}
        groups.setdefault(tuple(sorted(days)), []).append(resource)
    return groups


def _write_hours(
    capacity: Floats, rows: Rows, resource: Ints, calendar: Calendar, findings: Findings
) -> None:
    """Write the hours of resources that share a calendar into `capacity`. `resource` is that of each row."""
    dated = rows.given("period")
    usual = rows.take(~dated)
    for unit in set(usual.units("capacity")):
        own = usual.units("capacity") == unit
        capacity[resource[~dated][own]] = usual.numbers("capacity")[own, None] * _worked_share(calendar, unit)
    capacity[np.ix_(resource, _worked_share(calendar, "") == 0)] = 0
    _override_periods(capacity, rows.take(dated), resource[dated], calendar, findings)


def _worked_share(calendar: Calendar, unit: str) -> Floats:
    """Return how many of a unit of time are worked in each period. An empty unit is a full period.

    A week with two holidays is 3 days, or 0.6 weeks.
    """
    if not calendar.is_dated:
        return _full_share(calendar, unit)
    first = np.maximum(calendar.first_day(calendar.indices), calendar.start_day)
    stop = calendar.first_day(calendar.indices + 1)
    period, day = expand_ranges(first, stop)
    worked = calendar.working_days_between(day, day + 1)
    share = sum_by(period, worked / _full_days(calendar, unit or calendar.bucket, day), calendar.periods)
    return share.round(12)  # so that the days of a full period add up to 1


def _full_share(calendar: Calendar, unit: str) -> Floats:
    """Return how many of a unit of time each period would hold, if nothing cut it short."""
    day = calendar.first_day(calendar.indices) if calendar.is_dated else calendar.indices
    return _full_days(calendar, calendar.bucket, day) / _full_days(calendar, unit or calendar.bucket, day)


def _share_if_named(calendar: Calendar, unit: str) -> Floats:
    """Return the same for a row that names the very period. Only a shorter unit counts the days worked."""
    is_shorter = bool(unit) and _DAYS_IN[unit.removesuffix("s")] < DAYS_IN[calendar.bucket]
    return _worked_share(calendar, unit) if is_shorter else _full_share(calendar, unit)


def _full_days(calendar: Calendar, unit: str, day: Ints) -> Floats:
    """Count the working days of the day, week, month or year around each day, as if it had no holidays."""
    unit = unit.removesuffix("s")
    if unit == "day":
        return np.ones(len(day))
    if unit == "week" or not calendar.is_dated:
        return np.full(len(day), _DAYS_IN[unit] / 7 * calendar.weekmask.count("1"))
    span = as_dates(day).astype("datetime64[M]" if unit == "month" else "datetime64[Y]")
    return np.busday_count(span, span + 1, calendar.weekmask).astype(float)


def _override_periods(
    capacity: Floats, rows: Rows, resource: Ints, calendar: Calendar, findings: Findings
) -> None:
    """Write the rows that name a period into `capacity`.

    A row for a day wins over one for its month. A row for that very period is not cut by days off.
    """
    spans, hours = spans_of(rows, calendar), rows.numbers("capacity")
    row, period = expand_ranges(np.maximum(spans.first, 0), np.minimum(spans.last + 1, calendar.periods))
    length = np.nan_to_num(spans.last_day - spans.first_day)
    order = np.lexsort((-np.nan_to_num(spans.first_day)[row], length[row], period, resource[row]))
    row, period = row[order], period[order]
    wins = starts_group(resource[row], period)
    hours_there = hours[row]
    for unit in set(rows.units("capacity")):
        own = (rows.units("capacity") == unit)[row]
        shares = _worked_share(calendar, unit)[period], _share_if_named(calendar, unit)[period]
        hours_there[own] *= np.where((spans.last > spans.first)[row], *shares)[own]
    capacity[resource[row[wins]], period[wins]] = hours_there[wins]

    def message(row: int) -> str:
        name, day = rows.shown(row, "resource"), rows.shown(row, "period")
        return f"{name} has one capacity for {day}, and another for the same {calendar.bucket}."

    differs = ~wins & starts_group(hours_there) & starts_group(spans.first_day[row]) & (length[row] == 0)
    remedy = f"Give the hours of the whole {calendar.bucket} in one row."
    refuse_rows(findings, rows, row[differs & is_dated(rows)[row]], "period", message, remedy)


def _refuse_gaps(rows: Rows, has_gaps: Flags, resource: Ints, findings: Findings) -> None:
    """Refuse each resource that has no capacity in some periods. `resource` is that of each row."""

    def message(row: int) -> str:
        return f"{rows.shown(row, 'resource')} has a capacity for some periods only."

    first_rows = np.unique(resource, return_index=True)[1]
    remedy = "Add a row without a period, for all the others."
    refuse_rows(findings, rows, first_rows[has_gaps], "resource", message, remedy)


def _routings(rows: Rows, resources: Texts, network: Network, nodes: Nodes, findings: Findings) -> Routings:
    """Return the hours that each node's orders take on each resource, sorted by node."""
    resource = positions_in(pd.Index(resources, dtype="str"), rows.series("resource"))
    for unknown in np.flatnonzero(resource == UNKNOWN).tolist():
        name = rows.shown(unknown, "resource")
        remedy = did_you_mean(name, resources) + "Give it a row in resources, with its capacity."
        message = f"Nothing defines the resource {name}."
        findings.problem(message, remedy, rows.place(unknown, "resource"), name)
    node, row = network.rows_for(rows, resource)
    setup_hours, unit_hours = rows.numbers("setup_hours"), rows.numbers("unit_hours")
    routings = Routings(node, resource[row], setup_hours[row], unit_hours[row])
    # A general routing says how the item is made; shipping it takes none of those hours.
    routings = routings.take(rows.given("site")[row] | (nodes.supply[node] != Supply.TRANSFER))
    routings = routings.take(nodes.supply[routings.node] != Supply.SUBCONTRACT)
    return routings.sorted_by(routings.node, "resource", "setup_hours", "unit_hours")
