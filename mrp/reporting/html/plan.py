"""The tables that let a reader of the page walk through a plan: items, demand, orders and pegging.

They refer to each other by row number, in columns that are made by `link_column`.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mrp.analysis.days import NEVER_ARRIVES
from mrp.analysis.lateness import Lateness
from mrp.analysis.numbering import supply_order_ids
from mrp.analysis.plan import Plan
from mrp.analysis.reasons import Reasons, receiving_time_text
from mrp.analysis.tables import demand as demand_tables
from mrp.analysis.tables.columns import (
    day_dates,
    labels,
    names_at,
    names_or_blank,
    period_numbers,
    texts,
    tidy,
)
from mrp.analysis.tables.records import period_headers
from mrp.analysis.tables.stock_lots import lots_table
from mrp.analysis.tables.suppliers import listed_sources, reasons_for_suppliers, suppliers_table
from mrp.model.arrays import NONE, Ints, take_or
from mrp.model.calendar import Calendar
from mrp.model.plant import DemandKind, Supply
from mrp.model.result import PLANNED
from mrp.model.schema.items import LOT_RULES
from mrp.model.wording import counted
from mrp.reporting.html.pegging import pegging_tables
from mrp.reporting.html.tables import Table, columns_of, link_column

_TABS = (
    *("changes", "actions", "demand", "order_book", "deliveries", "bottlenecks"),
    *("item_index", "planned_orders", "purchasing", "master_schedule", "families"),
    *("rough_cut", "load", "records"),
)
_STATUSES = ["on time", "waiting", "late", "overdue", "late forecast"]
_ON_TIME, _WAITING, _LATE, _OVERDUE, _LATE_FORECAST = range(len(_STATUSES))
_KINDS = ["planned", "firm", "phantom", "open", "shortage"]


def with_plan_tables(tables: list[Table], plan: Plan) -> tuple[list[Table], str]:
    """Add the plan's own tables. Return all in the order of their tabs, and any notice on pegging."""
    demand = _demand_rows(plan)
    # Each demand's row on the page. The extra last entry makes an index of NONE (-1) give NONE.
    page_row = np.full(len(plan.plant.demand) + 1, NONE)
    page_row[demand] = np.arange(len(demand))
    pegging, notice = pegging_tables(plan, page_row)
    # The table `demand` lists the rows of `demand_status` too.
    kept = [_linked_to_demand(table, plan, page_row) for table in tables if table.name != "demand_status"]
    added = [
        _demand_table(plan, demand),
        _items_table(plan),
        _lines_table(plan),
        _orders_table(plan),
        *_tables_of_items(plan),
        *pegging,
    ]
    return sorted([*kept, *added], key=lambda table: (*_TABS, table.name).index(table.name)), notice


def plan_facts(plan: Plan) -> dict[str, object]:
    """Return what the scripts need to know of the plan's calendar and origin."""
    calendar = plan.plant.calendar
    return {
        "bucket": calendar.bucket,
        "dated": calendar.is_dated,
        "periods": period_headers(calendar),
        "isFinite": plan.plant.is_finite,
        # An optimized plan has changes too: against the plan of the lot rules.
        "isReplan": plan.revision is not None and "rule_cost" not in plan.measures,
    }


def _linked_to_demand(table: Table, plan: Plan, page_row: Ints) -> Table:
    """Link each row of the order book and of the deliveries to its demand."""
    if table.name == "order_book":
        rows = demand_tables.order_book_rows(plan.lateness)
    elif table.name == "deliveries":
        rows = demand_tables.listed_deliveries(plan.lateness, plan.delivered_parts).demand
    else:
        return table
    return replace(table, columns=[*table.columns, link_column("demand", page_row[rows])])


def _items_table(plan: Plan) -> Table:
    """List the items, with one row for each node."""
    plant, nodes = plan.plant, plan.plant.nodes
    ordered, by_point = nodes.supply != Supply.PHANTOM, ~np.isnan(nodes.reorder_point)
    lives = [counted(life, plant.calendar.bucket) if life else "" for life in nodes.shelf_life.tolist()]
    shown = {
        "item": nodes.item,
        "site": nodes.site,
        "description": nodes.description,
        "status": labels(_statuses(plan), _STATUSES),
        "type": labels(nodes.supply, [supply.name.lower() for supply in Supply]),
        "supplier": plant.usual_sources.bought_from,
        "source": plant.usual_sources.site,
        "lead_time": pd.Series([plant.lead_time_text(row) for row in plant.usual_source]).where(ordered),
        "receiving_time": texts([receiving_time_text(plant, row) for row in plant.usual_source]),
        "lot_rule": pd.Series(labels(nodes.lot_rule, list(LOT_RULES))).where(ordered & ~by_point),
        "reorder_point": tidy(nodes.reorder_point),
        "max_stock": np.where(by_point & (nodes.max_stock > 0), tidy(nodes.max_stock), np.nan),
        "shelf_life": texts(lives),
        "replaced_by": names_or_blank(nodes.item, nodes.successor),
        "on_hand": tidy(nodes.on_hand),
        "safety_stock": tidy(nodes.safety_stock),
        "uom": nodes.uom,
        "planned_orders": np.bincount(plan.result.orders.node, minlength=len(nodes)),
    }
    return Table("item_index", [*columns_of(pd.DataFrame(shown)), link_column("successor", nodes.successor)])


