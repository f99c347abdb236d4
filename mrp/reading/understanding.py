"""What a sheet was taken for and what became of each column, with a warning for whatever was ignored."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from mrp.model.findings import Findings, Place, column_letters, nearest_names
from mrp.model.schema import TABLES, Kind
from mrp.reading.headings import Heading
from mrp.reading.listing import Listing
from mrp.reading.names import words_of
from mrp.reading.recognition import Verdict
from mrp.reading.roles import STEERING
from mrp.reading.sheets.clutter import TOTAL
from mrp.reading.sheets.period_labels import label_of
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.vocabulary import IGNORE, item_facts, vocabulary_of

_TELLING_WORDS = frozenset(
    words_of(
        """quantity stock hand inventory lead lt safety lot moq minimum multiple scrap yield demand forecast due
    received delivered shipped cantidad existencia existencias inventario plazo entrega seguridad lote merma
    demanda"""
    )
)
_HARMLESS_WORDS = frozenset(
    ("value", "valor", "total", "cumulative", "maximum", "price", "cost", "uom", "unit")
)
_MOST_WARNINGS = 30  # of one sheet


class ColumnUse(NamedTuple):
    letter: str
    header: str
    meaning: str  # empty if it is ignored
    hint: str = ""


@dataclass(frozen=True)
class Understanding:
    place: Place
    table: str | None
    reason: str
    layout: str = ""
    header_row: int = 0
    rows: int = 0
    columns: Sequence[ColumnUse] = ()


def understood(
    sheet: Sheet, verdict: Verdict, listings: Sequence[Listing], findings: Findings
) -> Understanding:
    if not listings:
        return Understanding(sheet.place, None, verdict.reason)
    _refuse_overflow(sheet, listings, findings)
    main, meanings = listings[0], _meanings(listings)
    columns, warnings = [], Findings()
    for heading in sheet.headings:
        position = int(sheet.body.columns[heading.index])
        meaning = meanings.get(position, "")
        hint = "" if meaning else _warn_of_ignored(sheet, heading, listings, warnings)
        columns.append(ColumnUse(column_letters(position), heading.text, meaning, hint))
    findings.warnings += sorted(warnings.warnings, key=lambda warning: not warning.notable)[:_MOST_WARNINGS]
    return Understanding(
        sheet.place, main.table, verdict.reason, main.layout, sheet.header_row, len(main), columns
    )


def _refuse_overflow(sheet: Sheet, listings: Sequence[Listing], findings: Findings) -> None:
    """An unquoted `0,5` or `1,200` is two cells, and the last cell of its row falls off the header's end."""
    if not (sheet.body.is_ragged and sheet.body.usual_decimal and sheet.headings):
        return
    last = max((heading.index for heading in sheet.headings if heading.text), default=sheet.body.width)
    for heading in sheet.headings[last + 1 : last + 2]:
        cells = sheet.cells(heading)
        is_figure = cells.matches(r"^\d+(\.\d+)?$") & np.isin(sheet.body.rows, listings[0].body_rows)
        for row in (
            np.flatnonzero(is_figure)[:20].tolist()
            if sheet.body.columns[last] + 1 == sheet.body.columns[last + 1]
            else ()
        ):
            message = f'This row has more cells than the header: "{cells.text(row)}" is left over.'
            remedy = "Put quotation marks around any cell that holds a comma."
            findings.problem(message, remedy, sheet.body.place(row), cells.text(row))


def _meanings(listings: Sequence[Listing]) -> dict[int, str]:
    """By the column's position in the sheet."""
    meanings: dict[int, str] = {}
    for listing in listings:
        own = {column.name for column in TABLES[listing.table].columns}
        for name, field in listing.fields.items():
            if name not in own and name not in STEERING:
                continue
            meaning = (
                f"{name}, in items"
                if listing.is_borrowed
                else STEERING.get(name, name)
                if name not in own
                else name
            )
            if field.spans:
                meanings |= dict.fromkeys(field.spans, meanings.get(field.spans[0], meaning))
            elif field.heading.index >= 0:
                meanings.setdefault(int(listing.sheet.body.columns[field.heading.index]), meaning)
    return meanings


def _warn_of_ignored(sheet: Sheet, heading: Heading, listings: Sequence[Listing], findings: Findings) -> str:
    """Returns the option that would have the column read, if one is likely."""
    cells = sheet.cells(heading)
    if heading.stated == IGNORE or not cells.filled.any() or re.match(TOTAL, heading.text, re.IGNORECASE):
        return ""
    table = listings[0].table
    vocabulary, used = vocabulary_of(table), {name for listing in listings for name in listing.fields}
    match = vocabulary.match(heading)
    declared = {column.name: column for column in TABLES[table].columns}
    is_figure = cells.pool.matches(r"^[-(]?\d")
    has_figures = bool(np.mean(is_figure) > 0.5 and cells.pool.matches("[1-9]").any())
    name = f'The column "{heading.text}"' if heading.text else "A column without a header"
    if match and match.column in declared and match.column in used:
        other = next(listing[match.column].heading.text for listing in listings if match.column in listing)
        likely, reason = match.column, f': "{other}" is taken for {match.column}' if other else ""
        matters = (
            has_figures and declared[likely].kind in (Kind.NUMBER, Kind.DURATION) and likely != "unit_cost"
        )
    else:
        free = [
            name
            for name in vocabulary.columns
            if name not in used and (name in declared or name in item_facts())
        ]
        likely, reason = "" if match else _nearest(heading, free), ""
        spans = [
            own
            for field in listings[0].fields.values()
            for own in field.spans
            if listings[0].layout == "periods across"
        ]
        is_next = bool(spans) and sheet.body.columns[heading.index] in (min(spans) - 1, max(spans) + 1)
        is_beside_periods = (
            is_next and not (match or label_of(heading.text)) and _HARMLESS_WORDS.isdisjoint(heading.words)
        )
        is_telling = _TELLING_WORDS.intersection(heading.words) and _HARMLESS_WORDS.isdisjoint(heading.words)
        matters = bool(
            heading.stated
            or (has_figures and (is_telling or is_beside_periods))
            or (likely and _is_slip(heading, likely))
        )
    option = f'--column "{heading.text}={likely or "NAME"}"' if heading.text else ""
    remedy = f"If it is {likely}, add {option}." if likely else f"To use it, add {option}." if option else ""
    findings.warn(f"{name} is ignored{reason}.", remedy, sheet.place_of(heading), notable=matters)
    return option if likely or matters else ""


def _nearest(heading: Heading, names: list[str]) -> str:
    return next(iter(nearest_names("_".join(heading.words), names, most=1)), "")


def _is_slip(heading: Heading, name: str) -> bool:
    return SequenceMatcher(None, "_".join(heading.words), name).ratio() >= 0.8
