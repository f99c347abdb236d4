"""The steps of a forecast, and the warnings about its items."""

from dataclasses import replace

import numpy as np

from mrp.algorithms.forecasting import (
    DemandForecast,
    find_outliers,
    forecast_demand,
    interval_coverage,
    is_whole,
)
from mrp.model.arrays import Flags
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.options import option
from mrp.model.progress import Progress, silent
from mrp.model.timeunits import day_number
from mrp.model.units import is_countable
from mrp.model.wording import counted, listed
from mrp.studies.forecasting.adjustments import adjust, check_adjustments, has_added_quantity
from mrp.studies.forecasting.periods import Periods, choose_periods
from mrp.studies.forecasting.result import Forecast, Workings
from mrp.studies.forecasting.rounding import rounded
from mrp.studies.forecasting.sales import Sales, measure_sales, selling_shares
from mrp.studies.items import Items

_MOST_HELD_OUT = 0.25  # of the history, to measure how often the intervals held
_LEAST_CHANCE = 0.01  # that an item still sells, for it to get a forecast


def run_forecast(
    inputs: Inputs, findings: Findings, *, cap_outliers: bool = False, progress: Progress = silent
) -> Forecast:
    """Forecast each item that has a history, borrows one, or has a quantity added by an adjustment.

    It raises InputError with the problems that `findings` already holds, or else with those that it finds.
    """
    findings.raise_problems()
    progress("Forecasting", None)
    periods = choose_periods(inputs, findings)
    check_adjustments(inputs["adjustments"], periods, findings)
    sales = _sales_to_forecast(measure_sales(inputs, periods, findings), periods)
    items, selling = sales.items, selling_shares(sales.items, periods)
    findings.raise_problems()

    history = sales.with_borrowed
    outliers = find_outliers(history, periods.a_year)
    learned = outliers.capped if cap_outliers else history
    skipped = -periods.history.stop
    demand = forecast_demand(learned, skipped + periods.horizon, periods.a_year)
    whole = _sold_in_units(items, is_whole(sales.own) & is_whole(np.where(sales.own > 0, 0, history)))
    share = selling * ~_has_ended(demand, whole, periods.a_year)[:, None]
    expected, low, high = (grid[:, skipped:] * share for grid in (demand.expected, demand.low, demand.high))
    statistical = rounded(expected, whole)
    adjustments = adjust(items, periods, statistical, selling > 0)
    findings.raise_problems()

    in_units = whole & is_whole(statistical) & statistical.any(axis=1)
    adjusted = map(adjustments.applied_to, (statistical, low, high))
    quantities, low, high = (np.where(in_units[:, None], grid.round(), grid.round(3)) for grid in adjusted)
    held_out = min(periods.horizon, int(_MOST_HELD_OUT * len(periods.history)))
    workings = Workings(
        periods=periods,
        sales=sales,
        demand=demand,
        outliers=replace(outliers, found=outliers.found & ~np.isnan(sales.own)),
        is_capped=cap_outliers,
        statistical=statistical,
        quantities=quantities,
        low=np.minimum(low, quantities),
        high=np.maximum(high, quantities),
        is_sold=selling > 0,
        is_whole=whole,
        effects=adjustments.effects,
        coverage=interval_coverage(learned, held_out, periods.a_year, history) if held_out else np.nan,
    )
    _warn(workings, findings)
    return Forecast(workings, tuple(dict.fromkeys([*inputs.warnings, *findings.warnings])), inputs.files)


def _sales_to_forecast(sales: Sales, periods: Periods) -> Sales:
    items = sales.items
    items.findings.raise_problems()
    chosen = ~np.isnan(sales.with_borrowed[:, -1]) | has_added_quantity(items, periods)
    too_new = ~chosen & items.keys["item"].isin(items.inputs["history"].series("item").unique()).to_numpy()
    too_new &= ~items.keys["item"].isin(items.keys["item"][chosen]).to_numpy()
    message = f"No forecast is made for {{}}, for want of a complete {periods.calendar.bucket} of history."
    _name_items(items, too_new, message, "Give a like in items, or a quantity in adjustments.")
    return sales.take(chosen)


def _sold_in_units(items: Items, by_history: Flags) -> Flags:
    """Flag the items that are counted in whole units. A known unit decides, and else the history."""
    units, position = np.unique(items.texts("uom"), return_inverse=True)
    countable = np.array([is_countable(unit) if unit else None for unit in units.tolist()], dtype=float)
    return np.where(np.isnan(countable[position]), by_history, countable[position] > 0)


def _has_ended(demand: DemandForecast, whole: Flags, periods_a_year: int) -> Flags:
    """Flag the stopped items of which only a trace is expected, for which a plan would order a whole unit."""
    chance = demand.blend.still_selling
    is_under_a_unit = whole & (demand.blend.level * chance * periods_a_year < 1)
    return (chance < _LEAST_CHANCE) | (demand.blend.has_stopped & is_under_a_unit)


def _warn(workings: Workings, findings: Findings) -> None:
    items, periods = workings.sales.items, workings.periods
    has_no_end = items.source_rows("phase_out") < 0
    message = "It looks as if {} stopped selling, so the forecast is cut."
    _name_items(items, workings.has_stopped & has_no_end, message, "To end it, give phase_out in items.")
    if count := int(workings.outliers.found.sum()):
        message = f"The history has {counted(count, 'outlier')}, in {{}}."
        remedy = f"The table outliers lists each. To limit them, give {option('cap_outliers', True)}."
        remedy = "Each is capped, as the table outliers shows." if workings.is_capped else remedy
        _name_items(items, np.asarray(workings.outliers.found.any(axis=1)), message, remedy)
    if periods.calendar.is_dated and not items.inputs.settings.start:
        behind = int(periods.holding(np.array([day_number(items.inputs.today)]))[0])
        if behind > 1 and periods.bounds(np.array([0]))[1][0] + 7 < day_number(items.inputs.today):
            message = f"The forecast begins with {periods.calendar.name(0)}, which is past."
            remedy = f"Bring the history up to date, or give {option('start')}."
            findings.warn(message, remedy, notable=True)


def _name_items(items: Items, chosen: Flags, message: str, remedy: str) -> None:
    """Give one warning for all the chosen items. `{}` in the message lists them."""
    if chosen.any():
        names = listed(items.labels[chosen].tolist())
        items.findings.warn(message.replace("{}", names), remedy, notable=True)
