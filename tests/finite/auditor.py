"""An auditor of finite plans. It knows the input and the plan's tables, and imports nothing from `mrp`.

It hands the plan's orders and deliveries to the reference MRP, which works out what they draw, what expires
and which hours they take. `faults` then says what keeps the plan from being carried out.
"""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pandas as pd

from tests.reference import load, planning
from tests.reference.calendars import calendar_of
from tests.reference.flows import Flow, Order, in_period
from tests.reference.netting import Netting
from tests.reference.tables import rows_of, with_plain_tables

TOLERANCE = 1e-5


def faults(keywords, plan):
    """Sentences about all that is wrong with the plan of the plant that `keywords` describe."""
    horizon = int(plan.summary.set_index("measure")["value"]["horizon"])
    orders = [row for row in _rows(plan.orders) if row["status"] == "planned"]
    whole = Replay(keywords, horizon, orders, _rows(plan.deliveries))
    given = Replay(keywords, horizon, [], [])  # what the firm and open orders do alone
    return [
        *_wrong_orders(whole),
        *_wrong_deliveries(whole),
        *_shortages(whole, given),
        *_overloads(whole, given, plan),
    ]


def _rows(frame):
    def plain(cell):
        if isinstance(cell, float):
            return Fraction(cell).limit_denominator(10**9)
        return cell.date() if isinstance(cell, pd.Timestamp) else cell

    return [
        {name: plain(cell) for name, cell in row.items() if not pd.isna(cell)}
        for row in frame.to_dict("records")
    ]


class _WithoutNewOrders(Netting):
    def order(self):
        if self.node.type == "phantom":
            super().order()

    def first_served(self):
        """As in a finite plan, no order is released before the start."""
        served = [
            delivery.serves
            for source in self.node.sources
            for delivery in source.deliveries(self.periods[self.fence :])
            if source.release_period(delivery.due, delivery.moment) >= 0
        ]
        return min(served, default=len(self.periods))


class Replay:
    """The reference's plan with just these planned orders and deliveries."""

    def __init__(self, keywords, horizon, orders, deliveries):
        self.keywords = keywords = with_plain_tables(keywords) | {"open_orders": "as-dated"}
        self.calendar, self.nodes = calendar, nodes = calendar_of(keywords), planning.nodes_of(keywords)
        self.horizon, self.demand, self.usable, self.planned = horizon, Counter(), {}, []
        self.deliveries = deliveries
        for node in nodes.values():
            node.sources = planning.sources_of(keywords, calendar, node)
            planning.enter_stock(keywords, calendar, node)
            planning.enter_flows(keywords, calendar, node)
            self._deliver(node, [row for row in deliveries if _key(row) == node.key])
        planning.enter_reservations(keywords, calendar, nodes)
        in_order = planning.parents_first(nodes)
        planning.hold_back_allocated(keywords, calendar, in_order)
        for node in in_order:
            planning.settle_lots(calendar, node)
            planning.enter_margins(keywords, calendar, node, planning.is_only_used_up(node, nodes))
        nettings = {node: _WithoutNewOrders(node, calendar, horizon) for node in in_order}
        for node in in_order:
            for other in (node, *(other for other, _ in node.substitutes)):
                planning.cut_off(other, horizon)
            planning.plan_item(nettings[node], calendar, horizon)
            for row in orders:
                if _key(row) == node.key:
                    self._release(node, row)
        self.usable = {node.key: self._usable_stock(nettings[node]) for node in in_order}

    def index(self, period):
        """The number from 0 of a period of the tables."""
        return int(period) - (self.calendar.start if isinstance(self.calendar.start, int) else 1)

    def _deliver(self, node, deliveries):
        """Put the deliveries in the place of the node's demand."""
        wanted, node.requirements = {}, []
        for flow in planning.demand_of(self.keywords, self.calendar, node)[0]:
            if flow.period < self.horizon:
                self.demand[_demand(node.key, flow.kind, flow.reference)] += flow.quantity
                wanted.setdefault((flow.reference, flow.period), flow)
        for row in deliveries:
            if "delivery_period" in row:
                period = self.calendar.need_period(self.index(row["delivery_period"]))
                flow = wanted.get((row["reference"], period), Flow(period, 0, reference=row["reference"]))
                node.requirements.append(replace(flow, quantity=Fraction(row["quantity"])))

    def _release(self, node, row):
        order = Order(Fraction(row["quantity"]), self.index(row["due_period"]))
        order.due_moment = row.get("due_date", row["due_period"])
        order.release_moment = row.get("release_date", row["release_period"])
        order.ideal_release = self.index(row["release_period"])
        own = [source for source in node.sources if source.supplier == row.get("supplier")] or node.sources
        order.source = min(
            own, key=lambda source: (not source.is_valid(order.due_moment), not source.is_listed)
        )
        order.serves = order.source.serves(order.due, order.due_moment, order.source.first_need)
        node.orders.append(order)
        self.planned.append((node, order))
        planning.explode(order, order, node, self.calendar)

    def _usable_stock(self, netting):
        """What is left at the end of each period, without what is within its receiving time."""
        node, lost, stock, level = netting.node, netting.losses(), [], netting.node.available
        for period in range(self.horizon):
            level += in_period([*node.inflows, *node.borrowed, *node.lots], period)
            level += sum(order.quantity for order in node.open_orders if order.as_promised == period)
            level += sum(order.quantity * node["yield"] for order in node.orders if order.serves == period)
            level -= in_period([*node.requirements, *node.lent], period) + lost[period]
            stock.append(level)
        return stock

    def drawn_by(self, key, period):
        return sum(flow.quantity for flow in self.nodes[key].requirements if flow.period <= period)

    def most_hours(self, resource, period):
        """The capacity and the overtime. Overtime shrinks with the working days, as the capacity does."""
        rows = [row for row in rows_of(self.keywords, "resources") if "period" not in row]
        overtime = [row | {"capacity": row.get("overtime_hours", 0)} for row in rows]
        on_overtime = replace(self.as_plan(), keywords=self.keywords | {"resources": overtime})
        return load.capacity(self.as_plan(), resource, period) + load.capacity(on_overtime, resource, period)

    def as_plan(self):
        return planning.Plan(self.keywords, self.calendar, self.horizon, self.nodes, set(), True)


