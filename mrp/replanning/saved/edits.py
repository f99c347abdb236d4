"""The planner's edits in the Planned orders sheet. Firm marks are honoured; all others get a warning."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrp.analysis.numbering import id_texts
from mrp.analysis.plan import Plan
from mrp.assembly import build_plant
from mrp.model.arrays import Flags, Ints, pair_up
from mrp.model.findings import Findings, Place, did_you_mean
from mrp.model.inputs import Inputs
from mrp.model.plant import Plant
from mrp.model.result import PLANNED
from mrp.model.rows import Rows, unit_column
from mrp.model.schema import Kind
from mrp.model.wording import counted, listed
from mrp.replanning.firming import with_marks, without_firm_orders
from mrp.replanning.revising import revise
from mrp.replanning.tables import nodes_of

_ADDED = -1
_OF_A_MARK = ("item", "site", "quantity", "due_period", "due_date")
_MOST_WARNINGS = 20  # of one column


def with_edits(saved: Plan, sheet: Rows, findings: Findings) -> Plan:
    order = _orders_of(sheet, saved)
    edited = _edited_cells(sheet, order, saved.orders)
    firm, was_firm = sheet.says("status", "firm"), np.append(saved.result.orders.firm, PLANNED)[order]
    changed = np.any([edited[column] for column in _OF_A_MARK], axis=0) | (order == _ADDED)
    marked = firm & (changed | (was_firm == PLANNED))
    withdrawn = (was_firm != PLANNED) & (marked | ~firm)
    _warn_of_other_edits(sheet, order, edited, saved, findings)
    if not (marked | withdrawn).any():
        return saved
    inputs = without_firm_orders(saved.plant, was_firm[withdrawn])
    marks = marks_of(
        sheet.take(marked), _due_column(sheet, edited, saved.plant, findings)[marked], saved.plant, findings
    )
    inputs, next_free = with_named_marks(inputs, marks, (order == _ADDED)[marked], saved.numbering.next_free)
    findings.raise_problems()
    saved = replace(saved, numbering=replace(saved.numbering, next_free=next_free))
    baseline = saved.baseline("the edits in the Planned orders sheet")
    return replace(revise(saved, build_plant(inputs, like=saved.plant)), as_saved=baseline)


def _orders_of(sheet: Rows, saved: Plan) -> Ints:
    """The order that each row is, by its id. Lines that share an id are told apart by item and period."""
    orders, order = saved.orders, np.full(len(sheet), _ADDED)
    name = _codes(sheet.series("order").str.upper(), orders["order"].str.upper())
    keys = [name]
    if (
        name[len(sheet) :].max(initial=-1) < 0
        or orders["order"].duplicated().any()
        or sheet.series("order").duplicated().any()
    ):
        item = _codes(sheet.series("item"), orders["item"].astype("str"))
        due = _codes(pd.Series(sheet.numbers("due_period")), orders["due_period"].astype(float))
        quantity = _codes(pd.Series(sheet.numbers("quantity")), orders["quantity"])
        parts = [name, item, due, quantity]
        keys = [np.asarray(pd.MultiIndex.from_arrays(parts[:count]).factorize()[0]) for count in (4, 3, 2, 1)]
    for key in keys:
        rows, free = np.flatnonzero(order == _ADDED), np.flatnonzero(~np.isin(np.arange(len(orders)), order))
        row, match = pair_up(key[rows], key[len(sheet) + free])
        order[rows[row]] = free[match]
    return order


def _codes(in_sheet: pd.Series, in_plan: pd.Series) -> Ints:
    return np.asarray(pd.concat([in_sheet, in_plan]).factorize()[0], dtype=np.int64)


def _edited_cells(sheet: Rows, order: Ints, orders: pd.DataFrame) -> dict[str, Flags]:
    known, edited = order != _ADDED, {}
    for column in sheet.table.columns:
        edited[column.name] = np.zeros(len(sheet), dtype=bool)
        if column.name in sheet.frame and column.name not in ("order", "status"):
            written = orders[column.name].take(order[known])
            edited[column.name][known] = _differs(sheet.frame[column.name][known], written, column.kind)
    return edited


def _differs(now: pd.Series, written: pd.Series, kind: Kind) -> Flags:
    if kind not in (Kind.NUMBER, Kind.PERIOD):
        texts = (
            column.astype("str").fillna("").str.replace(r"\s+", "", regex=True).str.lower().array
            for column in (now, written)
        )
        return np.asarray(next(texts) != next(texts))
    if written.dtype.kind == "M":
        written = (written - pd.Timestamp(0)).dt.days
    # A CSV file that Excel has saved again holds numbers as they were shown.
    return ~np.isclose(now.to_numpy(dtype=float), written.to_numpy(dtype=float), rtol=1e-9, equal_nan=True)


def _due_column(sheet: Rows, edited: dict[str, Flags], plant: Plant, findings: Findings) -> Flags:
    """Whether each row's due date counts, and not its due period: the one that was edited does."""
    by_date = sheet.given("due_date") & (
        edited["due_date"] | ~edited["due_period"] | ~sheet.given("due_period")
    )
    both = np.flatnonzero(
        edited["due_date"]
        & edited["due_period"]
        & by_date
        & sheet.given("due_period")
        & sheet.says("status", "firm")
    )
    if plant.calendar.is_dated:
        period = (
            plant.calendar.period_of(sheet.numbers("due_date")[both].astype(np.int64))
            + plant.calendar.first_number
        )
        for row in both[period != sheet.numbers("due_period")[both]].tolist():
            date, number = sheet.shown(row, "due_date"), sheet.shown(row, "due_period")
            message = f"The due date {date} is not in the due period {number}."
            findings.problem(
                message, "Change one of them, and clear the other.", sheet.place(row, "due_date"), date
            )
    return by_date