def _tables_of_items(plan: Plan) -> Iterator[Table]:
    """Yield the listed suppliers and the lots in stock, if the plant has any."""
    plant = plan.plant
    source, lots = listed_sources(plant, np.arange(len(plant.nodes))), np.arange(len(plant.stock_lots))
    for name, table, node in (
        ("item_sources", suppliers_table(plant, source), plant.sources.node[source]),
        ("stock_lots", lots_table(plan.result, lots), plant.stock_lots.node),
    ):
        if len(table):
            yield Table(name, [*columns_of(table), link_column("node", node)], listed=False)


def _lines_table(plan: Plan) -> Table:
    """List the lines of the product graph: components, transfers and by-products."""
    lines = plan.plant.lines
    shown = {
        "quantity": tidy(lines.quantity),
        "fixed": np.where(lines.fixed > 0, tidy(lines.fixed), np.nan),
        "kind": labels(lines.byproduct, ["component", "by-product"]),
    }
    links = [link_column("parent", lines.parent), link_column("child", lines.child)]
    return Table("lines", [*columns_of(pd.DataFrame(shown)), *links], listed=False)


def _statuses(plan: Plan) -> Ints:
    """Mark an item as late if a delay begins with it, and as waiting if it only passes one on."""
    lateness = plan.lateness
    status = np.full(len(plan.plant.nodes), _ON_TIME)
    status[lateness.node[lateness.held_by != NONE]] = _WAITING
    status[lateness.node[_causes_of_delay(lateness)]] = _LATE
    return status


def _demand_rows(plan: Plan) -> Ints:
    """Return the rows of demand that are planned for, by due date: late orders first, then late forecast."""
    demand, late = plan.plant.demand, plan.lateness.is_late
    rows = np.flatnonzero((plan.result.demand > 0) & (demand.period < plan.plant.calendar.periods))
    late_forecast = late & (demand.kind == DemandKind.FORECAST)
    return rows[np.lexsort((plan.lateness.own_day[rows], late_forecast[rows], ~late[rows]))]


def _demand_table(plan: Plan, rows: Ints) -> Table:
    """List the demand, with the order that each late one waits for."""
    nodes, calendar, lateness = plan.plant.nodes, plan.plant.calendar, plan.lateness
    demand, late = plan.plant.demand.take(rows), lateness.is_late[rows]
    waits_for = np.where(late, lateness.waits_for[rows], NONE)
    resource = np.where(late, lateness.limiting_resource(rows), NONE)
    limiting = np.where(late, lateness.limiting_node(rows), NONE)
    status = np.select(
        [~late, lateness.is_overdue[rows], demand.kind == DemandKind.FORECAST],
        [_ON_TIME, _OVERDUE, _LATE_FORECAST],
        _LATE,
    )
    shown = {
        "status": labels(status, _STATUSES),
        "item": names_at(nodes.item, demand.node),
        "site": names_at(nodes.site, demand.node),
        "reference": texts(demand.reference),
        "customer": texts(demand.customer),
        "priority": demand_tables.priorities(demand.priority),
        "kind": labels(demand.kind, ["schedule", "order", "forecast", "carried over"]),
        "quantity": tidy(plan.result.demand[rows]),
        **_day_column("due", lateness.own_day[rows], calendar),
        **_day_column(
            "earliest", np.where(late, lateness.earliest_day[rows], lateness.own_day[rows]), calendar
        ),
        "days_late": pd.Series(demand_tables.days_late(lateness, rows)).where(late),
        **demand_tables.limit_columns(plan.plant, limiting, resource),
    }
    links = [
        link_column("node", demand.node),
        link_column("limiting_node", limiting),
        link_column("waits_for", waits_for),
    ]
    return Table("demand", [*columns_of(pd.DataFrame(shown)), *links])


