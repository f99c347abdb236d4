"""The planner's adjustments: which items and periods each row holds for, and what it adds to them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrp.algorithms.forecasting.ratios import ratio
from mrp.building.periods import days_covered
from mrp.model.arrays import Flags, Floats, Ints, expand_ranges, matching_rows, sum_by, sum_on_grid
from mrp.model.findings import Findings, did_you_mean
from mrp.model.rows import Rows
from mrp.model.wording import listed
from mrp.studies.forecasting.periods import Periods
from mrp.studies.items import Items


@dataclass(frozen=True, eq=False)
class Adjustments:
    """What the adjustments do to a forecast. Grids are items x periods."""

    factor: Floats
    added: Floats
    effects: Floats  # for each row, the units that it would add if it were the only one

    def applied_to(self, grid: Floats) -> Floats:
        """Multiply first, and then add. The result is never below 0."""
        return np.maximum(grid * self.factor + self.added, 0)


@dataclass(frozen=True, eq=False)
class _Overlaps:
    """Each pair of a row and a period of the horizon that have days in common, in the order of the rows."""

    row: Ints
    period: Ints
    share_of_row: Floats
    share_of_period: Floats


def check_adjustments(rows: Rows, periods: Periods, findings: Findings) -> None:
    """Refuse the rows that do not say what is adjusted, or by how much."""
    periods.refuse_other_kind(rows, "period", findings)
    has_quantity, has_factor = rows.given("quantity"), rows.given("factor")
    faults = (
        (~rows.given("item") & ~rows.given("category"), "item", "names no item or category", "Fill one in."),
        (~has_quantity & ~has_factor, "period", "has no quantity or factor", "Fill one in."),
        (has_quantity & has_factor, "factor", "has both a quantity and a factor", "Give each its own row."),
    )
    for bad, column, complaint, remedy in faults:
        for row in np.flatnonzero(bad).tolist():
            message = f"The adjustment for {rows.shown(row, 'period')} {complaint}."
            findings.problem(message, remedy, rows.place(row, column), rows.shown(row, column))


def has_added_quantity(items: Items, periods: Periods) -> Flags:
    """Flag the items that a row names to add a quantity within the horizon, which needs no history."""
    rows = items.inputs["adjustments"]
    row, position = _matches(rows, items)
    adds = rows.given("item") & (rows.numbers("quantity") > 0)
    counts = adds[row] & np.isin(row, _overlaps(rows, periods).row)
    # Without a site, the quantity goes to those of the item's sites that have a history, if any has.
    counts &= ~np.isin(row, row[items.history.recorded[position]])
    return np.isin(np.arange(len(items)), position[counts])


def adjust(items: Items, periods: Periods, forecast: Floats, is_sold: Flags) -> Adjustments:
    """Work out the adjustments to a forecast. `is_sold` flags the cells before each item's phase-out."""
    rows = items.inputs["adjustments"]
    overlaps = _overlaps(rows, periods)
    matched_row, matched_item = _matches(rows, items)
    _refuse_unmatched(rows, np.setdiff1d(overlaps.row, matched_row), items)
    overlap, match = matching_rows(overlaps.row, matched_row)
    row, item, period = overlaps.row[overlap], matched_item[match], overlaps.period[overlap]
    before = forecast[item, period]

    change = (rows.numbers("factor", 1)[row] - 1) * overlaps.share_of_period[overlap]
    factor = np.ones(forecast.shape)
    np.multiply.at(factor, (item, period), 1 + change)

    # Items share a quantity by their forecasts. Without any, those still sold get equal parts, or else all.
    share = np.zeros(len(overlap))
    for weight in (np.ones(len(overlap)), is_sold[item, period].astype(float), before):
        total = sum_by(overlap, weight, len(overlaps.row))[overlap]
        share = np.where(total > 0, ratio(weight, total), share)
    quantity = rows.numbers("quantity", 0)[row] * overlaps.share_of_row[overlap] * share
    added = sum_on_grid(item, period, quantity, forecast.shape)
    _warn_of_negatives(forecast * factor + added < -1e-9, items)
    return Adjustments(factor, added, sum_by(row, np.maximum(before * change + quantity, -before), len(rows)))


def _overlaps(rows: Rows, periods: Periods) -> _Overlaps:
    """Place the rows on the horizon. A date stands for the whole period that holds it."""
    first, last = days_covered(rows)
    is_span = rows.says("period_unit", "week", "month")
    own_first, own_stop = periods.bounds(periods.holding(first))
    first, stop = np.where(is_span, first, own_first), np.where(is_span, last + 1, own_stop)
    within = (
        np.clip(edge, 0, periods.horizon) for edge in (periods.holding(first), periods.holding(stop - 1) + 1)
    )
    row, period = expand_ranges(*within)
    begins, ends = periods.bounds(period)
    days = np.minimum(stop[row], ends) - np.maximum(first[row], begins)
    return _Overlaps(row, period, days / (stop - first)[row], days / (ends - begins))


def _matches(rows: Rows, items: Items) -> tuple[Ints, Ints]:
    """Return each pair of a row and an item that it holds for, in the order of the rows."""
    if not len(rows):
        return np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64)
    names = ("item", "category", "site")
    stated = pd.DataFrame({name: rows.texts(name) for name in names}).reset_index(names="row")
    known = pd.DataFrame({name: items.texts(name) for name in names}).reset_index(names="position")
    by_item = stated[rows.given("item")].merge(known, on="item")
    by_category = stated[~rows.given("item")].merge(known, on="category")
    pairs = pd.concat([by_item, by_category]).sort_values("row", kind="stable")
    pairs = pairs[(pairs["site_x"] == "") | (pairs["site_x"] == pairs["site_y"])]
    return pairs["row"].to_numpy(dtype=np.int64), pairs["position"].to_numpy(dtype=np.int64)


def _refuse_unmatched(rows: Rows, unmatched: Ints, items: Items) -> None:
    for row in unmatched.tolist():
        column = "item" if rows.shown(row, "item") else "category"
        name, site = rows.shown(row, column), rows.shown(row, "site")
        subject = (name if column == "item" else f"the category {name}") + (f" at {site}" if site else "")
        remedy = did_you_mean(name, set(items.texts(column)) - {name, ""})
        if column == "item":
            remedy += "An item without a history needs a row in items, and a quantity or a like."
        else:
            remedy += "Give its items that category in the items table."
        message = f"There is no forecast for {subject} to adjust."
        items.findings.problem(message, remedy, rows.place(row, column), name)


def _warn_of_negatives(is_negative: Flags, items: Items) -> None:
    if is_negative.any():
        names = listed(items.labels[is_negative.any(axis=1)].tolist())
        message = f"The adjustments take more off {names} than is forecast, so the forecast is 0 there."
        items.findings.warn(message, "Check their quantities.", notable=True)
