"""The levels at which stock is kept: reorder points, safety stocks that change, and shelf lives."""

from dataclasses import replace

import numpy as np

from mrp.building.item_master import ItemMaster
from mrp.building.network import Network
from mrp.building.periods import full_periods, spans_of, whole_periods
from mrp.building.row_checks import refuse_conflicts, refuse_rows, warn_once
from mrp.model.arrays import NONE, Flags, Floats, Ints, starts_group, take_or
from mrp.model.calendar import Calendar
from mrp.model.findings import Findings
from mrp.model.plant import Dated, Demand, DemandKind, Lines, Nodes, Reservations, Supply
from mrp.model.rows import Rows
from mrp.model.wording import listed


def reorder_points(items: ItemMaster, has_limits: Flags, phantom: Flags, findings: Findings) -> Floats:
    """Return the reorder point of each node that is planned by it, and NaN for the others.

    `has_limits` flags the nodes whose usual source has a minimum or a multiple of its own.
    """
    by_point = items.says("method", "reorder_point") & ~phantom
    point, most = items.numbers("reorder_point"), items.numbers("max_stock")
    message = "The reorder_point of {} does not change the plan, since the method is not reorder_point."
    remedy = "To order by it, put reorder_point in a column named method. To plan by requirements, put mrp."
    _warn(items, (point > 0) & ~items.given("method") & ~phantom, "reorder_point", message, remedy, findings)
    is_overruled = (point > 0) & items.given("method") & ~by_point & ~phantom
    if is_overruled.any():  # that is likely meant, so only the report tells
        rows = items.rows.take(np.unique(items.row("reorder_point")[is_overruled]))
        names = listed(rows.series("item").unique().tolist())
        findings.warn(message.format(names), place=rows.place(0, "reorder_point"))
    if not by_point.any():
        return np.full(len(point), np.nan)
    has_rule = (
        items.given("lot_rule") & ~items.says("lot_rule", "fixed") & ~items.says("lot_rule", "lot_for_lot")
    )
    message = "The lot_rule of {} is not used, since the method is reorder_point."
    _warn(items, by_point & has_rule, "lot_rule", message, "Its lots follow max_stock or lot_size.", findings)
    has_size = (most > 0) | (items.numbers("lot_size") > 0) | has_limits
    for bad, column, fault, remedy in (
        (np.isnan(point), "method", "has the method reorder_point, but no reorder_point", "Fill that in."),
        (
            ~has_size,
            "method",
            "has the method reorder_point, but nothing to size its orders by",
            _GIVE_A_SIZE,
        ),
        ((most > 0) & (most < point), "max_stock", "has a max_stock below its reorder_point", _RAISE_IT),
    ):
        _refuse(items, by_point & bad, column, fault, remedy, findings)
    return np.where(by_point, point, np.nan)


_GIVE_A_SIZE = "Give it a max_stock or a lot_size."
_RAISE_IT = "Raise max_stock, or lower reorder_point."


def shelf_lives(items: ItemMaster, phantom: Flags, calendar: Calendar, findings: Findings) -> Ints:
    """Return each node's shelf life in whole periods, or 0 if it keeps."""
    is_limited = (items.numbers("shelf_life") > 0) & ~phantom
    if not is_limited.any():
        return np.zeros(len(phantom), dtype=np.int64)
    periods = take_or(full_periods(items.rows, "shelf_life", calendar), items.row("shelf_life"), 0)
    message = (
        f"The shelf_life of {{}} is less than a {calendar.bucket}, but a receipt serves its whole period."
    )
    _warn(items, is_limited & (periods == 0), "shelf_life", message, "Plan in a shorter bucket.", findings)
    life = np.where(is_limited, np.maximum(periods, 1), 0)
    waits = sum(
        take_or(whole_periods(items.rows, column, calendar), items.row(column), 0)
        for column in ("receiving_time", "safety_time")
    )
    fault = "would expire within its receiving_time and safety_time, so no order could serve a need"
    remedy = "Shorten those, or plan in a shorter bucket."
    _refuse(items, is_limited & (life <= waits), "shelf_life", fault, remedy, findings)
    return life


def with_safety_stocks(
    nodes: Nodes, rows: Rows, network: Network, calendar: Calendar, findings: Findings
) -> tuple[Nodes, Dated]:
    """Return the nodes with the safety stock of the first period, and `Plant.safety_changes`.

    Of several rows in one period, the one with the latest date holds.
    """
    if not len(rows):
        return nodes, Dated.empty()
    refuse_conflicts(rows, "quantity", findings)
    spans, (node, row) = spans_of(rows, calendar), network.rows_for(rows)
    order = np.lexsort((spans.first_day[row], spans.first[row], node))
    node, row = node[order], row[order]
    levels = Dated(node, calendar.working_period_before(spans.first[row]), rows.numbers("quantity")[row])
    is_last = np.append(starts_group(levels.node, levels.period)[1:], True)[: len(levels)]
    levels = levels.take(
        is_last & (levels.period < calendar.periods) & (nodes.supply[node] != Supply.PHANTOM)
    )
    first, at_the_start = nodes.safety_stock.copy(), levels.period == 0
    first[levels.node[at_the_start]] = levels.quantity[at_the_start]
    before = np.where(starts_group(levels.node), first[levels.node], np.roll(levels.quantity, 1))
    changes = replace(levels, quantity=levels.quantity - before)
    return replace(nodes, safety_stock=first), changes.take(changes.quantity != 0)


def with_replaced_items_used_up(
    nodes: Nodes, changes: Dated, demand: Demand, reserved: Reservations, lines: Lines
) -> tuple[Nodes, Dated]:
    """Return the nodes and `Plant.safety_changes`, without the margins of the items that are only used up.

    Those have a successor, and no demand of their own, here or from another site. They get no more orders.
    """
    used_up = nodes.successor != NONE
    if not used_up.any():
        return nodes, changes
    used_up[demand.node[(demand.quantity > 0) & (demand.kind != DemandKind.CARRIED)]] = False
    used_up[reserved.node[(reserved.parent == NONE) & (reserved.quantity > 0)]] = False
    used_up[lines.child[nodes.supply[lines.parent] == Supply.TRANSFER]] = False
    nodes = replace(
        nodes,
        safety_stock=nodes.safety_stock * ~used_up,
        safety_time=nodes.safety_time * ~used_up,
        safety_time_days=nodes.safety_time_days * ~used_up,
        reorder_point=np.where(used_up, np.nan, nodes.reorder_point),
    )
    return nodes, changes.take(~used_up[changes.node])


def _warn(
    items: ItemMaster, nodes: Flags, column: str, message: str, remedy: str, findings: Findings
) -> None:
    """Give one warning for the flagged nodes, at the first of their cells in the column."""
    if nodes.any():
        rows = np.isin(np.arange(len(items.rows)), items.row(column)[nodes])
        warn_once(findings, items.rows, rows, column, message, remedy, ids="item")


def _refuse(
    items: ItemMaster, nodes: Flags, column: str, fault: str, remedy: str, findings: Findings
) -> None:
    def message(row: int) -> str:
        return f"{items.rows.shown(row, 'item')} {fault}."

    refuse_rows(findings, items.rows, items.row(column)[nodes], column, message, remedy)
