"""Counting in days, as lateness does. In a plan without dates, a day is the same as a period."""

import numpy as np

from mrp.model.arrays import Flags, Floats, Ints
from mrp.model.calendar import Calendar
from mrp.model.plant import Demand, DemandKind

NEVER_ARRIVES = 10**9  # as a day, and as a period


def first_days(calendar: Calendar, period: Ints) -> Ints:
    """Return the day on which a planned order for each period is due. No period may be negative."""
    if not calendar.is_dated:
        return period.astype(np.int64)
    return calendar.due_day(np.arange(period.max(initial=0) + 1))[period]


def periods_of(calendar: Calendar, day: Ints) -> Ints:
    """Return the period that holds each day."""
    if not calendar.is_dated:
        return day
    comes = day < NEVER_ARRIVES
    return np.where(comes, calendar.period_of(np.where(comes, day, 0)), NEVER_ARRIVES)


def working_days(calendar: Calendar, day: Ints) -> Ints:
    """Return each day, or the next one on which work is done."""
    return calendar.working_day(day, "forward") if calendar.is_dated else day


def is_overdue(calendar: Calendar, demand: Demand) -> Flags:
    """Flag the schedule rows and customers' orders that were due before the start."""
    past = demand.due < 0
    if calendar.is_dated:
        past |= demand.last_day < calendar.start_day
    return np.asarray(past & (demand.kind <= DemandKind.ORDER))


def own_days(calendar: Calendar, demand: Demand) -> Ints:
    """Return each demand's own day. For a week or month that has begun, it is the first working day."""
    if not calendar.is_dated:
        return np.where(is_overdue(calendar, demand), demand.due, np.maximum(demand.due, 0))
    usual = first_days(calendar, demand.period)
    stands = (demand.day >= calendar.start_day) | (is_overdue(calendar, demand) & ~np.isnan(demand.day))
    return np.where(stands, demand.day, usual).astype(np.int64)


def days_within(calendar: Calendar, period: Ints, day: Floats) -> Ints:
    """Return each stated day, but none before its period's first working day. NaN stands for that day."""
    first = first_days(calendar, period)
    return np.fmax(day, first).astype(np.int64) if calendar.is_dated else first
