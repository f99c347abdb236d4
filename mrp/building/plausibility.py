"""Warnings of cells that can be planned, but are likelier to be slips."""

import re
from difflib import get_close_matches

import numpy as np

from mrp.building.periods import is_dated
from mrp.model.arrays import Flags, Floats, Ints, tolerance_for
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.rows import Rows
from mrp.model.wording import counted

_YEAR = 366  # days
_FAR = 50  # times a price
_LEAST_LIKENESS = 0.88  # of a mistyped name
_MOST_COMPARED = 50  # unknown suppliers of one table


def warn_of_implausible_cells(inputs: Inputs, findings: Findings) -> None:
    """Warn of more done than was ordered, and of priorities, dates and suppliers that can hardly be meant."""
    mps, receipts, reservations = inputs["mps"], inputs["receipts"], inputs["reservations"]
    for rows, column, outcome in (
        (mps, "shipped", "nothing is left to deliver"),
        (receipts, "received", "nothing is still to come"),
        (receipts, "issued", "the order owes no parts"),
        (reservations, "issued", "nothing is still to be drawn"),
    ):
        if rows.given(column).any():
            done, quantity = rows.numbers(column, 0), np.abs(rows.numbers("quantity"))
            too_much = np.isfinite(done) & (done > quantity + tolerance_for(quantity))
            what = f"is more than the row's quantity, so {outcome}"
            _warn(
                rows, too_much, column, what, "Check both cells. The quantity is the whole order.", findings
            )

    _warn_of_mistyped_suppliers(inputs, findings)
    _warn_of_missing_subcontractors(inputs, findings)
    remedy = "The highest priority is 1. If there is none, leave the cell empty."
    _warn(mps, mps.numbers("priority") < 1, "priority", "is served before priority 1", remedy, findings)

    if receipts.given("confirmed").any():
        on_dates, confirmed_on_dates = is_dated(receipts), is_dated(receipts, "confirmed")
        is_number = on_dates & receipts.given("confirmed") & ~confirmed_on_dates
        what = "is read as the number of a period, though the order is due on a date"
        _warn(receipts, is_number, "confirmed", what, "Type a date, or leave the cell empty.", findings)
        is_far = np.abs(receipts.numbers("confirmed") - receipts.numbers("period")) > _YEAR
        what = "is more than a year from the requested date, and the plan counts on it"
        _warn(
            receipts, is_far & on_dates & confirmed_on_dates, "confirmed", what, "Check the year.", findings
        )


def warn_of_far_prices(rows: Rows, row: Ints, price: Floats, usual: Floats, findings: Findings) -> None:
    """Warn where the price in a `row` is so far from the `usual` one that it is likelier for another unit."""
    is_far = (price > 0) & (usual > 0) & ((price >= _FAR * usual) | (usual >= _FAR * price))
    what = f"differs from the listed unit_cost by a factor of {_FAR} or more"
    remedy = "Type it for the same price_per, and in the same currency, as the listed one."
    _warn(rows, np.isin(np.arange(len(rows)), row[is_far]), "unit_cost", what, remedy, findings)


def _warn_of_mistyped_suppliers(inputs: Inputs, findings: Findings) -> None:
    """Warn of a supplier that `suppliers` lacks, if its name is nearly that of one which is there."""
    known = inputs["suppliers"].series("supplier").dropna().unique().tolist()
    for table in ("items", "item_suppliers", "receipts") if known else ():
        rows = inputs[table]
        named = rows.series("supplier").dropna()
        for name in named[~named.isin(known)].unique()[:_MOST_COMPARED]:
            # Ids that differ in their numbers are no slips of each other.
            alike = [other for other in known if re.findall(r"\d+", other) == re.findall(r"\d+", name)]
            if meant := get_close_matches(name, alike, 1, _LEAST_LIKENESS):
                message = f"{name} is not in suppliers, so it has no delivery days, freight or minimum."
                place = rows.place(int(rows.says("supplier", name).argmax()), "supplier")
                findings.warn(message, f"Did you mean {meant[0]}?", place, notable=True)


def _warn_of_missing_subcontractors(inputs: Inputs, findings: Findings) -> None:
    items = inputs["items"]
    is_sent_out = items.says("type", "subcontract")
    if is_sent_out.any():
        supplied = [*items.texts("item")[items.given("supplier")], *inputs["item_suppliers"].texts("item")]
        lacks_one = is_sent_out & ~items.series("item").isin(supplied).to_numpy()
        remedy = "Name the subcontractor in the column supplier."
        _warn(items, lacks_one, "type", "names no supplier to send the parts to", remedy, findings)


def _warn(rows: Rows, odd: Flags, column: str, what: str, remedy: str, findings: Findings) -> None:
    if odd.any():
        row, others = int(odd.argmax()), int(odd.sum()) - 1
        name = rows.shown(row, rows.table.id_column) or rows.shown(row, "item")
        more = f" The same holds for {counted(others, 'more row')}." if others else ""
        message = f"{column}: {rows.shown(row, column)} for {name} {what}.{more}"
        findings.warn(message, remedy, rows.place(row, column), notable=True)
