"""How typed tables hold a period or a duration: a number with a unit.

A period is a plain `number`, or a `day`, `week` or `month` given by its first day, counted from 1970-01-01.
A duration counts `periods`, `days`, `working days`, `weeks` or `months`; a bare number has no unit.
"""

import datetime
from typing import NamedTuple

import numpy as np

from mrp.model.arrays import Floats, Ints, Texts

EPOCH = datetime.date(1970, 1, 1)
PERIODS_A_YEAR = {"day": 365, "week": 52, "month": 12}
DAYS_IN = {"day": 1.0, "week": 7.0, "month": 365 / 12}
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DURATION_UNITS = ("periods", "days", "working days", "weeks", "months")


class Duration(NamedTuple):
    """A length of time as an input states it. Without a unit, it counts periods."""

    length: float
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.length:.15g} {self.unit.removesuffix('s') if self.length == 1 else self.unit}".strip()


class Moment(NamedTuple):
    """A period as an input names it: a number, or the first day of a day, week or month."""

    value: int
    unit: str

    @property
    def is_dated(self) -> bool:
        """Whether this is a date, and not a period's number."""
        return self.unit != "number"


def day_number(date: datetime.date) -> int:
    """Count the days from 1970-01-01 to the date."""
    return date.toordinal() - EPOCH.toordinal()


def date_of(day: float) -> datetime.date:
    """Return the date that lies this many days after 1970-01-01."""
    return EPOCH + datetime.timedelta(days=int(day))


def month_of(day: Ints) -> Ints:
    """Return the month of each day, counted from January 1970."""
    return day.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def first_of_month(month: Ints) -> Ints:
    """Return the first day of each month, which is counted from January 1970."""
    return month.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def monday_of(day: Ints) -> Ints:
    """Return the Monday of the week that holds each day."""
    return day - (day + EPOCH.weekday()) % 7


def last_day(first: Ints, unit: Texts) -> Ints:
    """Return the last day of each day, week or month that begins on `first`."""
    month_end = first_of_month(month_of(first) + 1) - 1
    return np.where(unit == "month", month_end, np.where(unit == "week", first + 6, first))


def in_periods(duration: Floats, unit: Texts, bucket: str, days_a_week: int = 5) -> Floats:
    """Convert durations to periods of the bucket, fractions kept. A bare number counts periods."""
    working_day = 1.0 if bucket == "day" else 7 / days_a_week
    days = {"days": 1.0, "working days": working_day, "weeks": 7.0, "months": DAYS_IN["month"]}
    periods = duration.copy()
    for name, length in days.items():
        periods[unit == name] *= length / DAYS_IN[bucket]
    return periods


def whole_up(periods: Floats) -> Ints:
    """Round up to whole periods. A rounding error makes no extra period."""
    return np.ceil(periods - 1e-9).astype(np.int64)


def hours_text(hours: float, unit: str) -> str:
    """Write the hours for a length of time, as the reader takes them back.

    >>> hours_text(8, "days"), hours_text(40, "number")
    ('8 h/day', '40')
    """
    return f"{hours:.15g}" if unit == "number" else f"{hours:.15g} h/{unit.removesuffix('s')}"


def moment_text(value: float, unit: str) -> str:
    """Write a period as a person would type it, and as the reader takes it back.

    >>> moment_text(7, "number"), moment_text(20822, "week"), moment_text(20819, "month")
    ('7', '2027-W01', '2027-01')
    """
    if unit == "number":
        return str(int(value))
    pattern = {"day": "%Y-%m-%d", "week": "%G-W%V", "month": "%Y-%m"}[unit]
    return date_of(value).strftime(pattern)
