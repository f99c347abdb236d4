"""The report of a forecast."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mrp.model.report import Chart, Report, Sheet
from mrp.reporting.columns import plain_text

if TYPE_CHECKING:
    from mrp.studies.forecasting import Forecast
    from mrp.studies.forecasting.result import Workings

_MOST_CHARTS = 20
_MOST_PAST_PERIODS = 120  # on a chart


def forecast_report(forecast: "Forecast") -> Report:
    """Build a forecast's report: its tables, with charts of history, forecast and interval."""
    work = forecast.workings
    sheets = [
        Sheet("summary", forecast.summary, tuple(_chart(work, item) for item in _items_to_chart(work))),
        Sheet("forecast_by_period", _by_period(work)),
        Sheet("forecast", forecast.forecast),
        Sheet("adjustments", forecast.adjustments),
        Sheet("forecast_details", forecast.details),
        Sheet("accuracy", forecast.accuracy),
        Sheet("outliers", forecast.outliers),
        Sheet("warnings", forecast.warnings),
    ]
    return Report("Forecast", tuple(sheets), forecast.input_files)


def _by_period(work: "Workings") -> pd.DataFrame:
    """Lay out the forecast with a row for each item and a column for each period, blank after a phase-out."""
    names = work.sales.items.names.astype("str").reset_index(drop=True)
    quantities = np.where(work.is_sold | (work.quantities > 0), work.quantities, np.nan)
    headers = [plain_text(label) for label in pd.Series(work.periods.labels(np.arange(work.periods.horizon)))]
    return pd.concat([names.mask(names == ""), pd.DataFrame(quantities, columns=headers)], axis=1)


def _items_to_chart(work: "Workings") -> list[int]:
    """Choose the items with the largest forecasts: in money if all have a price, and else in units."""
    price = work.sales.items.list_price
    size = work.quantities.sum(axis=1) * (1 if np.isnan(price).any() else price)
    return list(np.argsort(-size, kind="stable")[:_MOST_CHARTS].tolist())


def _chart(work: "Workings", item: int) -> Chart:
    periods, calendar = work.periods, work.periods.calendar
    past = pd.DataFrame({"history": work.sales.own[item]}, index=periods.history).tail(_MOST_PAST_PERIODS)
    grids = {"forecast": work.quantities, "low": work.low, "high": work.high}
    ahead = pd.DataFrame({name: grid[item] for name, grid in grids.items()})
    is_adjusted = ahead["forecast"] != work.statistical[item]
    if is_adjusted.any():  # drawn only where it parts from the forecast, which it would otherwise hide
        is_near = is_adjusted.rolling(3, center=True, min_periods=1).max() > 0
        ahead["before_adjustments"] = np.where(is_near, work.statistical[item], np.nan)
    if periods.history.stop == 0:  # so that the lines and the band grow out of the history's last point
        ahead.loc[-1, list(grids)] = past["history"].clip(0).iloc[-1]
    index = np.arange(past.index[0], periods.horizon)
    points = past.join(ahead, how="outer").reindex(index).round(3).reset_index(drop=True)
    points.insert(0, "period", pd.Series(periods.labels(index)))
    has_interval = not np.isnan(work.low[item]).any()
    return Chart(
        work.sales.items.label(item),
        "line",
        points if has_interval else points.drop(columns=["low", "high"]),
        "" if calendar.is_dated else calendar.bucket.capitalize(),
        f"Demand in a {calendar.bucket}",
        bands=(("low", "high"),) if has_interval else (),
    )
