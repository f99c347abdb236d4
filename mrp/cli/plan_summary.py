"""What the terminal says about a plan: its start, its size, and what cannot wait."""

from typing import Any

import pandas as pd

from mrp.cli.terminal import cell_text, print_table, say, say_point
from mrp.model.calendar import Calendar
from mrp.model.report import Report
from mrp.model.timeunits import date_of
from mrp.model.wording import amount, counted

_MOST_ROWS = 5
_COSTS = ("purchase_value", "total_cost")
_ACTION_COLOURS = {"late": "red", "shortage": "red", "overload": "red", "release": None}


def print_summary(report: Report, calendar: Calendar) -> None:
    tables = {sheet.name: sheet.table for sheet in report.sheets}
    summary = tables["summary"]
    measures = dict(zip(summary["measure"], summary["value"], strict=True))
    start = date_of(calendar.start_day) if calendar.is_dated else calendar.name(0)
    say(f"The plan starts {'on' if calendar.is_dated else 'in'} {start} ({calendar.start_reason}).")
    say(_size(measures, calendar), bold=True)
    costs = [
        f"{name.replace('_', ' ')} {cell_text(measures[name], 'money')}"
        for name in _COSTS
        if measures.get(name)
    ]
    if costs:
        say(", ".join(costs).capitalize() + ".")
    if "gap" in measures:
        say(_optimality(measures), bold=True)
    if "changes" in tables:
        _print_changes(tables["changes"])
    if "actions" in tables:
        _print_actions(tables["actions"])
    if "demand_status" in tables:
        _print_late_demand(tables["demand_status"])


def _size(measures: dict[str, Any], calendar: Calendar) -> str:
    orders, items = counted(measures["planned_orders"], "planned order"), counted(measures["items"], "item")
    late = amount(measures["late_orders"]) if measures["late_orders"] else "none"
    return f"{orders} for {items} over {counted(calendar.periods, calendar.bucket)}; {late} late."


def _optimality(measures: dict[str, Any]) -> str:
    objective, by_rule, bound = (
        cell_text(measures[name], "money") for name in ("objective", "rule_cost", "lower_bound")
    )
    proof = f"Lower bound {bound}, gap {measures['gap']:.2%}." if measures["gap"] else "It is proved optimal."
    return f"Objective {objective}, against {by_rule} by the lot rules. {proof}"


def _tally(column: pd.Series) -> str:
    counts = column.value_counts()
    return ", ".join(f"{counts[name]:,} {str(name).replace('_', ' ')}" for name in column.unique())


def _print_changes(changes: pd.DataFrame) -> None:
    say()
    if changes.empty:
        say("No order has changed.", bold=True)
        return
    first = changes.head(_MOST_ROWS)
    when = "date" if first[["old_due_date", "new_due_date"]].notna().any(axis=None) else "period"
    shown = first[["change", "order", "item", "site"]].assign(
        quantity=_old_and_new(first, "quantity"), due=_old_and_new(first, f"due_{when}"), cause=first["cause"]
    )
    print_table(shown, f"Changes: {_tally(changes['change'])}.{_first_of(changes, 'nearest')}")


def _old_and_new(changes: pd.DataFrame, name: str) -> list[str]:
    pairs = zip(changes[f"old_{name}"].tolist(), changes[f"new_{name}"].tolist(), strict=True)
    return [" to ".join(filter(None, dict.fromkeys(map(cell_text, pair)))) for pair in pairs]


def _print_actions(actions: pd.DataFrame) -> None:
    say()
    if actions.empty:
        say("Nothing needs doing in the first period.")
        return
    say(f"Actions: {_tally(actions['action'])}.{_first_of(actions, 'most urgent')}", bold=True)
    for action, message in actions.head(_MOST_ROWS)[["action", "message"]].itertuples(index=False):
        say_point(message, _ACTION_COLOURS.get(action, "yellow"))


def _print_late_demand(demand: pd.DataFrame) -> None:
    on_time = (demand["earliest_period"] <= demand["due_period"]).fillna(False)
    late = demand[~on_time].sort_values("due_period", kind="stable")
    if late.empty:
        return
    say()
    when = "date" if "earliest_date" in late and late["due_date"].notna().any() else "period"
    shown = ["item", "site", "reference", "quantity", f"due_{when}", f"earliest_{when}", "limiting_item"]
    heading = f"{counted(len(late), 'demand')} will be late.{_first_of(late, 'first')}"
    print_table(late[shown].head(_MOST_ROWS), heading)


def _first_of(table: pd.DataFrame, which: str) -> str:
    return f" The {which}:" if len(table) > _MOST_ROWS else ""
