"""The columns that a table must have, and the rows that lack them."""

from dataclasses import replace

import numpy as np

from mrp.model.arrays import Flags
from mrp.model.findings import Findings, nearest_names
from mrp.model.rows import Rows
from mrp.model.schema import TABLES
from mrp.model.wording import counted
from mrp.reading.limits import MOST_PROBLEMS_A_COLUMN
from mrp.reading.listing import Listing
from mrp.reading.naming.vocabulary import is_known
from mrp.reading.values.field import Field

# A patch finds a saved row by its name or by its other keys. Its blank values keep the saved ones.
_VALUES = ("quantity", "qty_per", "on_hand", "capacity", "unit_cost")
_NAMED_BY = {"mps": "reference", "receipts": "order"}
# A blank here says "none", and its row is passed over.
_MAY_BE_BLANK = {"inventory": "on_hand", "mps": "quantity", "history": "quantity", "receipts": "quantity"}


def has_required_columns(listing: Listing, is_patch: bool, findings: Findings) -> bool:
    sheet = listing.sheet
    if not sheet.headings:
        return False  # an empty sheet is an empty table
    missing = [name for name in _required(listing, is_patch) if name not in listing]
    used = {field.heading.index for field in listing.fields.values()}
    spare = [own.text for own in sheet.headings if own.text and own.index not in used and not is_known(own)]
    for name in missing:
        headers = ", ".join(heading.text for heading in sheet.headings[:12] if heading.text)
        theirs = [*nearest_names(name, spare, most=1), *spare, "Their name"][0]
        message = f"The table {listing.table} needs a column {name}. Its header has: {headers}."
        remedy = f'Add the column, or say which it is, as in --column "{theirs}={name}".'
        if name == "parent":
            remedy += " For the parts of one assembly, name the sheet or file after it."
        findings.problem(message, remedy, replace(sheet.place, row=sheet.header_row))
    return not missing


def complete_rows(
    rows: Rows, listing: Listing, faulty: dict[str, Flags], is_patch: bool, findings: Findings
) -> Rows:
    """Without the rows that lack a required value. `faulty` has the cells that are reported already."""
    required = _required(listing, is_patch)
    is_kept, is_idle = np.ones(len(rows), dtype=bool), np.zeros(len(rows), dtype=bool)
    if (value := _MAY_BE_BLANK.get(rows.name, "")) in required:
        required.remove(value)
        is_kept = rows.given(value) | rows.given("allocated")
        is_blank = ~is_kept & ~faulty[value]
        _warn_of_blanks(listing, value, is_blank, findings)
        is_idle = is_blank | (rows.numbers(value, np.nan) == 0)
    for name in required:
        _refuse_blanks(listing[name], name, ~(rows.given(name) | faulty[name] | is_idle), findings)
        is_kept = is_kept & rows.given(name)
    return rows if is_kept.all() else rows.take(is_kept)


def _required(listing: Listing, is_patch: bool) -> list[str]:
    required = [column.name for column in TABLES[listing.table].columns if column.required]
    if not is_patch:
        return required
    is_named = _NAMED_BY.get(listing.table, "?") in listing
    return [] if is_named else [name for name in required if name not in _VALUES]


def _warn_of_blanks(listing: Listing, name: str, is_blank: Flags, findings: Findings) -> None:
    if is_blank.any() and listing.table != "inventory":
        message = f"Left out for want of a {name}: {counted(int(is_blank.sum()), 'row')}."
        place = listing[name].place(int(is_blank.argmax()))
        findings.warn(message, "Fill it in, or type 0.", place, notable=True)


def _refuse_blanks(field: Field, name: str, is_blank: Flags, findings: Findings) -> None:
    rows = np.flatnonzero(is_blank)
    if len(rows):  # a wide row is many rows here, all with one cell for their item
        rows = rows[
            np.sort(np.unique(np.c_[field.rows[rows], field.columns[rows]], axis=0, return_index=True)[1])
        ]
    for row in rows[:MOST_PROBLEMS_A_COLUMN].tolist():
        text = field.cells.text(row)
        message = f'{name}: "{text}" gives no value, and the row needs one.' if text else f"{name} is empty."
        findings.problem(message, "Fill it in, or delete the row.", field.place(row), text)
    field.report_rest(name, rows, findings)
