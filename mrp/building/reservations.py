"""Reservations: the parts that orders have still to draw, listed line by line."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from mrp.building.catalog import UNKNOWN
from mrp.building.network import TRANSFER, Network
from mrp.building.periods import due_spans, own_days, spans_of
from mrp.building.receipts import has_order_of, is_to_come, orders_to_come
from mrp.building.row_checks import warn_once
from mrp.model.arrays import NONE, Columns, Flags, Ints, starts_group, take_or
from mrp.model.buying import SourceCalendars
from mrp.model.calendar import Calendar
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.plant import Reservations
from mrp.model.rows import Rows


@dataclass(frozen=True, eq=False)
class ReservedParts(Columns):
    """For each row of `reservations`, its part and the order that draws it."""

    node: Ints
    parent: Ints  # the node of its order, or NONE if it names no order that is still to come
    due: Ints  # the period for which that order is promised
    follows: Flags  # it is still owed, and its part is planned after its order

    def reordered(self, order: Ints) -> Self:
        """Return the table for the network whose node i is the present one's node `order[i]`."""
        if not len(self):
            return self
        position = np.argsort(order)
        return replace(self, node=position[self.node], parent=take_or(position, self.parent, NONE))


def reserved_parts(inputs: Inputs, network: Network, calendar: Calendar, findings: Findings) -> ReservedParts:
    """Find the part and the order of each reservation. One that names no site is at its order's."""
    rows = inputs["reservations"]
    if not len(rows):
        return ReservedParts.empty()
    node, parent, due = np.full((3, len(rows)), NONE)
    found = _best_order_lines(rows, orders_to_come(inputs), network, calendar)
    node[found.row], parent[found.row], due[found.row] = found.node, found.parent, found.due
    elsewhere = node == UNKNOWN
    node[elsewhere] = network.locate(rows.take(elsewhere), findings)
    return ReservedParts(node, parent, due, follows=(parent != NONE) & is_to_come(rows, "issued"))


@dataclass(frozen=True, eq=False)
class _Matches(Columns):
    """Rows of `reservations`, each with a line of the order that it names."""

    row: Ints
    node: Ints  # of the part; UNKNOWN if it is not planned at the order's site
    parent: Ints
    due: Ints


def _best_order_lines(rows: Rows, orders: Rows, network: Network, calendar: Calendar) -> _Matches:
    """Match reservations to their orders.

    Of an order's lines, the first is taken whose item has the part in its BOM, or else has any BOM at all.
    """
    named, lines = (table.series("order").str.upper().dropna().reset_index() for table in (rows, orders))
    pairs = named.set_axis(["row", "id"], axis=1).merge(lines.set_axis(["line", "id"], axis=1))
    row, line = pairs["row"].to_numpy(), pairs["line"].to_numpy()
    parent, due = network.locate(orders, Findings())[line], due_spans(orders, calendar).first[line]
    catalog, edges, nodes = network.catalog, network.edges, len(network.keys)
    drawn_at = np.arange(nodes)
    drawn_at[edges.parent[edges.row == TRANSFER]] = edges.child[edges.row == TRANSFER]
    orders_site = catalog.split(network.keys[drawn_at[parent]])[1]
    site = np.where(rows.given("site")[row], catalog.site_of(rows)[row], orders_site)
    node = network.node_of(catalog.item_of(rows)[row], site)
    in_bom = (node != UNKNOWN) & pd.Index(parent * nodes + node).isin(edges.parent * nodes + edges.child)
    has_bom = np.isin(parent, edges.parent)
    ranked = np.lexsort((network.keys[parent], due, site != orders_site, ~has_bom, ~in_bom, row))
    return _Matches(row, node, parent, due).take(ranked[starts_group(row[ranked])])


def build_reservations(
    inputs: Inputs, parts: ReservedParts, calendars: SourceCalendars, findings: Findings
) -> Reservations:
    """Return the reservations with what is still to be drawn, sorted by node."""
    rows = inputs["reservations"]
    if not len(rows):
        return Reservations.empty()
    _warn_of_unknown_orders(rows, inputs, findings)
    calendar = calendars.plan
    spans, stated = spans_of(rows, calendar), rows.given("period")
    # An order for rework takes its own item, so that part cannot wait until the order has been planned.
    source = np.searchsorted(calendars.sources.node, parts.parent)
    promised_release = calendars.order_dates(source, np.maximum(parts.due, 0)).release
    period = np.where(stated, spans.first, np.where(parts.parent == NONE, 0, promised_release))
    reservations = Reservations(
        node=parts.node,
        period=np.where(parts.follows & ~stated, NONE, calendar.working_period_before(period)),
        quantity=np.maximum(rows.numbers("quantity") - rows.numbers("issued"), 0),
        day=np.where(stated, own_days(spans, calendar), np.nan),
        order=rows.texts("order"),
        parent=np.where(parts.follows, parts.parent, NONE),
        row=np.arange(len(rows)),
    )
    return reservations.sorted_by(reservations.node, "period", "day", "order", "quantity")


def _warn_of_unknown_orders(rows: Rows, inputs: Inputs, findings: Findings) -> None:
    unknown = rows.given("order") & ~rows.given("period") & is_to_come(rows, "issued")
    for orders in (inputs["receipts"], inputs["firmed"]):
        unknown &= ~has_order_of(rows, orders, any_item=True)
    message = "No order in receipts has the number {}, so the parts reserved for it are needed at the start."
    warn_once(findings, rows, unknown, "order", message, "Check the number, or give the rows a period.")