def _key(row):
    return row["item"], row.get("site")


def _demand(key, kind, reference):
    """An item's forecasts count as one, since it does not matter which of a period's the orders use up."""
    return key if kind == "forecast" else reference


def _wrong_orders(replay):
    calendar = replay.calendar
    for node, order in replay.planned:
        source, name = order.source, f"The order for {float(order.quantity)} {node.key} in {order.due}"
        if order.ideal_release < 0 or order.release_moment < calendar.start:
            yield f"start: {name} is released before the start."
        usual = source.release(order.due_moment)
        if order.release_moment > usual or (
            order.release_moment < usual and not _is_long(replay, node, source)
        ):
            yield f"lead time: {name} does not take its lead time."
        if order.due < calendar.periods_in(node["planning_fence"]):
            yield f"fence: {name} is within the fence."
        if source.dated and not (
            source.delivers_on(order.due_moment) and source.can_release(order.release_moment)
        ):
            yield f"calendar: {name} is released or due on a day off."
        if not source.is_valid(order.due_moment):
            yield f"contract: {name} is outside its supplier's dates."
        yield from _wrong_size(node, order, name)


def _wrong_size(node, order, name):
    source = order.source
    if order.quantity < source["min_lot"] - TOLERANCE or order.quantity <= 0:
        yield f"min_lot: {name} is too small."
    if source["max_lot"] and order.quantity > source["max_lot"] + TOLERANCE:
        yield f"max_lot: {name} is too large."
    for step in filter(None, (source.step, _fixed_size(node, source))):
        if abs(order.quantity - round(order.quantity / step) * step) > TOLERANCE:
            yield f"multiple: {name} is no multiple of {step}."


def _fixed_size(node, source):
    """The fixed lot size, unless the other limits change it. Otherwise 0."""
    size = node["lot_size"] if node["lot_rule"] in (0, "fixed") and not node["method"] else 0
    is_changed = source["min_lot"] > size or source["max_lot"] or (source.step and size % source.step)
    return 0 if is_changed else size


def _is_long(replay, node, source):
    """Whether the smallest lot takes more than a period's usual hours on some resource."""
    size = node["lot_size"] if node["lot_rule"] in (0, "fixed") or node["method"] else 0
    smallest = max(source["min_lot"], size) + source.step
    return any(
        step["setup_hours"] + smallest * step["unit_hours"] > row["capacity"] + row.get("overtime_hours", 0)
        for user, step in load.steps(replay.as_plan())
        for row in rows_of(replay.keywords, "resources")
        if user is node and row["resource"] == step["resource"] and "period" not in row
    )


def _wrong_deliveries(replay):
    left = replay.demand.copy()
    for row in replay.deliveries:
        left[_demand(_key(row), row["kind"], row["reference"])] -= row["quantity"]
        late = row.get("delivery_period", float("inf")) - row["due_period"]
        if late < 0:
            yield f"early: {row['reference']} is delivered before it is due."
        is_overdue = replay.index(row["due_period"]) < 0
        if late > 0 and not is_overdue and not row.keys() & {"limiting_item", "limiting_resource"}:
            yield f"cause: {row['reference']} is late without a cause."
    for reference, quantity in left.items():
        if abs(quantity) > TOLERANCE:
            yield f"sum: The parts of {reference} miss its quantity by {float(quantity)}."


def _shortages(whole, given):
    """Stock may be short only while nothing but firm and open orders has drawn on it."""
    for key, stock in whole.usable.items():
        for period, level in enumerate(stock):
            if level < -TOLERANCE and whole.drawn_by(key, period) > given.drawn_by(key, period) + TOLERANCE:
                yield f"stock: {key} has {float(level)} in {period}."
                break


def _overloads(whole, given, plan):
    """A resource may be overloaded only by firm and open orders, and then an action says so."""
    of_given, actions = load.hours(given.as_plan()), _rows(plan.actions)
    reported = " ".join(row["message"] for row in actions if row["action"] == "overload")
    for (resource, period), hours in load.hours(whole.as_plan()).items():
        if hours > whole.most_hours(resource, period) + TOLERANCE:
            if hours > of_given[resource, period] + TOLERANCE:
                yield f"hours: {resource} has {float(hours)} hours in {period}."
            elif resource not in reported:
                yield f"action: No action tells of the overload of {resource} in {period}."
