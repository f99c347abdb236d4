"""What a plan costs."""

from fractions import Fraction

from tests.reference.buying import money_factor
from tests.reference.calendars import PERIODS_A_YEAR
from tests.reference.load import capacity, hours
from tests.reference.tables import rows_of


def holding_cost(node, calendar):
    yearly = node["holding_rate"] * node["unit_cost"] * money_factor(node.sources[0].keywords, node.facts)
    return node["holding_cost"] + Fraction(yearly, PERIODS_A_YEAR[calendar.bucket])


def real_orders(plan):
    return [(node, order) for node in plan.nodes.values() if node.type != "phantom" for order in node.orders]


def costs(plan):
    bought = [(node, order) for node, order in real_orders(plan) if node.is_bought]
    freight = {row["supplier"]: row.get("freight", 0) for row in rows_of(plan.keywords, "suppliers")}
    deliveries = {(order.source.supplier, order.due) for _, order in bought}
    parts = {
        "ordering_cost": sum(node["order_cost"] for node, _ in real_orders(plan)),
        "holding_cost": sum(
            holding_cost(node, plan.calendar) * max(0, stock)
            for node in plan.nodes.values()
            for stock in node.stock
        ),
        "freight_cost": sum(freight.get(supplier, 0) for supplier, _ in deliveries),
        "overtime_cost": overtime_cost(plan),
    }
    purchases = sum(order.quantity * order.source.price(order.quantity) for _, order in bought)
    return parts | {"total_cost": sum(parts.values()), "purchase_value": purchases}


def overtime_cost(plan):
    resources = [row for row in rows_of(plan.keywords, "resources") if "period" not in row]
    rates = {row["resource"]: row.get("overtime_cost", 0) for row in resources}
    return sum(
        rates[resource] * max(0, load - capacity(plan, resource, period))
        for (resource, period), load in hours(plan).items()
    )
