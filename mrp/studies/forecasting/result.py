"""A finished forecast, and its tables."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mrp.algorithms.forecasting import DemandForecast, Outliers, demand_patterns
from mrp.algorithms.forecasting.ratios import ratio
from mrp.model.arrays import Flags, Floats, Texts
from mrp.model.findings import Finding
from mrp.model.report import warnings_table
from mrp.studies.forecasting.periods import Periods
from mrp.studies.forecasting.sales import Sales

_DECIMALS = 3
_LEAST_TREND = 0.05  # of the level in a year, for the method's name to mention it
_LEAST_SEASON = 0.05  # from the lowest index to the highest, likewise
_SHORT_HISTORY = 6  # periods


@dataclass(frozen=True, eq=False)
class Workings:
    """The arrays behind a forecast's tables. Grids are items x periods of the horizon."""

    periods: Periods
    sales: Sales
    demand: DemandForecast
    outliers: Outliers
    is_capped: bool
    statistical: Floats  # before the adjustments
    quantities: Floats
    low: Floats
    high: Floats
    is_sold: Flags  # not yet phased out
    is_whole: Flags  # which items are sold in whole units
    effects: Floats  # for each row of the adjustments
    coverage: float  # of the intervals, in the last periods of the history

    @property
    def has_stopped(self) -> Flags:
        """Which items have more likely than not stopped selling."""
        return self.demand.blend.has_stopped & (self.sales.with_borrowed > 0).any(axis=1)


@dataclass(frozen=True, eq=False)
class Forecast:
    """What `mrp.forecast` returns. Its tables are DataFrames, and `mrp.save` writes them as a report.

    Attributes
    ----------
    forecast
        Item, site, period, quantity and kind: a schedule that `mrp.load` takes as ``mps=``.
    details
        The same rows, with the statistical forecast, the adjustment and the 80% interval.
    accuracy
        Each item's method and pattern, and its errors in a rolling backtest.
    adjustments
        The adjustments that were given, with the effect of each.
    outliers
        The periods of the history that lie far from what is usual.
    summary, warnings
        The main figures, and what was assumed or left out.
    """

    workings: Workings = field(repr=False)
    findings: tuple[Finding, ...] = field(repr=False)
    input_files: tuple[str, ...] = field(repr=False)  # which its report must not overwrite

    @cached_property
    def forecast(self) -> pd.DataFrame:
        return self._by_period(quantity=self.workings.quantities).assign(kind="forecast")

    @cached_property
    def details(self) -> pd.DataFrame:
        work = self.workings
        return self._by_period(
            statistical=work.statistical,
            adjustment=work.quantities - work.statistical,
            forecast=work.quantities,
            low=work.low,
            high=work.high,
        )

    @cached_property
    def accuracy(self) -> pd.DataFrame:
        work, test = self.workings, self.workings.demand.backtest
        history = work.sales.with_borrowed
        table = work.sales.items.names.astype("str").assign(
            method=_methods(work),
            pattern=demand_patterns(history, work.demand.indices[:, : history.shape[1]]),
            error=test.error,
            bias=test.bias,
            naive_error=test.naive_error,
            demand_sd=work.demand.demand_sd,
            bucket=work.periods.calendar.bucket,
            tested=test.tested,
            counting=np.where(work.is_whole, "whole", "fractional"),
            note=_notes(work),
        )
        return _tidied(table)

    @cached_property
    def adjustments(self) -> pd.DataFrame:
        items = self.workings.sales.items
        rows = items.inputs["adjustments"]
        has_sites = "site" in items.names or rows.given("site").any()
        names = ["item", "category", *(["site"] if has_sites else [])]
        table = pd.DataFrame({name: rows.series(name) for name in names}).assign(
            period=pd.array([rows.shown(row, "period") for row in range(len(rows))], dtype="str"),
            quantity=rows.numbers("quantity"),
            factor=rows.numbers("factor"),
            note=rows.series("note"),
        )
        return table.assign(effect=self.workings.effects.round(_DECIMALS) + 0.0)

    @cached_property
    def outliers(self) -> pd.DataFrame:
        work = self.workings
        grids = {"demand": work.sales.own, "usual": work.outliers.usual}
        grids |= {"capped_at": work.outliers.capped} if work.is_capped else {}
        return self._cells(work.outliers.found, work.periods.history.start, grids)

    @cached_property
    def summary(self) -> pd.DataFrame:
        work, test, calendar = self.workings, self.workings.demand.backtest, self.workings.periods.calendar
        history, compared = work.periods.history, test.naive_error > 0
        measures: dict[str, Any] = {
            "items": len(work.quantities),
            "bucket": calendar.bucket,
            "history": work.periods.span(history),
            "forecast": work.periods.span(range(calendar.periods)),
            "error_as_share_of_naive": _median(test.error[compared] / test.naive_error[compared]),
            "share_within_interval": round(work.coverage, _DECIMALS),
            "adjustments": int(np.count_nonzero(work.effects)),
            "outliers": int(work.outliers.found.sum()),
            "stopped_items": int(work.has_stopped.sum()),
        }
        known = {name: value for name, value in measures.items() if not pd.isna(value)}
        return pd.DataFrame({"measure": list(known), "value": pd.Series(list(known.values()), dtype=object)})

    @cached_property
    def warnings(self) -> pd.DataFrame:
        return warnings_table(self.findings)

    def _by_period(self, **grids: Floats) -> pd.DataFrame:
        """List the periods up to each item's phase-out, and any later one that an adjustment fills."""
        return self._cells(self.workings.is_sold | (self.workings.quantities > 0), 0, grids)

    def _cells(self, chosen: Flags, first_period: int, grids: dict[str, Floats]) -> pd.DataFrame:
        item, column = np.nonzero(chosen)
        names = _tidied(self.workings.sales.items.names.astype("str")).iloc[item].reset_index(drop=True)
        figures = {name: grid[chosen].round(_DECIMALS) + 0.0 for name, grid in grids.items()}
        return names.assign(period=self.workings.periods.labels(column + first_period), **figures)


