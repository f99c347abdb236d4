"""When each order and demand can really be there, and how much of it by each day."""

import math
from collections import Counter, defaultdict
from functools import cache

from tests.reference.days import NEVER
from tests.reference.flows import OpenOrder
from tests.reference.pegging import Pegging, order_behind
from tests.reference.structure import parents_first


def lateness_of(plan):
    """None if an order waits for its own by-product, and so never settles."""
    pegging = Pegging(plan)
    arrival = dict(pegging.unhindered)
    for _ in range(2 * max(node.level for node in plan.nodes.values()) + 2):
        before, pegs = dict(arrival), {}
        for node in reversed(parents_first(plan.nodes)):
            pegs[node] = pegging.pegs(node, arrival)
            for peg in pegs[node]:
                if peg.is_late and (parent := peg.need.flow.order):
                    arrival[parent] = max(arrival[parent], done_on(pegging, peg.need, peg.ready))
        if arrival == before:
            return Lateness(pegging, arrival, pegs)
    return None


def done_on(pegging, need, ready):
    """The day on which a parent is finished, if this part is there on the day `ready`."""
    if ready == NEVER:
        return NEVER
    days, flow = pegging.days, need.flow
    if flow.day is None:
        start = days.earlier(ready, flow.line_offset)
    else:  # a reservation with a date of its own
        release = days.of(flow.job.release_moment)
        start = next(days.worked(ready - (max(0, need.day - release) if days.dated else flow.offset)))
    return max(ready, days.arrival(start, flow.order.source.lead_time))


class Lateness:
    def __init__(self, pegging, arrival, pegs):
        self.pegging, self.days, self.arrival, self.pegs = pegging, pegging.days, arrival, pegs
        self.pegs_of, self.parts_of, self.node_of = defaultdict(list), defaultdict(list), {}
        for node, own in pegs.items():
            for peg in own:
                self.pegs_of[peg.need].append(peg)
                self.node_of[peg] = node
        for need in self.pegs_of:
            if need and need.flow.order:
                self.parts_of[need.flow.order].append(need)
        self.demands = [need for need in self.pegs_of if need and need.flow.kind]
        self.share_built = cache(self.share_built)

    def is_overdue(self, need):
        return need.flow.kind != "forecast" and need.flow.day < self.days.calendar.start

    def earliest(self, need):
        """The day on which all of a demand is there."""
        return self.delivery_day(need, max(peg.ready for peg in self.pegs_of[need]))

    def delivery_day(self, need, ready):
        waits = ready > need.day or self.is_overdue(need)
        return max(ready, need.day) if waits else self.days.of(need.flow.day)

    def needed_sooner(self, order):
        """Whether something needs an open order earlier in the period for which it is promised."""
        return any(
            peg.is_late and peg.need.period == order.needed and peg.need.day < self.pegging.unhindered[order]
            for peg in self.pegs[self.pegging.owner[order]]
            if order_behind(peg.supply) is order
        )

    def expected_stock(self, node):
        stock = list(node.stock)
        receipts = [(supply, good) for supply, good in self.pegging.supplies[node] if order_behind(supply)]
        for supply, good in receipts:
            order = order_behind(supply)
            if self.arrival[order] > self.pegging.due_day(order):
                due = order.assumed if isinstance(order, OpenOrder) else order.due
                for period in range(due, min(self.days.period(self.arrival[order]), len(stock))):
                    stock[period] -= good
        return stock

    def deliveries(self, need):
        """The quantity that goes out on each day, found by asking day after day how much is there."""
        last = max(day for day in [need.day, *self.arrival.values(), *self.ready_days(need)] if day != NEVER)
        if NEVER in self.ready_days(need):  # an order that is never complete may still deliver a part
            last = self.after_all_levels(last)
        parts, so_far = Counter(), 0
        for day in range(need.day, last + 1):
            if so_far < need.flow.quantity and (more := self.there_by(need, day) - so_far):
                parts[self.delivery_day(need, day)] += more
                so_far += more
        parts[NEVER] += need.flow.quantity - so_far
        return parts

    def after_all_levels(self, day):
        """A day by which a part that comes on `day` has gone through every level above it."""
        nodes = self.pegging.plan.nodes.values()
        for _ in range(max(node.level for node in nodes)):
            day = max(
                self.days.arrival(next(self.days.worked(day)), source.lead_time)
                for node in nodes
                for source in node.sources
            )
        return day

    def ready_days(self, need):
        return [peg.ready for peg in self.pegs_of[need]]

    def there_by(self, need, day):
        return sum(self.share_there(peg, day) for peg in self.pegs_of[need])

    def share_there(self, peg, day):
        order = order_behind(peg.supply) if peg.supply else None
        if peg.ready <= day or not order:
            return peg.quantity if peg.ready <= day else 0
        rivals = [
            other
            for other in self.pegs[self.node_of[peg]]
            if other.supply and order_behind(other.supply) is order
        ]
        rivals.sort(key=lambda other: (not other.need, other.need and other.need.period + other.need.slack))
        ahead = sum(other.quantity for other in rivals[: rivals.index(peg)])
        built = self.share_built(order, day) * sum(other.quantity for other in rivals)
        return max(0, min(peg.quantity, built - ahead))

    def share_built(self, order, day):
        """The share of an order that is finished by a day: that of its scarcest part, in whole units."""
        if day < self.pegging.unhindered[order]:
            return 0
        share, node = 1, self.pegging.owner[order]
        for part in self.parts_of[order]:
            for_units = self.there_by(part, self.last_day_for(part, day)) - part.flow.fixed
            share = min(share, max(for_units, 0) / (part.flow.quantity - part.flow.fixed))
        good = order.quantity * (1 if isinstance(order, OpenOrder) else node["yield"])
        return math.floor(share * good) / good if node.whole and share < 1 else share

    def last_day_for(self, part, day):
        """The last day on which a part may come, for its parent to be finished by `day`."""
        while_in_time = (
            ready for ready in range(day, part.day, -1) if done_on(self.pegging, part, ready) <= day
        )
        return next(while_in_time, part.day)
