"""What the periods of a table say about their length."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.rows import Rows, unit_column
from mrp.model.timeunits import first_of_month, month_of
from mrp.reading.listing import Listing
from mrp.reading.values.periods import named_bucket

_UNIT = unit_column("period")
_A_FIRST = r"^\d{4}[-/.]\d\d?[-/.]0?1\b|^0?1\D|^\w+[-/. ]0?1\D|^\d{5}$"


def with_months(rows: Rows, listing: Listing, known: Inputs | None) -> Rows:
    """Three or more dates that are all the first of a month are months; in a monthly plan, one is."""
    if rows.name not in ("mps", "history") or not rows.says(_UNIT, "day").any():
        return rows
    if not rows.says(_UNIT, "day", "month")[rows.given("period")].all():
        return rows
    days, field = np.unique(rows.numbers("period")[rows.given("period")]).astype(np.int64), listing["period"]
    has_empty_firsts = field.is_header and field.cells.all_match(_A_FIRST)  # columns without demand count too
    count = len(field.cells.pool) if has_empty_firsts else 0 if field.is_header else len(days)
    least = 1 if known and known[rows.name].says(_UNIT, "month").any() else 3
    if count < least or (first_of_month(month_of(days)) != days).any():
        return rows
    return rows.assign(
        **{_UNIT: pd.Series("month", rows.frame.index, dtype="str").where(rows.given("period"))}
    )


def bucket_of_numbered_periods(listings: Sequence[Listing], findings: Findings) -> str | None:
    """Periods that are called days in one table and weeks in another cannot be the same periods."""
    timed = [listing for listing in listings if listing.table in ("mps", "receipts") and "period" in listing]
    named = {bucket: listing for listing in timed if (bucket := named_bucket(listing["period"]))}
    if len(named) > 1:
        (one, first), (other, second), *_ = named.items()
        message = f"Periods are numbered in {other}s here, but in {one}s in {first.sheet.place}."
        findings.problem(message, "Number both alike, or use dates.", second.sheet.place)
    if quarterly := named.pop("quarter", None):
        message = "Quarters are planned as numbered periods, whose length mrp takes for a week."
        remedy = "Give lead times in periods, and holding costs for one period."
        findings.warn(message, remedy, quarterly.sheet.place, notable=True)
    return next(iter(named), None)
