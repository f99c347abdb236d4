"""The charts of a plan's report."""

import numpy as np
import pandas as pd

from mrp.model.calendar import Calendar
from mrp.model.report import Chart

_MOST_LOAD_CHARTS = 12


def summary_charts(orders: pd.DataFrame, calendar: Calendar) -> tuple[Chart, ...]:
    """Orders and spend by period of release. Without prices, there is no chart of spend."""
    release = orders["release_period"].to_numpy(dtype=np.int64) - calendar.first_number
    of_type = {name: (orders["type"] == name).to_numpy() for name in ("make", "buy", "transfer")}
    counts = {
        name: np.bincount(release[chosen], minlength=calendar.periods)
        for name, chosen in of_type.items()
        if chosen.any()
    }
    bought = of_type["buy"]
    values = np.nan_to_num(orders["value"].to_numpy(dtype=float)[bought])
    spend = np.bincount(release[bought], values, calendar.periods)
    charts = []
    if counts:
        points = _periods(calendar).assign(**counts)
        charts.append(
            Chart(f"Orders to release each {calendar.bucket}", "column", points, _x_title(calendar))
        )
    if spend.any():
        points = _periods(calendar).assign(spend=spend.round(2))
        charts.append(
            Chart(
                f"Purchases to place each {calendar.bucket}, by value", "column", points, _x_title(calendar)
            )
        )
    return tuple(charts)


def load_charts(load: pd.DataFrame, calendar: Calendar) -> tuple[Chart, ...]:
    """Hours against capacity, with the most overloaded resources first."""
    excess = (load["hours"] - load["capacity"]).clip(lower=0)
    overload = excess.groupby(load["resource"], observed=True).sum()
    charts = []
    for resource in overload.sort_values(ascending=False, kind="stable").index[:_MOST_LOAD_CHARTS]:
        rows = load[load["resource"] == resource]
        periods = _periods(calendar).iloc[rows["period"].to_numpy(dtype=np.int64) - calendar.first_number]
        points = periods.assign(hours=rows["hours"].to_numpy(), capacity=rows["capacity"].to_numpy())
        title = f"Load on {resource}"
        charts.append(Chart(title, "column", points, _x_title(calendar), "Hours", as_lines=("capacity",)))
    return tuple(charts)


def _periods(calendar: Calendar) -> pd.DataFrame:
    if calendar.is_dated:
        return pd.DataFrame({"date": calendar.dates(calendar.indices)})
    return pd.DataFrame({"period": calendar.indices + calendar.first_number})


def _x_title(calendar: Calendar) -> str:
    return "" if calendar.is_dated else calendar.bucket.capitalize()
