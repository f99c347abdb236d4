"""Past demand on a grid of items x periods."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mrp.building.overlay import SiteOverlay
from mrp.building.row_checks import refuse_conflicts
from mrp.model.arrays import Flags, Floats, Ints, Selection, sum_on_grid, take_or
from mrp.model.calendar import Calendar
from mrp.model.findings import Findings
from mrp.model.limits import MOST_ITEM_PERIODS, MOST_PERIODS
from mrp.model.options import option
from mrp.model.rows import Rows
from mrp.model.timeunits import DAYS_IN


@dataclass(frozen=True, eq=False)
class History:
    """Every item's demand from the first period in the table to the last. A period without a row is zero."""

    quantities: Floats  # items x columns; no columns if there is no history
    recorded: Flags  # which items have a row
    column_length: float = 1.0  # in periods: above 1 where the history is coarser than the bucket

    @property
    def columns(self) -> int:
        """The number of periods, weeks or months that the history spans."""
        return int(self.quantities.shape[1])

    @property
    def mean(self) -> Floats:
        """Each item's mean demand in one period of the plan, or NaN without a history."""
        if not self.columns:
            return np.full(len(self.quantities), np.nan)
        return np.asarray(self.quantities.mean(axis=1) / self.column_length)

    @property
    def deviation(self) -> Floats:
        """The sample standard deviation of one period's demand; NaN with fewer than two columns."""
        if self.columns < 2:
            return np.full(len(self.quantities), np.nan)
        return np.asarray(self.quantities.std(axis=1, ddof=1) / np.sqrt(self.column_length))

    def take(self, items: Selection) -> Self:
        """Return the history of some of the items."""
        return replace(self, quantities=self.quantities[items], recorded=self.recorded[items])


def measure_history(rows: Rows, owner: Ints, items: int, bucket: str, findings: Findings) -> History:
    """Add up the rows of `history` on a grid of `items` rows.

    `owner` gives each row's item as a position, or -1 for a row that is left out.
    """
    empty = History(np.zeros((items, 0)), np.zeros(items, dtype=bool))
    if not len(rows):
        return empty
    if refuse_mixed_periods(rows, findings):
        return empty
    numbered = rows.says("period_unit", "number")
    moments, kept_by = rows.numbers("period").astype(np.int64), history_bucket(rows, bucket)
    column = moments if numbered.all() else Calendar(kept_by, 1, start=0).period_of(moments)
    column = column - column.min()
    columns = int(column.max()) + 1
    if columns > MOST_PERIODS or columns * items > MOST_ITEM_PERIODS:
        _refuse_span(rows, column, kept_by, findings)
        return empty
    if kept_by != bucket:
        findings.warn(f"The history is by {kept_by}: its mean and variance were scaled down to a {bucket}.")
    known = owner >= 0
    quantities = sum_on_grid(owner[known], column[known], rows.numbers("quantity")[known], (items, columns))
    return History(quantities, np.isin(np.arange(items), owner), DAYS_IN[kept_by] / DAYS_IN[bucket])


def forecast_deviation(accuracy: Rows, overlay: SiteOverlay, bucket: str, findings: Findings) -> Floats:
    """Return each node's `demand_sd` in the table `accuracy`, for one period of the bucket; else NaN.

    The errors of different periods are taken as independent, so variance grows with the period's length.
    """
    refuse_conflicts(accuracy, "demand_sd", findings)
    days = np.array([DAYS_IN[own] for own in accuracy.texts("bucket", bucket)])
    deviation = accuracy.numbers("demand_sd") * np.sqrt(DAYS_IN[bucket] / days)
    return take_or(deviation, overlay.cell_rows(accuracy.given("demand_sd")), np.nan)


def history_bucket(rows: Rows, bucket: str) -> str:
    """Return the bucket, or the longer period by which the history is kept."""
    units = set(rows.series("period_unit").unique()) - {"number"}
    if units == {"day"}:
        gaps = np.diff(np.unique(rows.numbers("period")))
        if len(gaps) > 1 and not (gaps % 7).any():  # each week's total, under one of its days
            units = {"week"}
    return max({bucket, *units}, key=DAYS_IN.__getitem__)


def refuse_mixed_periods(rows: Rows, findings: Findings) -> bool:
    """Refuse a history that has both numbered periods and dates, and tell whether it does."""
    numbered = rows.says("period_unit", "number")
    if numbered.all() or not numbered.any():
        return False
    odd = int(np.argmax(numbered != numbered[0]))
    message = f"The history mixes numbers and dates: {rows.shown(0, 'period')}, {rows.shown(odd, 'period')}."
    findings.problem(message, "Use one or the other.", rows.place(odd, "period"))
    return True


def _refuse_span(rows: Rows, column: Ints, kept_by: str, findings: Findings) -> None:
    stray = int(np.abs(column - np.median(column)).argmax())
    findings.problem(
        f"The history spans {column.max() + 1:,} {kept_by}s, out to {rows.shown(stray, 'period')}: too many.",
        f"Correct that period, or use a longer {option('bucket')}.",
        rows.place(stray, "period"),
    )
