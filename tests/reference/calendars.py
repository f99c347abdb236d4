"""Numbered and dated time. Periods count from 0 here; a moment is a period's number or a date."""

import math
from datetime import date, timedelta
from functools import cache
from itertools import count

from tests.reference.tables import rows_of

DAY = timedelta(1)
WEEK_LENGTHS = {"Mon-Fri": 5, "Mon-Sat": 6, "Mon-Sun": 7}
PERIODS_A_YEAR = {"day": 365, "week": 52, "month": 12}


def calendar_of(keywords):
    return Dated(keywords) if isinstance(keywords["start"], date) else Numbered(keywords)


def in_days(lead_time):
    count, unit = lead_time.split(maxsplit=1)
    return int(count) * (7 if unit == "wk" else 1)


class Numbered:
    bucket = "week"

    def __init__(self, keywords):
        self.start = self.first_number = self.first_moment = keywords["start"]

    def at(self, site):
        return self

    def whole_periods(self, duration):
        return int(duration)

    def period(self, moment):
        return int(moment) - self.start

    def is_worked(self, period):
        return True

    def need_period(self, period):
        return max(period, 0)

    def last_worked(self, period):
        return period

    def periods_in(self, duration, first=0):
        return int(duration)

    def period_before(self, period, duration):
        return period - int(duration)

    def due(self, period):
        return self.start + period

    first_day = due

    def lead_periods(self, lead_time):
        return math.ceil(in_days(lead_time) / 7 if isinstance(lead_time, str) else lead_time)

    def before(self, moment, lead_time):
        return moment - self.lead_periods(lead_time)


class Dated:
    first_number = 1

    def __init__(self, keywords, site=None):
        self.keywords, self.start, self.bucket = keywords, keywords["start"], keywords["bucket"]
        self.week_length = WEEK_LENGTHS[keywords.get("working_days", "Mon-Fri")]
        rows = rows_of(keywords, "holidays")
        self.holidays = [row for row in rows if "supplier" not in row and row.get("site", site) == site]
        self.first_moment = self.working_day(self.start, DAY)
        self.due = cache(self.due)
        self.at, self.days_in = cache(self.at), cache(self.days_in)

    def at(self, site):
        """The calendar with a site's own holidays."""
        return Dated(self.keywords, site)

    def whole_periods(self, duration):
        if not isinstance(duration, str):
            return int(duration)
        a_period = {
            "day": 1,
            "week": self.week_length,
            "month": self.week_length * 52 / 12,
        }
        return math.ceil(in_days(duration) / a_period[self.bucket])

    def works_on(self, day):
        off = any(holiday["date"] <= day <= holiday["until"] for holiday in self.holidays)
        return day.weekday() < self.week_length and not off

    def working_day(self, day, step):
        while not self.works_on(day):
            day += step
        return day

    def period(self, day):
        if self.bucket == "month":
            return 12 * (day.year - self.start.year) + day.month - self.start.month
        if self.bucket == "week":
            return ((day - self.start).days + self.start.weekday()) // 7
        return (day - self.start).days

    def first_day(self, period):
        """The first period begins at the start."""
        day = self.start
        while self.period(day) >= period and period < 0:
            day -= DAY
        while self.period(day) < period:
            day += DAY
        return day

    def due(self, period):
        return self.working_day(self.first_day(period), DAY)

    def is_worked(self, period):
        """The first period counts even on a day off: its orders are dated on the next working day."""
        return period == 0 or self.period(self.due(period)) == period

    def need_period(self, period):
        """The period itself, or the last one before it in which anyone works."""
        while period > 0 and not self.is_worked(period):
            period -= 1
        return max(period, 0)

    def last_worked(self, period):
        """The last period, up to a past one, in which anyone worked."""
        day = self.start
        while self.period(day) > period or not self.works_on(day):
            day -= DAY
        return self.period(day)

    def working_days_later(self, day, duration):
        for _ in range(in_days(duration)):
            day = self.working_day(day + DAY, DAY)
        return day

    def periods_in(self, duration, first=0):
        """How many periods, from `first` on, have their orders due before the duration is over."""
        if not isinstance(duration, str):
            return int(duration)
        end = self.working_days_later(self.due(first), duration)
        return next(periods for periods in count() if self.due(first + periods) >= end)

    def period_before(self, period, duration):
        if not isinstance(duration, str):
            return period - int(duration)
        return min(self.period(self.before(self.due(period), duration)), period)

    def days_in(self, period):
        """All days of the period, also those before the start."""
        near = (self.first_day(period) + DAY * number for number in range(-31, 31))
        return [day for day in near if self.period(day) == period]

    def days_of_week(self, day):
        return [day + DAY * (number - day.weekday()) for number in range(7)]

    def days_of_month(self, month):
        first = date.fromisoformat(f"{month}-01")
        days = [first + DAY * number for number in range(31)]
        return [day for day in days if day.month == first.month]

    def before(self, day, lead_time):
        if not lead_time:
            return day
        if "working" not in lead_time:
            return self.working_day(day - DAY * in_days(lead_time), -DAY)
        for _ in range(in_days(lead_time)):
            day = self.working_day(day - DAY, -DAY)
        return day
