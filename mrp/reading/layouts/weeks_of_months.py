"""Weeks that begin again with each month: January 1 2 3 4, February 1 2 3 4."""

import numpy as np

from mrp.model.arrays import Ints
from mrp.model.findings import Findings
from mrp.reading.cells import Cells
from mrp.reading.layouts.period_columns import Labels
from mrp.reading.listing import Listing
from mrp.reading.naming.matching import candidates_in
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.dates import Said, bucket_named, said_by
from mrp.reading.values.periods import first_month

_USUAL_WEEKS, _MOST_WEEKS = 4, 6  # of a month


def run_on_across(sheet: Sheet, labels: Labels, findings: Findings) -> Labels:
    """The months stand in the row above the header."""
    weeks = np.array([_week(label.said) for label in labels.values()])
    month = np.cumsum(np.diff(weeks, prepend=weeks[0]) < 0).astype(np.int64)
    above = [text for row in sheet.titles[-1:] for text in row if _month(text)]
    if not weeks.all() or not month.any() or len(above) != month[-1] + 1:
        return labels
    numbers = _run_on(sheet, month, weeks, findings).tolist()
    return {
        heading: label._replace(period=f"Week {number}", said=label.said._replace(day=number))
        for (heading, label), number in zip(labels.items(), numbers, strict=True)
    }


def run_on_down(listing: Listing, findings: Findings) -> Listing:
    """The months have a column beside that of the weeks."""
    sheet = listing.sheet
    columns = [
        own for own in candidates_in(sheet, "mps").get("period", ()) if bucket_named(own.words) == "month"
    ]
    if not columns or "period" not in listing or listing["period"].is_header:
        return listing
    if bucket_named(listing["period"].heading.words) != "week":
        return listing
    rows = np.searchsorted(sheet.body.rows, listing.body_rows)
    names, periods = sheet.cells(columns[0]).filled_down().take(rows), listing.cells("period")
    months = names.spread(np.array([_month(text, may_be_number=True) for text in names.distinct], int), 0)
    weeks = periods.spread(np.array([_week(said_by(text)) for text in periods.distinct], int), 0)
    pairs = np.unique(np.column_stack([months, weeks]), axis=0)
    if not pairs.all() or len(pairs) == len(np.unique(weeks)):  # no week stands in two months
        return listing
    numbers = _run_on(sheet, (months - first_month(months)) % 12, weeks, findings)
    listing = listing.with_fields(month=sheet.field(columns[0]).take(rows))
    return listing.with_cells(period=Cells.of([f"Week {number}" for number in numbers.tolist()]))


def _run_on(sheet: Sheet, month: Ints, weeks: Ints, findings: Findings) -> Ints:
    """`month` counts from 0."""
    lengths = np.full(month.max() + 1, _USUAL_WEEKS)
    np.maximum.at(lengths, month, weeks)
    numbers: Ints = (np.cumsum(lengths) - lengths)[month] + weeks
    message = (
        f"The weeks begin again with each month, and are read as weeks {numbers.min()} to {numbers.max()}."
    )
    findings.warn(message, "If that is wrong, give each week its date.", sheet.place, notable=True)
    return numbers


def _week(said: Said | None) -> int:
    is_week = said is not None and said.form == "number" and said.bucket in ("", "week")
    return said.day if said and is_week and 0 < said.day <= _MOST_WEEKS else 0


def _month(text: str, may_be_number: bool = False) -> int:
    said = said_by(text)
    if said and said.form == "number":
        return said.day if (may_be_number or said.bucket == "month") and 0 < said.day <= 12 else 0
    return said.month if said else 0
