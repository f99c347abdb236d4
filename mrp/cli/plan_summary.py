"""Print the summary of a plan on the terminal."""

from typing import Any

import pandas as pd

from mrp.cli.terminal import cell_text, print_bullet, print_line, print_table
from mrp.model.calendar import Calendar
from mrp.model.report import Report
from mrp.model.timeunits import date_of
from mrp.model.wording import amount, counted, listed

_MOST_ROWS = 5
_COSTS = ("purchase_value", "total_cost")
_ACTION_COLOURS = {"late": "red", "shortage": "red", "overload": "red", "release": None}


def print_summary(report: Report, calendar: Calendar) -> None:
    """Print a plan's start, size and cost, and the first of its changes, actions and late demands."""
    tables = {sheet.name: sheet.table for sheet in report.sheets}
    summary = tables["summary"]
    measures = dict(zip(summary["measure"], summary["value"], strict=True))
    start = date_of(calendar.start_day) if calendar.is_dated else calendar.name(0)
    print_line(f"The plan starts {'on' if calendar.is_dated else 'in'} {start} ({calendar.start_reason}).")
    print_line(_size_sentence(measures, calendar), bold=True)
    costs = [
        f"{name.replace('_', ' ')} {cell_text(measures[name], 'money')}"
        for name in _COSTS
        if measures.get(name)
    ]
    if costs:
        print_line(", ".join(costs).capitalize() + ".")
    if "gap" in measures:
        print_line(_optimality_sentence(measures), bold=True)
    if "ordinary" in summary:
        print_line(_beside_the_ordinary_plan(summary))
    if "changes" in tables:
        _print_changes(tables["changes"])
    if "actions" in tables:
        _print_actions(tables["actions"])
    if "demand_status" in tables:
        late = tables["demand_status"]
        _print_late_demand(late[late["kind"] != "forecast"])
        _print_late_forecast(late[late["kind"] == "forecast"])
    if len(tables.get("bottlenecks", ())):
        print_line()
        print_table(
            tables["bottlenecks"].head(_MOST_ROWS), f"Bottlenecks.{_lead_in(tables['bottlenecks'], 'worst')}"
        )
    is_overloaded = "actions" in tables and (tables["actions"]["action"] == "overload").any()
    if "ordinary" not in summary and (measures["late_demands"] or is_overloaded):
        print_line()
        print_line("Add --finite for a plan that keeps to the hours, the parts and the lead times.")


def _beside_the_ordinary_plan(summary: pd.DataFrame) -> str:
    figures = dict(zip(summary["measure"], summary["ordinary"], strict=True))
    overloads, orders = (
        counted(figures["overloads"], "overload"),
        counted(figures["late_orders"], "late order"),
    )
    return f"It is finite. The ordinary plan has {overloads} and {orders}."


def _size_sentence(measures: dict[str, Any], calendar: Calendar) -> str:
    orders, items = counted(measures["planned_orders"], "planned order"), counted(measures["items"], "item")
    late = amount(measures["late_orders"]) if measures["late_orders"] else "none"
    return f"{orders} for {items} over {counted(calendar.periods, calendar.bucket)}; {late} late."


def _optimality_sentence(measures: dict[str, Any]) -> str:
    objective, by_rule, bound = (
        cell_text(measures[name], "money") for name in ("objective", "rule_cost", "lower_bound")
    )
    proof = f"Lower bound {bound}, gap {measures['gap']:.2%}." if measures["gap"] else "It is proved optimal."
    if measures["gap"] and not measures["lower_bound"]:
        proof = "No lower bound is known, so a cheaper plan may exist."
    return f"Objective {objective}, against {by_rule} by the lot rules. {proof}"


def _counts_by_value(column: pd.Series) -> str:
    counts = column.value_counts()
    return ", ".join(f"{counts[name]:,} {str(name).replace('_', ' ')}" for name in column.unique())


def _print_changes(changes: pd.DataFrame) -> None:
    print_line()
    if changes.empty:
        print_line("No order has changed.", bold=True)
        return
    first = changes.head(_MOST_ROWS)
    when = "date" if first[["old_due_date", "new_due_date"]].notna().any(axis=None) else "period"
    shown = first[["change", "order", "item", "site"]].assign(
        quantity=_old_and_new(first, "quantity"), due=_old_and_new(first, f"due_{when}")
    )
    if (first["change"].eq("moved") & first[f"old_due_{when}"].eq(first[f"new_due_{when}"])).any():
        shown["release"] = _old_and_new(first, f"release_{when}")
    shown["cause"] = first["cause"]
    print_table(shown, f"Changes: {_counts_by_value(changes['change'])}.{_lead_in(changes, 'nearest')}")


def _old_and_new(changes: pd.DataFrame, name: str) -> list[str]:
    """Return 'OLD to NEW' for each change, or one value where the two are the same or one is blank."""
    pairs = zip(changes[f"old_{name}"].tolist(), changes[f"new_{name}"].tolist(), strict=True)
    return [" to ".join(filter(None, dict.fromkeys(map(cell_text, pair)))) for pair in pairs]


def _print_actions(actions: pd.DataFrame) -> None:
    print_line()
    if actions.empty:
        print_line("Nothing needs doing in the first period.")
        return
    print_line(
        f"Actions: {_counts_by_value(actions['action'])}.{_lead_in(actions, 'most urgent')}", bold=True
    )
    for action, message in actions.head(_MOST_ROWS)[["action", "message"]].itertuples(index=False):
        print_bullet(message, _ACTION_COLOURS.get(action, "yellow"))


def _print_late_demand(late: pd.DataFrame) -> None:
    if late.empty:
        return
    print_line()
    when = "date" if late["due_date"].notna().any() else "period"
    shown = ["item", "site", "reference", "customer", "quantity", f"due_{when}", f"earliest_{when}"]
    heading = f"{counted(len(late), 'demand')} will be late.{_lead_in(late, 'first')}"
    print_table(late.filter([*shown, "limiting_item", "limiting_resource"]).head(_MOST_ROWS), heading)


def _print_late_forecast(late: pd.DataFrame) -> None:
    if late.empty:
        return
    print_line()
    items = listed(late["item"].astype("str").unique().tolist())
    print_line(f"{counted(len(late), 'forecast')} will be late, for {items}.")


def _lead_in(table: pd.DataFrame, which: str) -> str:
    """Return words such as ' The nearest:' if only the first rows of the table will be shown."""
    return f" The {which}:" if len(table) > _MOST_ROWS else ""
