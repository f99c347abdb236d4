"""The engine's tables and the reference's plan, brought to one form: a number for each key."""

import math
from collections import Counter
from functools import lru_cache

import pandas as pd

from mrp.model.result import NEVER
from mrp.planning.engine import run
from tests.reference import actions, costs, load
from tests.reference.flows import Order
from tests.reference.lateness import lateness_of

judged = lru_cache(maxsize=1)(lateness_of)


def plain(table):
    """Rows as dicts, with None for a blank and dates as dates."""
    return [{column: plain_cell(cell) for column, cell in row.items()} for row in table.to_dict("records")]


def plain_cell(cell):
    if pd.isna(cell):
        return None
    return cell.date() if isinstance(cell, pd.Timestamp) else cell


def assert_same(found, expected):
    """A key that is missing counts as zero."""
    wrong = {
        key: (found.get(key, 0), float(expected.get(key, 0)))
        for key in [*expected, *found]
        if not math.isclose(found.get(key, 0), expected.get(key, 0), rel_tol=1e-7, abs_tol=1e-6)
    }
    assert not wrong, "key: (engine, reference)\n" + "\n".join(
        f"{key}: {pair}" for key, pair in wrong.items()
    )


def numbered(entries):
    """Tell equal keys apart by a count, the largest quantity first."""
    seen, result = Counter(), {}
    for key, quantity in sorted(entries, key=lambda entry: -entry[1]):
        seen[key] += 1
        result[*key, seen[key]] = quantity
    return result


def check_orders(plan, reference):
    columns = ["item", "site", "type", "status", "release_period", "due_period", "periods_late"]
    dated = not isinstance(reference.calendar.start, int)
    columns += ["release_date", "due_date"] if dated else []
    found = [(tuple(row[column] for column in columns), row["quantity"]) for row in plain(plan.orders)]
    first, expected = reference.calendar.first_number, []
    for node, order in costs.real_orders(reference):
        key = (
            *node.key,
            node.type,
            order.status,
            first + order.release,
            first + order.due,
            order.periods_late,
        )
        expected.append(((*key, order.release_moment, order.due_moment)[: len(columns)], order.quantity))
    assert_same(numbered(found), numbered(expected))


def check_suppliers(plan, reference):
    found, expected = Counter(), Counter()
    for row in plain(plan.orders):
        if row["type"] in ("buy", "subcontract"):
            found[row["item"], row["site"], row["supplier"], row["due_period"]] += row["quantity"]
    for node, order in costs.real_orders(reference):
        if node.is_bought:
            due = reference.calendar.first_number + order.due
            expected[*node.key, order.source.supplier, due] += order.quantity
    assert_same(found, expected)


def check_when_open_orders_are_needed(plan, reference):
    result = run(plan.plant)
    found = dict(zip(result.plant.open_orders.order, result.open_needed.tolist(), strict=True))
    opened = [order for node in reference.nodes.values() for order in node.open_orders]
    assert_same(found, {order.name: NEVER if order.needed is None else order.needed for order in opened})


def check_stock(plan, reference):
    records = plan.records[plan.records["row"] == "projected on hand"]
    assert records.shape[1] - 4 == reference.horizon
    found = {
        (row["item"], row["site"], period): stock
        for row in plain(records)
        for period, stock in enumerate(list(row.values())[4:])
    }
    expected = {
        (*node.key, period): stock
        for node in reference.nodes.values()
        for period, stock in enumerate(node.stock)
    }
    assert_same(found, expected)


def check_load(plan, reference):
    first = reference.calendar.first_number
    rows = {(row["resource"], row["period"] - first): row for row in plain(plan.load)}
    assert_same({key: row["hours"] for key, row in rows.items()}, load.hours(reference))
    capacities = {key: load.capacity(reference, *key) for key in rows}
    assert_same({key: row["capacity"] for key, row in rows.items()}, capacities)


def check_costs(plan, reference):
    summary = dict(zip(plan.summary["measure"], plan.summary["value"], strict=True))
    expected = costs.costs(reference)
    assert_same({measure: summary[measure] for measure in expected}, expected)


def actions_of(plan, *names):
    return [row for row in plain(plan.actions) if row["action"] in names]


