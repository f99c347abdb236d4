"""A listing as typed rows that remember their cells."""

from typing import Any

import numpy as np
import pandas as pd

from mrp.model.arrays import Flags
from mrp.model.findings import Findings
from mrp.model.rows import COLUMN, ORIGIN, ROW, Origin, Rows, unit_column
from mrp.model.schema import TABLES, Column, Kind
from mrp.model.timeunits import first_of_month, month_of
from mrp.model.wording import counted
from mrp.reading.limits import MOST_PROBLEMS_A_COLUMN
from mrp.reading.listing import Listing
from mrp.reading.values.conventions import Conventions
from mrp.reading.values.field import Field
from mrp.reading.values.typed import typed

COPY = "_copy"  # a BOM listing's `copies`

UOM, DELIVERED = "_uom", "_delivered"  # see `quantities`
_EXTRAS = {"uom": Column(UOM, Kind.TEXT, ""), "delivered": Column(DELIVERED, Kind.NUMBER, "")}

# A patch finds a saved row by these. The others may be left out, and their blank cells keep the saved value.
_NAMED_BY = {"mps": "reference", "receipts": "order"}
_VALUES = ("quantity", "qty_per", "on_hand", "capacity", "unit_cost")
_MAY_BE_BLANK = {
    ("inventory", "on_hand"),
    ("mps", "quantity"),
    ("history", "quantity"),
    ("receipts", "quantity"),
}


def required_columns(listing: Listing, is_patch: bool) -> list[Column]:
    required = [column for column in TABLES[listing.table].columns if column.required]
    if not is_patch:
        return required
    is_named = _NAMED_BY.get(listing.table, "?") in listing
    return [] if is_named else [column for column in required if column.name not in _VALUES]


def typed_rows(listing: Listing, conventions: Conventions, is_patch: bool) -> Rows:
    """Without the rows that lack what the table needs, each of which is reported."""
    declared = [column for column in TABLES[listing.table].columns if column.name in listing]
    if not declared:
        return Rows(listing.table)
    listing = listing.take(np.any([listing.filled(column.name) for column in declared], axis=0))
    for name in _EXTRAS.keys() & listing.fields.keys() - {column.name for column in declared}:
        listing, declared = listing.renamed(name, _EXTRAS[name].name), [*declared, _EXTRAS[name]]
    results = {column.name: typed(listing[column.name], column, conventions) for column in declared}
    columns = {name: values for result in results.values() for name, values in result.columns.items()}
    rows = Rows(listing.table, pd.DataFrame(columns | _origin(listing, declared), copy=False))
    required = [column.name for column in required_columns(listing, is_patch) if column.name in listing]
    is_kept = np.ones(len(rows), dtype=bool)
    is_idle = np.zeros(len(rows), dtype=bool)
    for name in sorted(required, key=lambda name: (listing.table, name) not in _MAY_BE_BLANK):
        is_given = rows.given(name)
        is_blank = ~is_given & ~results[name].is_faulty & ~is_idle
        if (listing.table, name) in _MAY_BE_BLANK:
            is_given = is_given | rows.given("allocated")
            _warn_of_blanks(listing, name, is_blank & ~is_given, conventions.findings)
            is_idle = (is_blank & ~is_given) | (rows.numbers(name, np.nan) == 0)
        else:
            _refuse_blanks(listing[name], name, is_blank, conventions.findings)
        is_kept &= is_given
    return rows if is_kept.all() else rows.take(is_kept)


def with_months(rows: Rows, listing: Listing, least: int = 3) -> Rows:
    """Three or more dates that are all the first of a month are months. A header's empty columns count."""
    unit = unit_column("period")
    if not rows.says(unit, "day").any() or not rows.says(unit, "day", "month").all():
        return rows
    days = np.unique(rows.numbers("period")).astype(np.int64)
    count = len(listing["period"].cells.pool) if listing["period"].is_header else len(days)
    if (
        count < least
        or (first_of_month(month_of(days)) != days).any()
        or not _header_agrees(listing["period"])
    ):
        return rows
    return rows.assign(**{unit: pd.Series("month", index=rows.frame.index, dtype="str")})


def _header_agrees(period: Field) -> bool:
    firsts = r"^\d{4}[-/.]\d\d?[-/.]0?1\b|^0?1\D|^\w+[-/. ]0?1\D|^\d{5}$"
    return not period.is_header or period.cells.all_match(firsts)


def _origin(listing: Listing, declared: list[Column]) -> dict[str, Any]:
    fields = {column.name: listing[column.name] for column in declared}
    in_body = [field for field in fields.values() if not field.is_header]
    is_fixed = {
        name: len(f.columns) > 0 and bool((f.columns == f.columns[0]).all()) for name, f in fields.items()
    }
    fixed = {name: int(field.columns[0]) for name, field in fields.items() if is_fixed[name]}
    place = listing.sheet.place
    origin = Origin(place.file, place.sheet, {name: column for name, column in fixed.items() if column >= 0})
    anchor = next((fields[name] for name in _VALUES if name in fields), in_body[0])
    columns: dict[str, Any] = {ORIGIN: np.full(len(listing), origin, dtype=object), ROW: anchor.rows}
    if listing.copies is not None:
        columns[COPY] = listing.copies
    moving = [field for name, field in fields.items() if not is_fixed[name]]
    return columns | {COLUMN: moving[-1].columns} if moving and len(listing) else columns


def _warn_of_blanks(listing: Listing, name: str, is_blank: Flags, findings: Findings) -> None:
    if is_blank.any() and listing.table != "inventory":
        message = f"Left out for want of a {name}: {counted(int(is_blank.sum()), 'row')}."
        place = listing[name].place(int(is_blank.argmax()))
        findings.warn(message, "Fill it in, or type 0.", place, notable=True)


def _refuse_blanks(field: Field, name: str, is_blank: Flags, findings: Findings) -> None:
    rows = np.flatnonzero(is_blank)
    for row in rows[:MOST_PROBLEMS_A_COLUMN].tolist():
        text = field.cells.text(row)
        message = f'{name}: "{text}" gives no value, and the row needs one.' if text else f"{name} is empty."
        findings.problem(message, "Fill it in, or delete the row.", field.place(row), text)
    field.report_rest(name, rows, findings)
