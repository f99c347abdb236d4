"""Orders under way: how soon each can come, what it still owes, and what that does to allocated stock."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from tests.reference.buying import source_named
from tests.reference.flows import Flow, OpenOrder
from tests.reference.tables import rows_of


@dataclass
class Reservation:
    part: Any  # a node
    quantity: Any
    period: int | None
    day: Any


def due_of(row):
    return row.get("confirmed", row["period"])


def issued_of(row, blank):
    issued = row.get("issued", blank)
    return {"all": row["quantity"], "none": 0}.get(issued, issued)


def open_order(row, keywords, calendar, node):
    received, due = row.get("received", 0), due_of(row)
    to_come, promised = row["quantity"] - received, max(calendar.period(due), 0)
    order = OpenOrder(row["order"], to_come * row.get("yield", 1), promised, due < calendar.start)
    order.own_date, order.begun, order.to_come = due, received > 0, to_come
    order.unissued = max(0, row["quantity"] - max(received, issued_of(row, keywords.get("issued", "all"))))
    order.has_drawn = order.unissued < row["quantity"]
    limit = node.facts.get("expedite_limit", keywords.get("expedite_limit", promised))
    order.earliest = promised if keywords.get("open_orders") == "as-dated" else max(0, promised - int(limit))
    order.source = source = source_of(row, keywords, calendar, node) or node.sources[0]
    order.as_promised = source.usable_in(promised, max(due, source.site.due(promised)))
    order.soonest = order.earliest
    if source.has_own_days:
        sooner = source.deliveries(range(order.earliest, promised), by_needs=False)
        order.soonest = min([order.as_promised, *(delivery.serves for delivery in sooner)])
    return order


def source_of(row, keywords, calendar, node):
    is_named = "supplier" in row and node.is_bought
    return source_named(keywords, calendar, node, row["supplier"], due_of(row)) if is_named else None


def enter_reservations(keywords, calendar, nodes):
    """Give each to its order, or else make it a requirement. Tell the last period that they name."""
    orders = {
        order.name: (node, order) for node in nodes.values() for order in node.orders + node.open_orders
    }
    last = 0
    for row in rows_of(keywords, "reservations"):
        part, left = nodes[row["item"], row.get("site")], max(0, row["quantity"] - issued_of(row, 0))
        period = calendar.need_period(calendar.period(row["period"])) if "period" in row else None
        last = max(last, calendar.period(row.get("period", calendar.start)))
        part.reserved += left
        if row.get("order") in orders:
            node, order = orders[row["order"]]
            order.reservations.append(Reservation(part, left, period, row.get("period")))
            node.reserved_parts += [part] if left else []
        else:
            part.has_demand |= left > 0
            part.requirements.append(Flow(period or 0, left, rank=(4,), day=row.get("period")))
    return last


def hold_back_allocated(keywords, calendar, nodes_in_order):
    """Allocated stock counts as far as it exceeds what is reserved, or owed by orders as promised."""
    owed = Counter()
    for node in nodes_in_order:
        owed[node] += node.reserved
        listed = keywords.get("allocations") == "listed"
        node.held_back = 0 if listed else max(0, node["allocated"] - owed[node])
        for order in node.open_orders:
            release = max(
                order.source.release(usual_day(order.source, order.promised)), calendar.first_moment
            )
            owed.update(
                {} if order.reservations else parts_for(order.unissued, node, release, not order.has_drawn)
            )
        if node.type == "phantom":
            owed.update(parts_for(max(0, owed[node] - node["on_hand"]), node, calendar.start))


def usual_day(source, due):
    """The moment at which an order without one of its own is due in the period."""
    delivery = source.delivery(due, by_needs=False)
    return delivery.moment if delivery else source.site.due(due)


def parts_for(quantity, node, moment, with_fixed=False):
    parts = Counter()
    for line, part in zip(node.lines, node.parts, strict=True):
        valid = line.get("valid_from", moment) <= moment <= line.get("valid_to", moment)
        if valid and line.get("kind") != "byproduct":
            parts[part] += quantity * line["use"] * (1 + line.get("scrap", 0))
            parts[part] += line.get("fixed_qty", 0) if with_fixed else 0
    return parts
