"""The plan: each item in turn is netted, its orders are dated, and their parts are passed down."""

from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from tests.reference.buying import Delivery, Offer, best_offer, sources_of
from tests.reference.calendars import calendar_of
from tests.reference.days import Days
from tests.reference.demand import demand_of
from tests.reference.families import with_shares_apart
from tests.reference.flows import Flow, Order
from tests.reference.netting import Netting
from tests.reference.stock import enter_stock, settle_lots
from tests.reference.structure import nodes_of, parents_first
from tests.reference.successors import is_only_used_up, pass_on
from tests.reference.tables import rows_of, with_plain_tables
from tests.reference.work_in_progress import (
    due_of,
    enter_reservations,
    hold_back_allocated,
    open_order,
    source_of,
    usual_day,
)


@dataclass(eq=False)
class Plan:
    keywords: dict
    calendar: Any
    horizon: int
    nodes: dict
    wanted_later: set  # nodes with demand beyond the horizon
    as_dated: bool


def plan(keywords):
    keywords = with_shares_apart(with_plain_tables(keywords))
    calendar, nodes = calendar_of(keywords), nodes_of(keywords)
    for node in nodes.values():
        node.sources = sources_of(keywords, calendar, node)
        enter_stock(keywords, calendar, node)
    last = max(enter_flows(keywords, calendar, node) for node in nodes.values())
    last = max(last, enter_reservations(keywords, calendar, nodes))
    last = max(last, first_deliveries(calendar, nodes))
    horizon = keywords.get("horizon", last + 1)
    wanted_later, as_dated = set(), keywords.get("open_orders") == "as-dated"
    hold_back_allocated(keywords, calendar, parents_first(nodes))
    for node in nodes.values():
        settle_lots(calendar, node)
        enter_margins(keywords, calendar, node, is_only_used_up(node, nodes))
    nettings = {node: Netting(node, calendar, horizon) for node in nodes.values()}
    for node in parents_first(nodes):
        for other in (node, *(other for other, _ in node.substitutes)):
            wanted_later |= {other.key} if cut_off(other, horizon) else set()
        plan_item(nettings[node], calendar, horizon)
    for node in nodes.values():
        nettings[node].time_open_orders()  # again, now that its stock may be lent
        node.stock = nettings[node].projected_stock()
        for order in node.open_orders:
            order.needed = order.assumed if order.holds_the_position else order.needed
    return Plan(keywords, calendar, horizon, nodes, wanted_later, as_dated)


def plan_item(netting, calendar, horizon):
    node = netting.node
    for flow in node.requirements:
        flow.own_date = flow.own_date or flow.day or calendar.due(flow.period)
    place_firm_orders(node, calendar, horizon)
    if node.successor:
        pass_on(netting)
    netting.run()
    netting.time_open_orders()
    for order in node.orders:
        set_dates(order)
        explode(order, order, node, calendar)
    for order in node.open_orders:
        job = Order(order.unissued, order.assumed, "open", order.name, reservations=order.reservations)
        job.source, job.due_moment = order.source, usual_day(order.source, order.assumed)
        set_dates(job)
        explode(order, job, node, calendar)


def enter_flows(keywords, calendar, node):
    """Give the node its demand and receipts, and tell the last period that the plan must reach."""
    node.requirements, node.inflows, last = demand_of(keywords, calendar, node)
    rows = [row for row in rows_of(keywords, "receipts") if (row["item"], row.get("site")) == node.key]
    for row in sorted(rows, key=lambda row: (due_of(row), row["order"])):
        quantity, stated = row["quantity"] - row.get("received", 0), calendar.period(due_of(row))
        last = max(last, stated)
        if quantity <= 0:
            continue
        if row["status"] == "firm":
            order = Order(quantity, calendar.need_period(stated), "firm", row["order"])
            order.source = source_of(row, keywords, calendar, node)
            order.stated_moment = due_of(row) if stated == order.due else None
            node.orders.append(order)
        else:
            node.open_orders.append(open_order(row, keywords, calendar, node))
    first_free = next(filter(calendar.is_worked, count(calendar.periods_in(node["planning_fence"]))))
    first_work = calendar.period(calendar.first_moment) if rows_of(keywords, "routings") else 0
    return max(last, first_free, first_work)


def first_deliveries(calendar, nodes):
    """The last period in which a source's first delivery after all fences can be used."""
    fence = max(calendar.periods_in(node["planning_fence"]) for node in nodes.values())
    fence = next(filter(calendar.is_worked, count(fence)))
    served = [0]
    for node in nodes.values():
        named = [order.source for order in node.orders + node.open_orders if order.source]
        for source in (source for source in node.sources + named if source.has_own_days):
            served.append(next(filter(None, (source.delivery(due, False) for due in count(fence)))).serves)
    return max(served)


