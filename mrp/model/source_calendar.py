"""The calendar of one source of supply: when it delivers, and when its orders must be released.

It is the plan's calendar, less the holidays of the source's own site and supplier.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from mrp.model.arrays import Columns, Flags, Floats, Ints
from mrp.model.calendar import Calendar, LeadUnit, as_dates

EVERY_DAY = "1111111"


@dataclass(frozen=True)
class DaysOff:
    """What a source's calendar has beyond the plan's. Holidays are day numbers, in rising order."""

    site: tuple[int, ...] = ()  # of the site that receives or makes the order
    shipping_site: tuple[int, ...] = ()  # of the site that a transfer comes from
    supplier: tuple[int, ...] = ()
    delivery_days: str = EVERY_DAY  # seven digits from Monday


@dataclass(frozen=True, eq=False)
class Durations(Columns):
    """Lengths of time, as the calendar counts them."""

    count: Ints
    unit: Ints  # a `LeadUnit`


@dataclass(frozen=True, eq=False)
class OrderDates(Columns):
    """The dates of orders that are due in given periods. In a plan without dates, a day is a period."""

    is_delivered: Flags  # the source delivers in that period
    due_day: Ints
    serves_from: Ints  # the first period all of whose needs it is in time for, after its receiving time
    release: Ints  # the period; negative for every release before the start
    release_day: Ints  # never before the start
    unhindered_day: Ints  # on which it should be released, even if that is past


@dataclass(frozen=True, eq=False)
class SourceCalendar:
    """Dates the orders of all the sources that have the same days off."""

    plan: Calendar
    days_off: DaysOff

    @cached_property
    def site(self) -> Calendar:
        """The calendar of the site that receives or makes the orders."""
        return self.plan.with_holidays(self.days_off.site)

    def dates(self, due: Ints, lead_time: Durations, receiving: Durations, day: Floats) -> OrderDates:
        """Date orders that are due in the periods `due`. `day` is each one's stated day, or NaN."""
        if not self.plan.is_dated:
            release = due - lead_time.count
            return OrderDates(
                np.ones(len(due), dtype=bool),
                due,
                due + receiving.count,
                release,
                np.maximum(release, 0),
                release,
            )
        first = self.site.due_day(due)
        opening = self.delivery_day(first, "forward")
        # If the plan starts on a day off, the first period's orders are dated on the next working day.
        is_delivered = (self.site.period_of(opening) == due) | ((due == 0) & (opening == first))
        due_day, serves_from = np.where(is_delivered, opening, first), due.astype(np.int64)
        later = np.flatnonzero(((due_day > first) | (receiving.count > 0)) & np.isnan(day))
        if len(later):
            due_day[later], serves_from[later] = self._for_a_later_period(
                due[later], due_day[later], receiving.take(later)
            )
        stated = np.flatnonzero(~np.isnan(day))
        if len(stated):
            due_day[stated] = np.maximum(day[stated], first[stated])
            serves_from[stated] = self.usable_from(due[stated], due_day[stated], receiving.take(stated))[0]
        should_start = self._release_day(due_day, due, lead_time)
        release = np.minimum(self.site.period_of(should_start), due)
        release = np.where(should_start < self.plan.start_day, np.minimum(release, -1), release)
        release_day = np.maximum(should_start, self._releasing.due_day(np.array([0])))
        return OrderDates(is_delivered, due_day, serves_from, release, release_day, should_start)

    def usable_from(self, due: Ints, day: Ints, receiving: Durations) -> tuple[Ints, Ints]:
        """Return the period and the day from which goods can be used that come on `day`, in period `due`."""
        if not self.plan.is_dated:
            return due + receiving.count, day + receiving.count
        site = self.site
        ready = site.shifted(day, receiving.count, receiving.unit)
        in_periods = (receiving.unit == LeadUnit.PERIODS) | (receiving.count == 0)
        period = np.where(in_periods, due + receiving.count, site.period_of(ready))
        # A time in periods runs from one first working day to another, even if a period is short.
        opens = in_periods & (receiving.count > 0) & (day == site.due_day(due))
        return period, np.where(opens, site.due_day(period), ready)

    def last_delivery_for(self, need_day: Ints, receiving: Durations) -> Ints:
        """Return the last day on which goods can come, to be usable on each `need_day`."""
        site = self.site
        in_working_days = receiving.unit == LeadUnit.WORKING_DAYS
        need_day = np.where(in_working_days, site.working_day(need_day, "backward"), need_day)
        return self.delivery_day(site.shifted(need_day, -receiving.count, receiving.unit), "backward")

    def delivery_day(self, day: Ints, roll: Literal["forward", "backward"]) -> Ints:
        """Roll each day to one on which the supplier delivers and the site works."""
        return self._deliveries.working_day(day, roll)

    def arrival_day(self, start: Ints, lead_time: Durations) -> Ints:
        """Return the day on which an order is delivered that is released as soon as can be from `start`."""
        if not self.plan.is_dated:
            return start + lead_time.count
        site, start = self.site, self._releasing.working_day(start, "forward")
        day = self._counting.shifted(start, lead_time.count, lead_time.unit)
        # A lead time in periods runs from one first working day to another, even if a period is short.
        rows = np.flatnonzero((lead_time.unit == LeadUnit.PERIODS) & (start >= site.start_day))
        period = site.period_of(start[rows])
        opens = start[rows] == site.due_day(period)
        day[rows[opens]] = site.due_day(period[opens] + lead_time.count[rows[opens]])
        day = self._past_the_supplier_holidays(start, day, lead_time)
        return self.delivery_day(day, "forward")

    def _release_day(self, due_day: Ints, due: Ints, lead_time: Durations) -> Ints:
        """Return the working day on which to release an order for each `due_day` of the period `due`."""
        day = self._counting.day_before(due_day, due, lead_time.count, lead_time.unit)
        day = self._past_the_supplier_holidays(due_day, day, lead_time)
        return self._releasing.working_day(day, "backward")

    def _for_a_later_period(self, due: Ints, opening: Ints, receiving: Durations) -> tuple[Ints, Ints]:
        """Date the orders that miss the first needs of their own period, even if they come on `opening`.

        Return the last day of the period that is in time for the same needs, and the period of those needs.
        """
        site, in_periods = self.site, receiving.unit == LeadUnit.PERIODS
        days = np.where(in_periods, 0, receiving.count)
        ready = site.shifted(opening, days, receiving.unit)
        period = np.where(ready > site.due_day(due), site.period_of(ready), due)
        period += site.due_day(period) < ready
        wanted = np.minimum(site.due_day(period), site.first_day(period + 1) - 1)  # the site may be closed
        latest = self.last_delivery_for(wanted, Durations(days, receiving.unit))
        last = self.delivery_day(site.first_day(due + 1) - 1, "backward")
        due_day = np.maximum(np.minimum(latest, last), opening)
        return due_day, period + receiving.count * in_periods

    def _past_the_supplier_holidays(self, day: Ints, other_end: Ints, lead_time: Durations) -> Ints:
        """Move the other end of each lead time away from `day`, by the supplier's holidays between them."""
        if not self.days_off.supplier:
            return other_end
        closed = as_dates(np.array(self.days_off.supplier))
        moved = np.busday_offset(as_dates(day), other_end - day, "forward", EVERY_DAY, closed).astype(
            np.int64
        )
        is_counted = (lead_time.unit == LeadUnit.WORKING_DAYS) | (lead_time.count == 0)
        return np.where(is_counted, other_end, moved)

    @cached_property
    def _counting(self) -> Calendar:
        """The calendar in which a lead time counts its working days."""
        return self.site.with_holidays(self.days_off.supplier)

    @cached_property
    def _deliveries(self) -> Calendar:
        both = map(min, self.plan.weekmask, self.days_off.delivery_days)
        return replace(self._counting, weekmask="".join(both))

    @cached_property
    def _releasing(self) -> Calendar:
        return self.site.with_holidays(self.days_off.shipping_site)
