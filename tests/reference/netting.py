"""One item's netting: stock, open orders as promised, substitutes, open orders pulled in, and new orders."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction

from tests.reference.buying import Offer, best_offer
from tests.reference.calendars import DAY
from tests.reference.costs import holding_cost
from tests.reference.flows import Flow, Order, in_period
from tests.reference.lots import Sizer, reorder_quantity, within_limits
from tests.reference.stock import Lot, losses, receipt, safety_stock


class Netting:
    def __init__(self, node, calendar, horizon):
        self.node, self.calendar, self.periods = node, calendar, range(horizon)
        self.fence = calendar.periods_in(node["planning_fence"])
        self.lost, self.reviewed = Counter(), []
        self.by_point = node["method"] == "reorder_point"
        # With these, it matters to later periods when an open order comes.
        self.follows_open_orders = self.by_point or 0 < node["shelf_life"] <= horizon

    def run(self):
        self.note_first_needs()
        for order in self.node.orders:  # a firm order on the day of a planned one serves the same needs
            planned = order.source.delivery(order.due)
            if planned and planned.moment == order.stated_moment:
                order.serves = planned.serves
        self.lost = self.losses(self.first_served())
        self.borrow()
        self.order()

    def note_first_needs(self):
        """A period's needs are wanted at the moment of its first. Margins are wanted as it opens."""
        node, first = self.node, {}
        for flow in sorted(node.requirements, key=lambda flow: flow.own_date):
            last_day = self.calendar.first_day(flow.period + 1) - (DAY if node.sources[0].dated else 1)
            first.setdefault(flow.period, min(flow.own_date, last_day))
        for period in self.periods:
            before = safety_stock(node, period - 1) if period else node.available
            in_whole_periods = node["safety_time"] or self.by_point or self.calendar.bucket == "day"
            if in_whole_periods or safety_stock(node, period) > before:
                first.pop(period, None)
        for source in node.sources + [order.source for order in node.orders]:
            source.note_first_needs(first)

    def first_served(self):
        """The first period that a new order can serve."""
        free = self.periods[self.fence :]
        deliveries = [delivery for source in self.node.sources for delivery in source.deliveries(free)]
        return min((delivery.serves for delivery in deliveries), default=len(self.periods))

    def losses(self, forgiven_from=math.inf):
        node = self.node
        receipts = [receipt(node, flow.quantity, flow.period, flow.period) for flow in node.inflows]
        receipts += [receipt(node, o.quantity * node["yield"], o.due, o.serves) for o in node.orders]
        receipts += [receipt(node, o.quantity, o.assumed, o.comes) for o in node.open_orders]
        receipts += [Lot(flow.quantity, flow.period) for flow in node.borrowed]
        return losses(node, self.calendar, receipts, len(self.periods), forgiven_from)

    def looks_needed_in(self, period):
        if not self.node["safety_time"]:
            return period
        return self.calendar.need_period(self.calendar.period_before(period, self.node["safety_time"]))

    def need_by(self, period):
        """The safety stock, and the requirements and losses so far, which count a safety time early."""
        needs = [*((flow.period, flow.quantity) for flow in self.node.requirements), *self.lost.items()]
        by_then = (quantity for when, quantity in needs if self.looks_needed_in(when) <= period)
        return safety_stock(self.node, period) + sum(by_then)

    def supply(self, period, open_orders, new_until):
        """All that has come by the end of the period, with just these open orders."""
        node = self.node
        supply = sum(flow.quantity for flow in node.inflows + node.borrowed if flow.period <= period)
        supply += sum(lot.quantity for lot in node.lots if 0 <= lot.period <= period)
        supply += sum(order.quantity for order in open_orders)
        for order in node.orders:
            if order.serves <= (period if order.status == "firm" else min(period, new_until)):
                supply += order.quantity * node["yield"]
        return kept_stock(node) + supply

    def balance(self, period, open_orders, new_until):
        """Stock above the safety stock at the end of the period."""
        return self.supply(period, open_orders, new_until) - self.need_by(period)

    def promised_by(self, period):
        return [order for order in self.node.open_orders if order.as_promised <= period]

    def shortage(self, period):
        return max(0, -self.stock_in_reach(period))

    def stock_in_reach(self, period):
        in_reach = [order for order in self.node.open_orders if order.soonest <= period]
        return self.balance(period, in_reach, period)

    def time_open_orders(self):
        """Each is needed where stock runs short without it, and without the new orders in its reach."""
        in_turn = sorted(self.node.open_orders, key=lambda order: order.soonest)
        for number, order in enumerate([] if self.follows_open_orders else in_turn):
            earlier, periods = in_turn[:number], self.periods[order.soonest :]
            short = (period for period in periods if self.balance(period, earlier, order.soonest - 1) < 0)
            order.is_needed_in(next(short, None), self.periods)

    def pull_in(self, period):
        """Note the open orders without which, and those after them, this period would be short."""
        in_turn = sorted(self.node.open_orders, key=lambda order: order.soonest)
        for number, order in enumerate(in_turn):
            is_fresh = period < self.leaves(order.promised)
            is_at_hand = order.needed is None and order.soonest <= period and is_fresh
            if is_at_hand and self.balance(period, in_turn[:number], period) < 0:
                order.is_needed_in(period, self.periods)

    def leaves(self, due):
        """The period from which a receipt no longer counts. That is a safety time before it expires."""
        expires = due + int(self.node["shelf_life"])
        return self.looks_needed_in(expires) if due < expires < len(self.periods) else math.inf

    def spare_stock(self):
        """The stock that the item never needs, if its open orders come as promised, and that keeps."""
        node, spare = self.node, []
        expiring = [lot for lot in node.lots if lot.period < 0 and lot.leaves <= len(self.periods)]
        stock = kept_stock(node) - sum(lot.quantity for lot in expiring)
        for period in self.periods:
            arriving = sum(order.quantity for order in self.promised_by(period))
            for_the_point = max(0, node["reorder_point"] + self.by_point - safety_stock(node, period))
            spare.append(stock + arriving - self.need_by(period) - for_the_point)
        return max(0, min(stock, *spare))

    def borrow(self):
        for period in self.periods:
            for other, ratio in self.node.substitutes:
                short = max(0, -self.balance(period, self.promised_by(period), period))
                spare = Netting(other, self.calendar, len(self.periods)).spare_stock() / ratio if short else 0
                taken = min(math.ceil(short), math.floor(spare)) if self.node.whole else min(short, spare)
                if taken:
                    self.node.borrowed.append(Flow(period, taken))
                    other.lent.append(Flow(period, taken * ratio))

    def order(self):
        node, first = self.node, self.first_served()
        mean = Fraction(sum(flow.quantity for flow in node.requirements), len(self.periods))
        sizer = Sizer(node, holding_cost(node, self.calendar), mean)
        net = [0] * first + self.needs_from(first)
        # By how much each period's balance lies above the lowest so far, before any new order.
        recovered = [self.stock_in_reach(period) + sum(net[: period + 1]) for period in self.periods]
        for period in self.periods:
            if self.follows_open_orders:
                self.lost = self.losses(max(first, period))
            deliveries = [source.delivery_for(period, self.periods) for source in node.sources]
            has_come = all(delivery and delivery.due < period for delivery in deliveries)  # a shortage order
            if self.by_point and not has_come:
                self.review(period)
            if self.follows_open_orders:
                self.pull_in(period)
            if period >= first and node.type == "phantom":
                node.orders += self.passed_on(period) if self.shortage(period) else []
            elif period >= first:
                short = self.shortage(period)
                needs = [short or recovered[period] - self.stock_in_reach(period), *net[period + 1 :]]
                by_the_next_delivery = self.at_deliveries(needs, period, node.sources)[0]
                if short or by_the_next_delivery > max(needs[0], 0):
                    only_replaces = not self.at_deliveries(net[first:], first, node.sources)[period - first]
                    self.cover(period, needs, sizer, only_replaces)
            if self.by_point and has_come:
                self.review(period)
        self.join_reviewed_orders()

    def join_reviewed_orders(self):
        """What several reviews order for one delivery is one order, unless that passes the largest lot."""
        by_delivery = defaultdict(list)
        for order in self.reviewed:
            by_delivery[order.source, order.due].append(order)
        for (source, _), orders in by_delivery.items():
            lots = within_limits(sum(order.quantity for order in orders), source)
            if len(lots) > 1:
                continue
            first = self.node.orders.index(orders[0])
            self.node.orders = [order for order in self.node.orders if order not in orders]
            self.node.orders[first:first] = [replace(orders[0], quantity=lot) for lot in lots]

    def cover(self, period, needs, sizer, only_replaces):
        """Order for a period that is short before the next delivery. `needs` start there."""
        node, life = self.node, int(self.node["shelf_life"])
        is_fresh = tuple(due for due in self.periods[self.fence :] if self.leaves(due) > period)
        sizer.span = self.calendar.periods_in(node["lot_periods"], period)
        sizer.longest = max(1, life - self.shortest_wait()) if life else math.inf
        moved = self.at_deliveries(needs, period, node.sources)
        weighs_needs = sizer.rule in ("silver_meal", "part_period", "wagner_whitin")
        is_plain = self.by_point or (only_replaces and weighs_needs)
        proposed = sizer.lot_for_lot(moved) if is_plain else sizer.proposal(moved)
        wanted = {}
        for source in node.sources:
            delivery = source.delivery_for(period, is_fresh)
            quantity = max(proposed, sizer.lot_for_lot(self.at_deliveries(needs, period, [source])))
            if delivery and 0 < life <= len(self.periods):
                fresh = sizer.covering(needs, min(self.leaves(delivery.due) - period, len(needs)))
                beyond_the_horizon = max(0, delivery.due + life - len(self.periods)) * sizer.mean
                quantity = min(quantity, fresh + beyond_the_horizon / node["yield"])
            if delivery and period < delivery.serves < len(self.periods):
                quantity = 0  # it is ordered then, if other supply still leaves a shortage
            is_on_time = bool(delivery) and delivery.serves <= period
            is_on_time = is_on_time and source.release_period(delivery.due, delivery.moment) >= 0
            wanted[source] = delivery, is_on_time, quantity if self.by_point else sizer.in_lot_sizes(quantity)
        for order in self.place(wanted, period):
            order.serves = min(order.serves, period)  # if it is late, the need waits for it

    def shortest_wait(self):
        """The fewest periods from a receipt to the first need that it is meant for."""
        deliveries = self.node.sources[0].deliveries(self.periods)
        receiving = min((delivery.serves - delivery.due for delivery in deliveries), default=0)
        return receiving + self.calendar.whole_periods(self.node["safety_time"])

    def at_deliveries(self, needs, first, sources):
        """Move each need back to the first period that gets the same delivery, from each of the sources."""
        moved, head = [0] * len(needs), 0
        for number, need in enumerate(needs):
            if any(
                source.delivery_for(first + number, self.periods)
                != source.delivery_for(first + head, self.periods)
                for source in sources
            ):
                head = number
            moved[head] += need
        return moved

    def place(self, wanted, period):
        """Give the lots to the best sources. `wanted` has each one's delivery, timeliness and quantity."""
        node, placed, before = self.node, 0, len(self.node.orders)
        shares_out = any(source["share"] for source in node.sources)
        while True:
            offers = [
                Offer(source, delivery, is_on_time, within_limits(quantity - placed, source))
                for source, (delivery, is_on_time, quantity) in wanted.items()
            ]
            so_far = [
                order for order in node.orders if order.status != "firm" or self.counts_from(order) <= period
            ]
            best = best_offer(offers, so_far, self.calendar.due(self.periods[-1]))
            lots = best.lots[: 1 if shares_out else None] if best.delivery else []
            due = best.delivery
            node.orders += [
                Order(lot, due.due, source=best.source, due_moment=due.moment, serves=due.serves)
                for lot in lots
            ]
            placed += sum(lots)
            if not lots or placed >= wanted[best.source][2]:
                return node.orders[before:]

    def counts_from(self, firm_order):
        return firm_order.due if self.by_point else firm_order.serves

    def review(self, period):
        """Release an order if the position is at or below the reorder point."""
        node, wanted = self.node, {}
        for source in node.sources:
            deliveries = source.deliveries(self.periods)
            delivery = next((d for d in deliveries if source.release_period(d.due, d.moment) >= period), None)
            until = delivery.due if delivery else len(self.periods)
            position = self.position(period, until)
            if source is node.sources[0]:
                self.note_open_orders_that_hold(position, until)
            is_wanted = position <= node["reorder_point"] and until >= self.fence and delivery
            wanted[source] = delivery, True, reorder_quantity(source, position) if is_wanted else 0
        self.reviewed += self.place(wanted, period)

    def position(self, period, until):
        """The stock as the period opens, and all that is due up to the period `until`."""
        node, until = self.node, min(until, self.periods[-1])
        stock = kept_stock(node) - sum(
            lost for when, lost in self.lost.items() if self.looks_needed_in(when) <= period
        )
        stock += sum(flow.quantity for flow in node.inflows + node.borrowed if flow.period < period)
        stock -= sum(flow.quantity for flow in node.requirements if flow.period < period)
        stock += sum(lot.quantity for lot in node.lots if 0 <= lot.period <= until)
        stock += sum(order.quantity for order in node.open_orders if order.assumed <= until)
        coming = [order for order in node.orders if order.due <= until or order.status != "firm"]
        return stock + sum(order.quantity * node["yield"] for order in coming)

    def note_open_orders_that_hold(self, position, until):
        counted = [order for order in self.node.open_orders if order.assumed <= until]
        for order in sorted(counted, key=lambda order: order.soonest)[::-1]:
            position -= order.quantity
            order.holds_the_position |= position <= self.node["reorder_point"]

    def passed_on(self, period):
        """A phantom's shortage is that of the parents that are released last, and it keeps their dates."""
        short, flows, source = self.shortage(period), [], self.node.sources[0]
        if depends_on_the_parent(self.node):
            wanted = Counter()
            for need in self.node.requirements:
                if need.period == period and need.valid_on is not None:
                    wanted[need.valid_on, need.order] += need.quantity
            for moment, parent in sorted(wanted, key=lambda key: key[0], reverse=True):
                flows.insert(0, Order(min(short, wanted[moment, parent]), period, valid_on=moment))
                short -= flows[0].quantity
        flows = [flow for flow in [Order(short, period), *flows] if flow.quantity]
        delivery = source.delivery_for(period, self.periods)
        for flow in flows:
            flow.source, flow.due, flow.due_moment, flow.serves = (
                source,
                delivery.due,
                delivery.moment,
                period,
            )
        return flows

    def needs_from(self, first):
        """What each period adds to the deepest shortage so far."""
        needs = []
        for period in self.periods[first:]:
            needs.append(max(0, self.shortage(period) - sum(needs)))
        return needs

    def projected_stock(self):
        for order in self.node.orders:
            order.serves = order.serves if order.status == "firm" else order.source.delivery(order.due).serves
        node, stock, lost = self.node, [], self.losses()
        level = node.available
        for period in self.periods:
            level += in_period([*node.inflows, *node.borrowed, *node.lots], period)
            level += sum(order.quantity for order in node.open_orders if order.assumed == period)
            level += sum(order.quantity * node["yield"] for order in node.orders if order.due == period)
            level -= in_period([*node.requirements, *node.lent], period) + lost[period]
            stock.append(level)
        return stock


def depends_on_the_parent(phantom):
    below = [part for part in phantom.parts if part.type == "phantom"]
    by_order = [line.keys() & {"valid_from", "valid_to", "fixed_qty"} for line in phantom.lines]
    return any(by_order) or any(map(depends_on_the_parent, below))


def kept_stock(node):
    """What a substitute gives away is set aside from the start."""
    return node.available - sum(flow.quantity for flow in node.lent)
