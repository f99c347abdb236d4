"""Where an order comes from: each source's terms and days, and the choice between them."""

import math
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cache, partial
from itertools import count
from typing import Any

from tests.reference.calendars import DAY, in_days
from tests.reference.days import Days
from tests.reference.tables import rows_of

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


@dataclass
class Delivery:
    due: int
    moment: Any
    serves: int  # the first period whose needs it is in time for


class Source:
    """A supplier's row over the item's own values, or those values alone."""

    def __init__(self, keywords, calendar, node, row):
        self.keywords, self.node, self.row, self.terms = keywords, node, row, node.facts | row
        self.is_listed = "item" in row
        self.supplier = self.terms.get("supplier") if node.is_bought else None
        self.lead_time = 0 if node.type == "phantom" else self["lead_time"]
        self.dated, self.site = isinstance(calendar.start, date), calendar.at(node.site)
        self.shipping_site = calendar.at(node.facts.get("source", node.site))
        self.closed = [
            row for row in rows_of(keywords, "holidays") if row.get("supplier", "") == self.supplier
        ]
        own = [row for row in rows_of(keywords, "suppliers") if row["supplier"] == self.supplier]
        self.weekdays = own[0].get("delivery_days") if own else None
        self.days_in, self.release = cache(self.days_in), cache(self.release)
        self.note_first_needs({})

    def note_first_needs(self, first_need):
        """Keep the moment of the first need of each period that has one, and date deliveries anew."""
        self.first_need = first_need
        self.delivery = cache(partial(Source.delivery, self))
        self.delivery_for = cache(partial(Source.delivery_for, self))

    def __getitem__(self, term):
        return self.terms.get(term, 0)

    @property
    def step(self):
        """The smallest quantity that is a multiple, whole boxes, and whole units if the item has those."""
        box = self["purchase_factor"] if self.node.is_bought else 0
        steps = [int(step) for step in (self["multiple"], box, self.node.whole) if step]
        return math.lcm(*steps) if steps else 0

    @property
    def has_own_days(self):
        sites = (self.site, self.shipping_site) if self.dated else ()
        closed = self.closed or any("site" in holiday for site in sites for holiday in site.holidays)
        return bool(closed or self.weekdays or self["receiving_time"])

    def price(self, quantity):
        """Of one stock unit in the plan's money. The item's price breaks go with the item's price."""
        has_own = "unit_cost" in self.row
        price = self["unit_cost"] * money_factor(self.keywords, self.terms if has_own else self.node.facts)
        if (has_own and self.supplier != self.node["supplier"]) or self.node.type == "transfer":
            return price
        breaks = [row for row in rows_of(self.keywords, "prices") if row["item"] == self.node.item]
        reached = [
            (row["min_quantity"], row["unit_cost"]) for row in breaks if row["min_quantity"] <= quantity
        ]
        return max(reached)[1] * money_factor(self.keywords, self.node.facts) if reached else price

    def is_valid(self, moment):
        return self.row.get("valid_from", moment) <= moment <= self.row.get("valid_to", moment)

    def is_closed(self, day):
        return any(holiday["date"] <= day <= holiday["until"] for holiday in self.closed)

    def delivers_on(self, day):
        on_its_day = not self.weekdays or WEEKDAYS[day.weekday()] in self.weekdays
        return on_its_day and self.site.works_on(day) and not self.is_closed(day)

    def days_in(self, period):
        """The moments of the period at which it delivers."""
        if not self.dated:
            return [self.site.due(period)]
        days = [day for day in self.site.days_in(period) if day >= self.site.start]
        if period == 0 and not any(map(self.site.works_on, days)):
            days = [self.site.first_moment]
        return [day for day in days if self.delivers_on(day)]

    def usable_on(self, moment):
        """The moment at which the receiving time is over. One in periods is left to `usable_in`."""
        time = self["receiving_time"]
        if not isinstance(time, str):
            return moment
        return (
            self.site.working_days_later(moment, time) if "working" in time else moment + DAY * in_days(time)
        )

    def usable_in(self, due, moment):
        time = self["receiving_time"]
        return self.site.period(self.usable_on(moment)) if isinstance(time, str) else due + int(time)

    def serves(self, due, moment, first_need):
        """The first period whose first need a delivery is in time for. By default it is on the first day."""
        wait = 0 if isinstance(self["receiving_time"], str) else int(self["receiving_time"])
        ready = self.usable_on(moment)

        def is_in_time(period):
            if ready <= self.site.due(period):
                return ready == self.site.due(due) or self.site.period(ready) <= period
            need = first_need.get(period + wait)
            days = Days(self.site)
            return need is not None and days.of(ready) <= days.by_periods(days.of(need), -wait)

        return wait + next(filter(is_in_time, count(due)))

    def delivery(self, due, by_needs=True):
        """The period's delivery, if there is one: the last that serves as much as its first."""
        if not (days := self.days_in(due)):
            return None
        serves = self.serves(due, days[0], self.first_need if by_needs else {})
        if self.weekdays and by_needs:
            return Delivery(
                due, max(d for d in days if self.serves(due, d, self.first_need) == serves), serves
            )
        # Without delivery days, an order that is in time for a need in mid-period comes as the period opens.
        in_time = [day for day in days if self.serves(due, day, {}) <= serves]
        return Delivery(due, max(in_time, default=days[0]), serves)

    def deliveries(self, periods, by_needs=True):
        return [found for due in periods if (found := self.delivery(due, by_needs))]

    def delivery_for(self, period, periods, by_needs=True):
        """The last delivery of these periods that is in time for a need, or else the first."""
        deliveries = self.deliveries(periods, by_needs)
        in_time = [delivery for delivery in deliveries if delivery.serves <= period]
        return in_time[-1] if in_time else next(iter(deliveries), None)

    def release(self, moment):
        """A lead time before the moment. The supplier's holidays do not count towards it."""
        if not self.dated:
            return self.site.before(moment, self.lead_time)
        for _ in range(in_days(self.lead_time) if self.lead_time else 0):
            moment -= DAY
            while self.is_closed(moment) or ("working" in self.lead_time and not self.site.works_on(moment)):
                moment -= DAY
        while not self.can_release(moment):
            moment -= DAY
        return moment

    def can_release(self, moment):
        return not self.dated or (self.site.works_on(moment) and self.shipping_site.works_on(moment))

    def release_period(self, due, moment):
        """Negative for every release before the start, also for one earlier in the same week or month."""
        release = self.release(moment)
        return min(self.site.period(release), -1 if release < self.site.start else due)

    def moments(self):
        return (self.site.start + (DAY if self.dated else 1) * number for number in count())

    @property
    def first_release(self):
        return next(filter(self.can_release, self.moments()))

    @property
    def soonest(self):
        """The first moment at which it can deliver an order that is placed now."""
        delivering = (day for day in self.moments() if not self.dated or self.delivers_on(day))
        return next(day for day in delivering if self.release(day) >= self.site.start)


