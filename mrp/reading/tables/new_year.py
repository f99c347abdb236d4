"""Week or month numbers that begin again at New Year: W51, W52, W1, W2."""

import datetime
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from mrp.model.findings import Findings
from mrp.reading.cells import Cells
from mrp.reading.listing import Listing
from mrp.reading.values.dates import said_by
from mrp.reading.values.field import Field
from mrp.reading.values.periods import named_bucket

_LEAST_GAP = 13  # weeks of the year that lie outside the schedule


def across_new_year(
    listings: Sequence[Listing], reference: datetime.date, is_numbered: bool, findings: Findings
) -> list[Listing]:
    """They get their years; or they run on (53, 54), if the plan's start `is_numbered`."""
    timed = [own for own in listings if own.table in ("mps", "receipts") and "period" in own]
    for listing in (own for own in timed if own.table == "mps"):
        numbers = _in_their_order(listing["period"])
        turns = [last for last, first in pairwise(numbers) if first == 1 and last in (12, 52, 53)]
        if len(turns) == 1 and len(set(numbers)) == len(numbers):
            name = _namer(numbers, turns[0], reference, is_numbered)
            message = (
                f"The periods run across New Year, and are read as {name(numbers[0])} to {name(numbers[-1])}."
            )
            findings.warn(message, "If that is wrong, add their years.", listing.sheet.place, notable=True)
            return [_renamed(own, name) if own in timed else own for own in listings]
    return list(listings)


def _in_their_order(periods: Field) -> list[int]:
    """Rows may stand in any order, so they count only if they are named weeks that rise but for the turn."""
    cells = periods.cells
    if periods.is_header:
        return [number for number in map(_number, cells.distinct) if number]
    if named_bucket(periods) != "week":
        return []
    numbers = [_number(cells.distinct[code]) for code in pd.unique(cells.codes[cells.filled])]
    falls = sum(later < earlier for earlier, later in pairwise(numbers))
    return numbers if falls == 1 and len(numbers) > 2 and numbers[0] - numbers[-1] > _LEAST_GAP else []


def _number(text: str) -> int:
    said = said_by(text)
    return said.day if said and said.form == "number" else 0


def _namer(
    numbers: list[int], last: int, reference: datetime.date, is_numbered: bool
) -> Callable[[int], str]:
    share_of_year = (numbers[0] - 1) / last
    year = round(reference.year + reference.timetuple().tm_yday / 365 - share_of_year)
    parting = (numbers[0] + numbers[-1]) / 2  # what the header lacks goes with its nearer end

    def name(number: int) -> str:
        is_next_year = number < parting
        if is_numbered:
            return str(number + last * is_next_year)
        return f"{year + is_next_year}-{'' if last == 12 else 'W'}{number:02}"

    return name


def _renamed(listing: Listing, name: Callable[[int], str]) -> Listing:
    cells = listing.cells("period")
    texts = [name(number) if 0 < (number := _number(text)) <= 53 else text for text in cells.distinct]
    return listing.with_cells(period=Cells(Cells.of(texts).pool, cells.codes.astype(np.int64)))