def enter_margins(keywords, calendar, node, is_used_up):
    if is_used_up:
        node.facts |= {"lot_rule": "lot_for_lot"} if node["method"] else {}
        for fact in ("safety_stock", "safety_time", "method", "reorder_point"):
            node.facts.pop(fact, None)
        return
    rows = [row for row in rows_of(keywords, "safety_stocks") if row["item"] == node.item]
    for row in sorted(rows, key=lambda row: row["period"]):
        node.seasons.append((calendar.need_period(calendar.period(row["period"])), row["quantity"]))


def place_firm_orders(node, calendar, horizon):
    """One without a supplier gets the best. Where the source has days of its own, it keeps its day."""
    for order in node.orders:
        offers = []
        for source in [order.source] if order.source else node.sources:
            moment = usual_day(source, order.due)
            is_on_time = source.release_period(order.due, moment) >= 0
            offers.append(Offer(source, Delivery(order.due, moment, order.due), is_on_time, [order.quantity]))
        order.source = source = best_offer(offers, [], None).source
        first = source.site.due(order.due)
        order.due_moment = max(order.stated_moment or first, first) if source.has_own_days else first
        order.serves = source.usable_in(order.due, order.due_moment)


def cut_off(node, horizon):
    """Leave out what lies beyond the horizon, and tell whether any did."""
    periods = [
        *(flow.period for flow in node.requirements if flow.quantity or flow.reference),
        *(order.due for order in node.orders),
    ]
    for order in node.orders:
        for reserved in order.reservations if order.due >= horizon else ():
            period = order.due if reserved.period is None else reserved.period
            reserved.part.requirements.append(Flow(period, reserved.quantity, rank=(4,), day=reserved.day))
    node.requirements = [flow for flow in node.requirements if flow.period < horizon and flow.quantity]
    node.inflows = [flow for flow in node.inflows if flow.period < horizon]
    node.orders = [order for order in node.orders if order.due < horizon]
    return any(period >= horizon for period in periods)


def set_dates(order):
    source = order.source
    order.release_moment = max(source.release(order.due_moment), source.first_release)
    order.ideal_release = source.release_period(order.due, order.due_moment)


def explode(order, job, node, calendar):
    """Pass down an order's parts and by-products. `job` has its dates, and the quantity that draws parts."""
    rank, moment = (3, job.ideal_release, node.level, *node.key, job.due), job.valid_on or job.release_moment
    for line, part in zip(node.lines, node.parts, strict=True):
        if not line.get("valid_from", moment) <= moment <= line.get("valid_to", moment):
            continue
        use = line["use"] * (1 + line.get("scrap", 0))
        if line.get("kind") == "byproduct":
            part.inflows.append(Flow(job.due, getattr(order, "to_come", job.quantity) * use, order))
        elif job.quantity and not job.reservations:
            offset = min(offset_periods(line, job, calendar), job.due - job.ideal_release)
            period = calendar.need_period(job.ideal_release + offset)
            fixed = 0 if getattr(order, "has_drawn", False) else line.get("fixed_qty", 0)
            flow = Flow(period, job.quantity * use + fixed, order, rank=rank, offset=offset, valid_on=moment)
            flow.own_date = max(part_date(line, job, moment, calendar), calendar.due(period))
            if order is not job and line.get("offset"):
                flow.own_date = calendar.due(period)
            flow.is_for_a_parent = node.type != "transfer"
            part.requirements.append(replace(flow, job=job, line_offset=line.get("offset", 0), fixed=fixed))
    for reserved in job.reservations:
        period = calendar.need_period(job.release) if reserved.period is None else reserved.period
        offset = 0 if reserved.period is None else max(0, min(period, job.due) - job.ideal_release)
        flow = Flow(period, reserved.quantity, order, rank=rank, offset=offset, valid_on=moment)
        flow.own_date, flow.is_for_a_parent = reserved.day or job.release_moment, node.type != "transfer"
        reserved.part.requirements.append(replace(flow, job=job, day=reserved.day))


def part_date(line, job, release, calendar):
    days = Days(calendar)
    return min(days.moment(days.later(days.of(release), line.get("offset", 0))), job.due_moment)


def offset_periods(line, order, calendar):
    offset = line.get("offset", 0)
    if not isinstance(offset, str):
        return int(offset)
    day = calendar.working_days_later(order.source.release(order.due_moment), offset)
    return calendar.period(day) - order.ideal_release