def marks_of(rows: Rows, by_date: Flags, plant: Plant, findings: Findings) -> Rows:
    """Rows of the sheet as rows of `firmed`."""
    for row in np.flatnonzero(~rows.given("due_period") & ~by_date).tolist():
        findings.problem("This firm order has no due period.", "Fill it in.", rows.place(row, "due_period"))
    for row in np.flatnonzero(nodes_of(plant, rows) < 0).tolist():
        item = rows.shown(row, "item")
        remedy = did_you_mean(item, plant.nodes.item.categories) + "Check its item and its site."
        findings.problem(
            f"This firm order is for {item}, which the plan does not have there.",
            remedy,
            rows.place(row, "item"),
            item,
        )
    period = np.where(by_date, rows.numbers("due_date"), rows.numbers("due_period"))
    unit = np.where(by_date, "day", rows.units("due_period"))
    if plant.calendar.is_dated:  # the numbers of a dated plan's periods move with its start
        numbered = (unit == "number") & ~np.isnan(period)
        period[numbered] = plant.calendar.moments(
            period[numbered].astype(np.int64) - plant.calendar.first_number
        )
        unit[numbered] = "day"
    marks = rows.assign(period=period, **{unit_column("period"): pd.Series(unit, dtype="str")})
    kept = ["item", "site", "order", "quantity", "period", unit_column("period")]
    return Rows("firmed", marks.without(*set(marks.data_columns).difference(kept)).frame)


def with_named_marks(inputs: Inputs, marks: Rows, added: Flags, next_free: int) -> tuple[Inputs, int]:
    """A row that was added with no id, or with a copy of one of ours, gets a new one."""
    names = marks.series("order").copy()
    lacking = added & (names.isna() | names.str.upper().str.startswith("MRP-")).to_numpy()
    names[lacking] = id_texts(next_free + np.arange(lacking.sum())).array
    return with_marks(inputs, marks.assign(order=names)), next_free + int(lacking.sum())


def _warn_of_other_edits(
    sheet: Rows, order: Ints, edited: dict[str, Flags], saved: Plan, findings: Findings
) -> None:
    firm = sheet.says("status", "firm")
    for column, cells in edited.items():
        of_a_mark = column in _OF_A_MARK
        remedy = (
            "Set its status to firm, to keep the edit."
            if of_a_mark
            else "It follows from the inputs: change those."
        )
        rows = np.flatnonzero(cells & ~(firm & of_a_mark))
        for row in rows[:_MOST_WARNINGS].tolist():
            what = f"The {column.replace('_', ' ')} of {sheet.shown(row, 'order')}"
            message = f"{what} was edited to {sheet.shown(row, column) or 'a blank'}. That is ignored."
            findings.warn(message, remedy, sheet.place(row, column), notable=True)
        if len(rows) > _MOST_WARNINGS:
            message = f"So are {counted(len(rows) - _MOST_WARNINGS, 'more edit')} in that column."
            findings.warn(message, remedy, sheet.place(int(rows[_MOST_WARNINGS]), column), notable=True)
    added = np.flatnonzero((order == _ADDED) & ~firm)
    if len(added):
        message = f"Rows that were added and are not firm are ignored: {counted(len(added), 'row')}."
        findings.warn(
            message, "Set their status to firm, to keep them.", sheet.place(int(added[0])), notable=True
        )
    deleted = saved.orders["order"][~np.isin(np.arange(len(saved.orders)), order)]
    if len(deleted):
        message = f"Deleting an order from the sheet does not cancel it: {listed(deleted.tolist())}."
        place = replace(sheet.place(0), row=None) if len(sheet) else Place()
        findings.warn(
            message, "Change the demand behind it, or mark a firm one planned.", place, notable=True
        )
