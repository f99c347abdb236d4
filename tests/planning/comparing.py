"""The engine's tables and the reference's plan, brought to one form: a number for each key."""

import math
from collections import Counter

import pandas as pd

from tests.reference import actions, costs, load, pegging
from tests.reference.flows import Flow, Order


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
    first, found = reference.calendar.first_number, Counter()
    for row in actions_of(plan, "expedite", "defer", "cancel", "past_due"):
        moves = row["action"] in ("expedite", "defer")
        found[row["action"], row["order"], row["to_period"] - first if moves else None] += 1
    assert_same(found, Counter(actions.open_order_actions(reference)))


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


def check_lateness(plan, reference):
    earliest = pegging.earliest_periods(reference)
    if earliest is None:
        return
    first = reference.calendar.first_number
    found = {
        (row["reference"], row["due_period"] - first): (row["earliest_period"] or pegging.NEVER) - first
        for row in plain(plan.demand_status)
    }
    late = {flow: period for flow, period in earliest.items() if flow.reference and period > flow.period}
    assert_same(found, {(flow.reference, flow.period): period for flow, period in late.items()})


def check_pegging(plan, reference):
    """What serves each demand directly: stock, or which open or firm order."""
    first, found, expected = reference.calendar.first_number, Counter(), Counter()
    for row in plain(plan.pegging):
        if (row["item"], row["site"]) == (row["demand_item"], row["demand_site"]):
            name = row["order"] if row["supply"] in ("open order", "firm order") else ""
            found[row["reference"], row["demand_period"] - first, name] += row["quantity"]
    for node in reference.nodes.values():
        for peg in pegging.pegs(reference, node):
            is_order = isinstance(peg.supply, Order)
            comes = not isinstance(peg.supply, Flow) or peg.supply.period != pegging.NEVER
            if peg.requirement.reference and comes and not (is_order and node.type == "phantom"):
                key = peg.requirement.reference, peg.requirement.period, getattr(peg.supply, "name", "")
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
)
