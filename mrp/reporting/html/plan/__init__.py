"""The tables that let a reader walk through a plan. They point into each other by row."""

from mrp.analysis.plan import Plan
from mrp.analysis.tables.records import period_headers
from mrp.reporting.html.plan.demand import demand_table, listed_demand
from mrp.reporting.html.plan.items import items_table, lines_table
from mrp.reporting.html.plan.orders import orders_table
from mrp.reporting.html.plan.pegging import pegging_tables
from mrp.reporting.html.tables import Table

_TABS = ("changes", "actions", "demand", "item_index", "planned_orders", "purchasing", "load", "records")


def with_plan_tables(tables: list[Table], plan: Plan) -> tuple[list[Table], str]:
    """All tables in the order of their tabs, and a notice if any pegging was too large to hold."""
    demand = listed_demand(plan)
    pegging, notice = pegging_tables(plan, demand)
    kept = [table for table in tables if table.name != "demand_status"]  # `demand` has its rows, and the rest
    added = [demand_table(plan, demand), items_table(plan), lines_table(plan), orders_table(plan), *pegging]
    return sorted([*kept, *added], key=lambda table: (*_TABS, table.name).index(table.name)), notice


def plan_facts(plan: Plan) -> dict[str, object]:
    calendar = plan.plant.calendar

    return {
        "bucket": calendar.bucket,
        "dated": calendar.is_dated,
        "periods": period_headers(calendar),
        # An optimized plan has changes too: against the plan of the lot rules.
        "isReplan": plan.revision is not None and "rule_cost" not in plan.measures,
    }