def _median(values: Floats) -> float:
    return round(float(np.median(values)), _DECIMALS) if len(values) else np.nan


def _tidied(table: pd.DataFrame) -> pd.DataFrame:
    """Round the figures, and turn empty text into blank cells."""
    figures = table.select_dtypes(float).round(_DECIMALS) + 0.0  # adding 0 turns -0.0 into 0.0
    texts = table.select_dtypes(exclude="number").astype("str")
    return table.assign(**figures, **texts.mask(texts == ""))


def _methods(work: Workings) -> Texts:
    """Name the parts of each item's blend that make a difference."""
    blend = work.demand.blend
    yearly_change = ratio(np.abs(blend.slopes.sum(axis=0)) * work.periods.a_year, blend.level)
    base = np.where(blend.is_intermittent, "intermittent", "level").astype(object)
    trend = np.where(yearly_change > _LEAST_TREND, " + trend", "")
    season = np.where(np.ptp(work.demand.indices, axis=1) > _LEAST_SEASON, " + season", "")
    return np.where(np.isnan(work.sales.with_borrowed[:, -1]), "adjustments only", base + trend + season)


def _notes(work: Workings) -> Texts:
    own, bucket = work.sales.own, work.periods.calendar.bucket
    periods, idle = (~np.isnan(own)).sum(axis=1), np.argmax(work.sales.with_borrowed[:, ::-1] > 0, axis=1)
    is_new = (periods > 0) & (periods < _SHORT_HISTORY) & (work.sales.lender == "")
    sentences = (
        (work.sales.lender != "", "It borrows the history of " + work.sales.lender + ". "),
        (is_new, "Its history is short. "),
        (work.has_stopped, "It has not sold for " + idle.astype(str).astype(object) + f" {bucket}s. "),
        (~work.is_sold[:, -1], "It is phased out. "),
        (work.outliers.found.any(axis=1), "It has outliers. "),
    )
    notes = np.sum([np.where(holds, sentence, "").astype(object) for holds, sentence in sentences], axis=0)
    return np.asarray(pd.Series(notes, dtype="str").str.strip(), dtype=object)