def money_factor(keywords, terms):
    """What a stated price of 1 comes to for one stock unit, in the plan's money."""
    rates = {row["currency"]: row["rate"] for row in rows_of(keywords, "currencies")}
    return Fraction(rates.get(terms.get("currency"), 1), terms.get("price_per", 1))


def sources_of(keywords, calendar, node):
    """The sources that may get new orders. The first is the usual one."""
    rows = [row for row in rows_of(keywords, "item_suppliers") if row["item"] == node.item and node.is_bought]
    sources = [Source(keywords, calendar, node, row) for row in rows]
    if not any(source.is_valid(calendar.start) and "valid_to" not in source.row for source in sources):
        sources.append(Source(keywords, calendar, node, {}))

    def claim(source):
        standing = not source.is_valid(calendar.start), not source.is_listed
        return *standing, source["priority"] or math.inf, -source["share"], source.price(0), source.supplier

    return sorted(sources, key=claim)


def source_named(keywords, calendar, node, supplier, moment):
    """The source of an order that names its supplier: on the item's terms, unless it has its own."""
    own = [source for source in node.sources if source.supplier == supplier]
    own.sort(key=lambda source: (not source.is_valid(moment), not source.is_listed))
    return own[0] if own else Source(keywords, calendar, node, {"supplier": supplier})


@dataclass
class Offer:
    source: Source
    delivery: Delivery | None  # None if it has none within the horizon
    is_on_time: bool
    lots: list  # the quantities that it would supply


def best_offer(offers, orders, last_moment):
    """`orders` are those that count towards the shares. `last_moment` is the end of the plan."""

    def lowest(figure):
        least = min(map(figure, offers))
        return [offer for offer in offers if figure(offer) == least]

    def arrival(offer):
        if offer.is_on_time:
            return (0,)
        return (1, max(offer.source.soonest, offer.delivery.moment)) if offer.delivery else (2,)

    def distance(taker):
        got = {
            offer.source: sum(
                order.quantity for order in orders if order.source.supplier == offer.source.supplier
            )
            for offer in offers
        }
        got[taker.source] += sum(taker.lots[:1])
        total, shares = sum(got.values()) or 1, sum(source["share"] for source in got)
        if not shares:
            return 0
        return sum((Fraction(got[source], total) - source["share"] / shares) ** 2 for source in got)

    offers = lowest(
        lambda offer: not offer.source.is_valid(offer.delivery.moment if offer.delivery else last_moment)
    )
    offers = lowest(lambda offer: not offer.source.is_listed)
    offers = lowest(arrival)
    offers = lowest(lambda offer: offer.source["priority"] or math.inf)
    offers = lowest(distance)
    offers = lowest(lambda offer: offer.source.price(sum(offer.lots[:1])))
    return lowest(lambda offer: offer.source.supplier or "")[0]