def check_open_orders(plan, reference):
    if not (lateness := judged(reference)):
        return
    first, found = reference.calendar.first_number, Counter()
    for row in actions_of(plan, "expedite", "defer", "cancel", "past_due", "waiting"):
        moves = row["action"] in ("expedite", "defer", "waiting") and not pd.isna(row["to_period"])
        found[row["action"], row["order"], row["to_period"] - first if moves else None] += 1
    assert_same(found, Counter(actions.open_order_actions(reference, lateness)))


def check_releases(plan, reference):
    rows = [row for row in actions_of(plan, "late", "below_safety_stock", "release") if row["order"]]
    found = [((row["action"], row["item"], row["site"]), row["quantity"]) for row in rows]
    expected = [
        ((name, *node.key), order.quantity) for name, node, order in actions.release_actions(reference)
    ]
    assert_same(numbered(found), numbered(expected))


def check_shortages(plan, reference):
    rows = [row for row in actions_of(plan, "shortage", "below_safety_stock") if not row["order"]]
    found = {(row["action"], row["item"], row["site"]): 1 for row in rows}
    assert_same(found, {(name, *node.key): 1 for name, node in actions.stock_actions(reference)})


def check_overloads(plan, reference):
    first = reference.calendar.first_number
    rows = actions_of(plan, "overload")
    found = {(row["message"].split()[0], row["from_period"] - first): row["quantity"] for row in rows}
    assert_same(found, actions.overloads(reference))


def moment(row, name, reference):
    return row[f"{name}_date"] if judged(reference).days.dated else row[f"{name}_period"]


def check_lateness(plan, reference):
    if not (lateness := judged(reference)):
        return
    found = Counter(
        (row["reference"], moment(row, "due", reference), moment(row, "earliest", reference))
        for row in plain(plan.demand_status)
    )
    expected = Counter(
        (need.flow.reference, need.flow.day, lateness.days.moment(lateness.earliest(need)))
        for need in lateness.demands
        if lateness.earliest(need) > lateness.days.of(need.flow.day)
    )
    assert_same(found, expected)


def check_deliveries(plan, reference):
    if not (lateness := judged(reference)):
        return
    found, expected = Counter(), Counter()
    for row in plain(plan.deliveries):
        found[row["reference"], moment(row, "due", reference), moment(row, "delivery", reference)] += row[
            "quantity"
        ]
    for need in lateness.demands:
        for day, quantity in lateness.deliveries(need).items():
            expected[need.flow.reference, need.flow.day, lateness.days.moment(day)] += quantity
    assert_same(found, expected)


def check_expected_stock(plan, reference):
    if not (lateness := judged(reference)):
        return
    records = plan.records[plan.records["row"] == "expected on hand"]
    found = {
        (row["item"], row["site"], period): stock
        for row in plain(records)
        for period, stock in enumerate(list(row.values())[4:])
    }
    expected = {
        (*node.key, period): stock
        for node in reference.nodes.values()
        if lateness.expected_stock(node) != node.stock
        for period, stock in enumerate(lateness.expected_stock(node))
    }
    assert_same(found, expected)


def check_pegging(plan, reference):
    """What serves each demand directly: stock, or which open or firm order."""
    if not (lateness := judged(reference)):
        return
    found, expected = Counter(), Counter()
    for row in plain(plan.pegging):
        if (row["item"], row["site"]) == (row["demand_item"], row["demand_site"]):
            name = row["order"] if row["supply"] in ("open order", "firm order") else ""
            found[row["reference"], moment(row, "demand", reference), name] += row["quantity"]
    for need in lateness.demands:
        for peg in lateness.pegs_of[need]:
            node, is_order = lateness.node_of[peg], isinstance(peg.supply, Order)
            if peg.supply and not (is_order and node.type == "phantom"):
                key = need.flow.reference, need.flow.day, getattr(peg.supply, "name", "")
                expected[key] += peg.quantity / (node["yield"] if is_order else 1)
    assert_same(found, expected)


CHECKS = (
    check_orders,
    check_stock,
    check_load,
    check_costs,
    check_open_orders,
    check_releases,
    check_shortages,
    check_overloads,
    check_pegging,
    check_lateness,
    check_deliveries,
    check_expected_stock,
)
# The reference cannot peg or judge lateness with a source's own days, expiry, inspection or successors.
BUYING_CHECKS = (
    check_orders,
    check_suppliers,
    check_stock,
    check_when_open_orders_are_needed,
    check_load,
    check_costs,
)