def _orders_table(plan: Plan) -> Table:
    """List all that can be waited for: planned orders, open orders, and each node's shortage.

    Rows are numbered as in `Lateness`, so that its links need no translation.
    """
    lateness, calendar, timetable = plan.lateness, plan.plant.calendar, plan.lateness.timetable
    jobs, rows = plan.result.all_orders, np.arange(len(lateness.node))
    release = np.maximum(jobs.release, 0, dtype=np.int64)
    causes = _causes_of_delay(lateness)
    of_planned = plan.orders.reindex(plan.result.order_rows(rows[: len(jobs)])).reset_index(drop=True)
    needed = lateness.expedite_to
    delay = lateness.arrival_day - np.minimum(lateness.due_day, needed)
    shown = {
        "order": texts(supply_order_ids(plan.result, plan.numbering, rows)),
        "kind": labels(_kinds(plan), _KINDS),
        "status": labels(_order_statuses(lateness, causes), _STATUSES),
        "quantity": pd.Series(tidy(np.concatenate([jobs.quantity, plan.plant.open_orders.to_come]))),
        **of_planned[["release_period", "release_date", "value"]],
        **_day_column("due", timetable.own_day, calendar),
        **_day_column("needed", needed, calendar),
        **_day_column("earliest", lateness.arrival_day, calendar),
        "delay": np.where((delay > 0) & (lateness.arrival_day < NEVER_ARRIVES), delay, np.nan),
        "reason": pd.Series(list(map(Reasons(lateness).of, causes.tolist())), causes, dtype="str"),
        **_open_order_columns(plan),
        **_source_columns(plan),
    }
    links = [
        link_column("node", lateness.node),
        link_column("held_by", lateness.held_by),
        link_column("release_at", np.pad(release, (0, len(rows) - len(jobs)), constant_values=NONE)),
        link_column("due_at", _period_or_none(lateness.due)),
        link_column("earliest_at", _period_or_none(lateness.arrival)),
    ]
    return Table("orders", [*columns_of(pd.DataFrame(shown, index=rows)), *links], listed=False)


def _open_order_columns(plan: Plan) -> dict[str, "pd.Series[str]"]:
    """Return each open order's line number, and a mark if its date is one that the supplier confirmed."""
    opened, rows = plan.plant.open_orders, plan.lateness.timetable.open_rows
    confirmed = take_or(plan.plant.inputs["receipts"].given("confirmed"), opened.row, False)
    cells = {"line": opened.line, "confirmed": np.where(confirmed, "yes", "")}
    return {name: texts(column).set_axis(range(rows.start, rows.stop)) for name, column in cells.items()}


def _source_columns(plan: Plan) -> dict[str, "pd.Series[Any]"]:
    """Return each order's own supplier and lead time, why it has them, and its purchase quantity."""
    result, sources = plan.result, plan.plant.sources
    source = plan.lateness.timetable.source[: plan.lateness.timetable.open_rows.stop]
    lead_times = pd.Categorical([plan.plant.lead_time_text(row) for row in range(len(sources))])
    is_order = ~result.all_orders.is_phantom_flow(plan.plant.nodes)
    columns = {
        "supplier": pd.Series(names_at(sources.bought_from, source)),
        "lead_time": pd.Series(lead_times[source]).where(
            plan.plant.nodes.supply[sources.node[source]] != Supply.PHANTOM
        ),
    }
    if plan.plant.has_a_choice.any():
        reasons = reasons_for_suppliers(result, np.arange(len(result.orders)))
        columns["why_this_supplier"] = texts(reasons).set_axis(np.flatnonzero(is_order))
    if not np.isnan(sources.purchase_factor).all():
        quantity = np.concatenate([result.all_orders.quantity, plan.plant.open_orders.to_come])
        columns["purchase_quantity"] = pd.Series(tidy(quantity / sources.purchase_factor[source]))
        columns["purchase_uom"] = pd.Series(names_at(sources.purchase_uom, source))
    return columns


def _order_statuses(lateness: Lateness, causes: Ints) -> Ints:
    status = np.full(len(lateness.node), _ON_TIME)
    status[causes] = _LATE
    status[lateness.timetable.open_rows][lateness.timetable.is_past_due] = _OVERDUE
    status[lateness.held_by != NONE] = _WAITING
    return status


def _causes_of_delay(lateness: Lateness) -> Ints:
    """Return the orders at which a delay begins: they are late or waited for, and wait for nothing."""
    delays = lateness.is_delayed
    awaited = np.concatenate([lateness.held_by, lateness.waits_for])
    delays[awaited[awaited != NONE]] = True
    return np.flatnonzero(delays & (lateness.held_by == NONE))


def _kinds(plan: Plan) -> Ints:
    jobs = plan.result.all_orders
    of_jobs = np.where(jobs.firm == PLANNED, _KINDS.index("planned"), _KINDS.index("firm"))
    of_jobs[jobs.is_phantom_flow(plan.plant.nodes)] = _KINDS.index("phantom")
    opened = np.full(len(plan.plant.open_orders), _KINDS.index("open"))
    return np.concatenate([of_jobs, opened, np.full(len(plan.plant.nodes), _KINDS.index("shortage"))])


def _period_or_none(period: Ints) -> Ints:
    return np.where(period < NEVER_ARRIVES, period, NONE)


def _day_column(name: str, day: Ints, calendar: Calendar) -> dict[str, pd.Series]:
    """Return the column NAME_date in a dated plan, else NAME_period. It is blank for what never arrives."""
    if calendar.is_dated:
        return {f"{name}_date": pd.Series(day_dates(calendar, day))}
    return {f"{name}_period": pd.Series(period_numbers(calendar, day, day < NEVER_ARRIVES))}
