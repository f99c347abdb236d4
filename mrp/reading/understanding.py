"""What a sheet was taken for, and what became of each column."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mrp.model.findings import Findings, Place, column_letters
from mrp.model.schema import TABLES
from mrp.reading.ignored import refuse_overflow, warn_of_ignored, warn_of_titles
from mrp.reading.listing import Listing
from mrp.reading.naming.roles import STEERING
from mrp.reading.recognition import Verdict
from mrp.reading.sheets.sheet import Sheet

_MOST_WARNINGS = 30  # of one sheet


class ColumnUse(NamedTuple):
    letter: str
    header: str
    meaning: str  # empty if it is ignored
    hint: str = ""  # the option that would have it read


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
    """Warns of each column that none of the listings uses."""
    if not listings:
        return Understanding(sheet.place, None, verdict.reason)
    main, meanings = listings[0], _meanings(listings)
    refuse_overflow(main, findings)
    warn_of_titles(main.sheet, findings)
    columns, own = [], Findings()
    for heading in main.sheet.headings:
        position = int(main.sheet.body.columns[heading.index])
        meaning = meanings.get(position, "")
        hint = "" if meaning else warn_of_ignored(heading, listings, own)
        columns.append(ColumnUse(column_letters(position), heading.text, meaning, hint))
    findings.warnings += sorted(own.warnings, key=lambda warning: not warning.notable)[:_MOST_WARNINGS]
    return Understanding(
        sheet.place, main.table, verdict.reason, main.layout, sheet.header_row, len(main), columns
    )


def _meanings(listings: Sequence[Listing]) -> dict[int, str]:
    """By the column's position in the sheet. The first meaning of a column is shown."""
    meanings: dict[int, str] = {}
    for listing in listings:
        whose = "" if listing.table == listings[0].table else f", in {listing.table}"
        names = STEERING | {column.name: column.name + whose for column in TABLES[listing.table].columns}
        for name, field in listing.fields.items():
            own = [listing.sheet.body.columns[field.heading.index]] if field.heading.index >= 0 else []
            for position in (field.spans or own) if name in names else ():
                meanings.setdefault(int(position), names[name])
    return meanings
