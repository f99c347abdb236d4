"""Lot rules with their parameters, and the limits that every lot obeys."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import gcd, lcm

import numpy as np

from mrp.building.item_master import ItemMaster
from mrp.building.row_checks import warn_once
from mrp.building.units import is_fractional
from mrp.model.arrays import Flags, Floats, Ints
from mrp.model.findings import Findings, Place
from mrp.model.schema.items import LOT_RULES
from mrp.model.wording import amount

_RULE = {name: position for position, name in enumerate(LOT_RULES)}
_RULES_THAT_NEED_COSTS = ("eoq", "silver_meal", "least_unit_cost", "part_period", "wagner_whitin")


@dataclass(frozen=True, eq=False)
class LotLimits:
    """The limits on each source's orders. A 0 means that a limit is not set."""

    min_lot: Floats
    max_lot: Floats
    multiple: Floats


def lot_rules(items: ItemMaster, holding_cost: Floats, ruleless: Flags, findings: Findings) -> Ints:
    """Return each node's lot rule as a position in `LOT_RULES`, and refuse a rule that lacks its inputs.

    `holding_cost` is NaN for a node that has none. The `ruleless` nodes get lot for lot, whatever is stated.
    """
    stated = items.names("lot_rule")
    rule = np.array([*(_RULE[name] for name in stated.categories), -1])[stated.codes]
    has_size = items.numbers("lot_size") > 0
    rule = np.where(rule >= 0, rule, np.where(has_size, _RULE["fixed"], _RULE["lot_for_lot"]))
    rule[ruleless] = _RULE["lot_for_lot"]
    _warn_of_ignored_lot_periods(items, (stated.codes < 0) & ~ruleless, findings)
    derives_periods = (rule == _RULE["periods"]) & (items.numbers("lot_periods", 0) == 0)
    needs_costs = np.isin(rule, [_RULE[name] for name in _RULES_THAT_NEED_COSTS])
    has_holding = np.where(rule == _RULE["eoq"], holding_cost > 0, ~np.isnan(holding_cost))
    lacking = {
        "lot_size": (rule == _RULE["fixed"]) & ~has_size,
        "order_cost": needs_costs & ~items.given("order_cost"),
        "holding_cost above 0 (or holding_rate and a price)": needs_costs & ~has_holding,
        "lot_periods (or order_cost and holding_cost)": derives_periods
        & ~(items.given("order_cost") & (holding_cost > 0)),
    }
    # A cell that could not be read is blank here, and has its own message.
    unread = {replace(problem.place, column=None) for problem in findings.problems}
    for parameter, nodes in lacking.items():
        _refuse_rule(items, nodes, parameter, unread, findings)
    return rule


def _warn_of_ignored_lot_periods(items: ItemMaster, no_rule: Flags, findings: Findings) -> None:
    """Warn of `lot_periods` without a rule. A `lot_size` implies its rule, so one might expect this to."""
    ignored = np.zeros(len(items.rows), dtype=bool)
    ignored[items.row("lot_periods")[no_rule & (items.numbers("lot_periods", 0) > 1)]] = True
    message = "lot_periods is ignored for {}, since no lot_rule is given."
    warn_once(findings, items.rows, ignored, "item", message, "To use it, set lot_rule to periods.")


def _refuse_rule(
    items: ItemMaster, nodes: Flags, parameter: str, unread: set[Place], findings: Findings
) -> None:
    """Refuse the flagged nodes' rule for want of `parameter`, unless their row has a problem already."""
    rows = items.rows
    for row in np.unique(items.row("lot_rule")[nodes]).tolist():
        if rows.place(row) not in unread:
            rule, remedy = rows.shown(row, "lot_rule"), "Fill that in, or choose another rule."
            message = f"{rows.shown(row, 'item')} has the lot rule {rule}, but no {parameter}."
            findings.problem(message, remedy, rows.place(row, "lot_rule"), rule)


def lot_limits(
    items: ItemMaster, whole: Flags, pack: Floats, phantom: Flags, findings: Findings
) -> LotLimits:
    """Return the limits for each entry of `items`, and refuse those that no lot can meet.

    The maximum is lowered to a whole number of multiples. An item in whole units gets a whole multiple, and
    one that is bought in a `pack` of so many units gets a multiple of that. A `pack` of 0 is none.
    """
    least, most, multiple = (
        np.where(phantom, 0.0, items.numbers(column)) for column in ("min_lot", "max_lot", "multiple")
    )
    step = common_multiple(common_multiple(multiple, pack), (whole & ~phantom).astype(float))
    packs = np.floor(most / np.where(step > 0, step, 1) + 1e-9)
    largest = np.where(step > 0, packs * step, most)
    impossible = (most > 0) & ((largest < least - 1e-9) | (largest == 0))
    for node in np.flatnonzero(impossible).tolist():
        row = int(items.row("max_lot")[node])
        limits = (
            f"min_lot {amount(least[node])}, max_lot {amount(most[node])} and multiple {amount(step[node])}"
        )
        message = f"No lot of {items.rows.shown(row, 'item')} can meet {limits}."
        remedy = "Raise max_lot, or lower one of the others."
        findings.problem(message, remedy, items.rows.place(row, "max_lot"), amount(most[node]))
    return LotLimits(least, largest, step)


def common_multiple(one: Floats, other: Floats) -> Floats:
    """Return the least common multiple of each pair, in which a 0 stands for any: 2.5 and 1 give 5."""
    step = np.where(one > 0, one, other)
    times = step / np.where(other > 0, other, np.inf)
    for row in np.flatnonzero(is_fractional(times)).tolist():
        first, second = (Fraction(size[row]).limit_denominator(10_000) for size in (one, other))
        common = lcm(first.numerator, second.numerator) / gcd(first.denominator, second.denominator)
        step[row] = max(common, other[row])
    return step
