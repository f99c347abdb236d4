"""A column for each item and a row for each fact, as textbooks print stock and lead times."""

from dataclasses import replace

import numpy as np

from mrp.model.findings import Findings
from mrp.reading.layouts.lots import with_lots_apart
from mrp.reading.listing import Listing
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.vocabulary import is_known, vocabulary_of
from mrp.reading.sheets.period_labels import label_of
from mrp.reading.sheets.sheet import Sheet

_MOST_ROWS = 30
_TELLING = frozenset(("lead_time", "on_hand", "available", "lot_size", "lot_rule", "safety_stock"))


def facts_down(sheet: Sheet) -> dict[str, int]:
    """The row of each fact, if the first column names facts and the header names none."""
    across = sheet.headings[1:]
    if sheet.body.height > _MOST_ROWS or not across or all(label_of(own.text) for own in across):
        return {}
    if 2 * sum(not own.text or is_known(own) for own in across) >= len(across):
        return {}
    rows: dict[str, int] = {}
    for row in range(sheet.body.height):
        if match := vocabulary_of("items").match(_label(sheet, row)):
            rows.setdefault(match.column, row)
    if "available" in rows and "on_hand" not in rows:
        rows["on_hand"] = rows.pop("available")
        rows.pop("allocated", None)  # it is already taken off
    return rows if 2 * len(rows) > sheet.body.height and not _TELLING.isdisjoint(rows) else {}


def items_across(sheet: Sheet, rows: dict[str, int], findings: Findings) -> Listing:
    across = sheet.headings[1:]
    fields = {
        name: replace(sheet.take(np.array([row])).values_under(across), heading=_label(sheet, row))
        for name, row in rows.items()
    }
    for row in sorted(set(range(sheet.body.height)) - set(rows.values())):
        message = f'The row "{_label(sheet, row).text}" is ignored.'
        findings.warn(message, "To use it, give it a column's name.", sheet.body.place(row), notable=True)
    ids = sheet.take(slice(1)).labels_over(across, [own.text for own in across])
    fields["item"] = replace(ids, heading=sheet.headings[0])
    return with_lots_apart(Listing("items", sheet, fields, "items across"))


def _label(sheet: Sheet, row: int) -> Heading:
    return Heading(0, sheet.body.row_texts(row)[0])
