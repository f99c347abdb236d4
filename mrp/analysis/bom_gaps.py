"""The warning of orders that are released when none of their BOM lines is valid, and so take no parts."""

import numpy as np

from mrp.model.arrays import Flags, matching_rows, take_or
from mrp.model.findings import Finding, Place
from mrp.model.plant import Lines, Plant
from mrp.model.result import Orders, Result
from mrp.planning.scheduling import schedule_open_orders


def bom_gap_notice(result: Result) -> tuple[Finding, ...]:
    """Return a warning if some orders fall before, between or after the dates of all their parts' lines."""
    plant = result.plant
    if not plant.lines.is_dated.any():
        return ()
    lines = plant.lines.take(~plant.lines.byproduct)
    may_lack = np.zeros(len(plant.nodes), dtype=bool)
    may_lack[lines.parent] = True
    may_lack[lines.parent[~lines.is_dated]] = False
    orders = _orders_to_explode(result, may_lack)
    orders = orders.take(~_has_a_valid_line(orders, lines))
    if not len(orders):
        return ()
    first = int(orders.release_day.argmin())
    node, day = int(orders.node[first]), int(orders.release_day[first])
    names = plant.nodes.listed(np.unique(orders.node))
    when = plant.calendar.on_day(day)
    count = f"{len(orders):,} orders, the first {when}" if len(orders) > 1 else f"1 order, {when}"
    message = f"No BOM line of {names} is valid at the release of {count}, so no parts are planned for that."
    remedy = "Check valid_from and valid_to, or add the lines for that time."
    return (Finding(message, remedy, _place_of_lines(plant, node), notable=True),)


def _orders_to_explode(result: Result, nodes: Flags) -> Orders:
    """Return the flagged nodes' orders that take their parts by the BOM: not those with reservations."""
    plant, orders = result.plant, result.all_orders
    orders = orders.take(nodes[orders.node])
    orders = orders.take(~take_or(plant.firm_orders_reserve, orders.firm, False))
    owing = np.flatnonzero(nodes[plant.open_orders.node] & (plant.open_orders.unissued > 0))
    return Orders.join([orders, schedule_open_orders(plant, owing, result.open_assumed[owing])])


def _has_a_valid_line(orders: Orders, lines: Lines) -> Flags:
    order, line = matching_rows(orders.node, lines.parent)
    day = orders.release_day[order]
    valid = np.zeros(len(orders), dtype=bool)
    valid[order[(lines.valid_from[line] <= day) & (day <= lines.valid_to[line])]] = True
    return valid


def _place_of_lines(plant: Plant, node: int) -> Place:
    """Return the cell with the node's latest `valid_from`, or else with a `valid_to`."""
    bom = plant.inputs["bom"]
    rows = np.flatnonzero(bom.says("parent", str(plant.nodes.item[node])))
    row = int(rows[bom.numbers("valid_from", -np.inf)[rows].argmax()])
    return bom.place(row, "valid_from" if bom.given("valid_from")[row] else "valid_to")
