"""The calendar of a plan: its start, its working days and its number of periods."""

from dataclasses import replace

import numpy as np

from mrp.building.bucket import plan_bucket
from mrp.building.days_off import Holidays
from mrp.building.demand import still_to_deliver
from mrp.building.periods import (
    days_covered,
    due_spans,
    is_dated,
    whole_periods,
    with_forecast_spans,
    working_days,
)
from mrp.building.row_checks import refuse_rows
from mrp.model.arrays import Flags
from mrp.model.buying import SourceCalendars
from mrp.model.calendar import MONDAY_TO_FRIDAY, Calendar
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.limits import MOST_PERIODS
from mrp.model.options import option
from mrp.model.rows import Rows
from mrp.model.schema import TABLES
from mrp.model.timeunits import PERIODS_A_YEAR, day_number, moment_text, whole_up

_TIMED_TABLES = [table.name for table in TABLES.values() if table.sets_horizon]
_LONG_AFTER_THE_START = 20  # periods; longer than most cumulative lead times


def build_calendar(inputs: Inputs, findings: Findings) -> Calendar:
    """Build the plan's calendar from the settings, the holidays and the periods that the tables name."""
    has_dates = _runs_on_dates(inputs, findings)
    calendar = _dated_calendar(inputs, findings) if has_dates else _numbered_calendar(inputs, findings)
    return replace(calendar, periods=inputs.settings.horizon or _periods_needed(inputs, calendar, findings))


def through_the_first_deliveries(calendars: SourceCalendars, inputs: Inputs) -> Calendar:
    """Return the calendar with a horizon in which a delivery of each source can be used, unless it is stated.

    Otherwise a need would go without an order, only because its supplier does not deliver so soon.
    """
    calendar, sources = calendars.plan, calendars.sources
    source = np.flatnonzero((sources.days_off > 0) | (sources.receiving_time > 0))
    if inputs.settings.horizon or not len(source):
        return calendar
    fence = _first_period_after_fences(inputs["items"], calendar, calendar.periods - 1)
    due = np.full(len(source), fence)
    if calendar.is_dated:
        for own, rows in calendars.of(source):
            due[rows] = calendar.period_of(own.delivery_day(calendar.due_day(due[rows]), "forward"))
    last = int(calendars.order_dates(source, due).serves_from.max())
    return replace(calendar, periods=max(calendar.periods, min(last + 1, MOST_PERIODS)))


def _runs_on_dates(inputs: Inputs, findings: Findings) -> bool:
    """Tell whether the plan has dates or numbered periods, and refuse a mixture that cannot be placed."""
    start, mps = inputs.settings.start, inputs["mps"]
    if start and start.is_dated:
        return True
    dated = is_dated(mps if len(mps) else inputs["receipts"])
    if start and dated.any():
        message = f"The start is period {start.value}, but the schedule has dates."
        findings.problem(message, "Give the start as a date.", inputs.place_of("start"), start.value)
    elif len(mps) and dated.any():
        _refuse_mixed_periods(mps, ~dated, "a number, but the schedule has dates", findings)
    return bool(dated.any())


def _refuse_mixed_periods(
    rows: Rows, bad: Flags, reason: str, findings: Findings, column: str = "period"
) -> None:
    remedy = f"Use numbers or dates throughout, or give {option('start')} the date of period 1."

    def message(row: int) -> str:
        return f"{rows.shown(row, column)} is {reason}."

    refuse_rows(findings, rows, bad, column, message, remedy)


def _numbered_calendar(inputs: Inputs, findings: Findings) -> Calendar:
    settings = inputs.settings
    for name, column in (
        *((name, "period") for name in _TIMED_TABLES),
        ("resources", "period"),
        ("safety_stocks", "period"),
        ("receipts", "confirmed"),
    ):
        dated = is_dated(inputs[name], column)
        _refuse_mixed_periods(inputs[name], dated, "a date, but periods are numbered", findings, column)
    if len(inputs["holidays"]):
        message = "Holidays are ignored, since periods are numbered."
        remedy = f"Give {option('start')} the date of period 1."
        findings.warn(message, remedy, inputs["holidays"].place(0), notable=True)
    calendar = Calendar(
        bucket=plan_bucket(inputs, findings),
        periods=1,
        first_number=settings.start.value if settings.start else 1,
        weekmask=settings.working_days or MONDAY_TO_FRIDAY,
        start_reason="as stated" if settings.start else "the default",
    )
    if not settings.start:
        _warn_of_late_first_demand(inputs["mps"], findings)
    return calendar


def _warn_of_late_first_demand(mps: Rows, findings: Findings) -> None:
    """Warn if the periods look like week numbers of the year while the plan starts in period 1."""
    periods = mps.numbers("period")
    if len(mps) and periods.min() > _LONG_AFTER_THE_START:
        message = f"The plan starts in period 1, but demand only begins in period {periods.min():.0f}."
        remedy = f"If these are week numbers of the year, give the present one with {option('start')}."
        findings.warn(message, remedy, mps.place(int(periods.argmin()), "period"), notable=True)


def _dated_calendar(inputs: Inputs, findings: Findings) -> Calendar:
    settings = inputs.settings
    start, reason = _start_day(inputs)
    return Calendar(
        bucket=plan_bucket(inputs, findings),
        periods=1,
        first_number=settings.first_period or 1,
        start=start,
        weekmask=settings.working_days or MONDAY_TO_FRIDAY,
        holidays=Holidays.of(inputs, findings).days(),
        start_reason=reason,
    )


def _start_day(inputs: Inputs) -> tuple[int, str]:
    """Return the first day of a dated plan, and the reason that the summary gives for it."""
    start, mps, today = inputs.settings.start, inputs["mps"], day_number(inputs.today)
    if start and start.is_dated:
        return start.value, "as stated"
    wanted = is_dated(mps) & (still_to_deliver(mps) != 0)
    first, last = days_covered(mps)[0][wanted], days_covered(with_forecast_spans(mps))[1][wanted]
    if len(first) and last.max() < today:
        return int(first.min()), "the first demand, since all demand lies in the past"
    return today, "today"


def _periods_needed(inputs: Inputs, calendar: Calendar, findings: Findings) -> int:
    """Count the periods up to the last demand or receipt, and past the planning fences.

    The horizon passes a fence so that what the fence holds back is still ordered.
    """
    last = 0
    for name in _TIMED_TABLES:
        rows = with_forecast_spans(inputs[name]) if name == "mps" else inputs[name]
        quantity = still_to_deliver(rows) if name == "mps" else rows.numbers("quantity")
        spans = due_spans(rows, calendar)
        period = np.where(rows.says("kind", "forecast"), spans.last, spans.first)
        period[quantity == 0] = 0
        _refuse_far_future(rows, period >= MOST_PERIODS, calendar, findings)
        last = max(last, int(period[period < MOST_PERIODS].max(initial=0)))
    if calendar.is_dated and len(inputs["routings"]):  # after a start on a day off, the work must still show
        last = max(last, int(calendar.period_of(calendar.due_day(np.array([0])))[0]))
    return max(last, _first_period_after_fences(inputs["items"], calendar, last)) + 1


def _first_period_after_fences(items: Rows, calendar: Calendar, last: int) -> int:
    """Return the first working period after the longest planning fence.

    A fence that ends more than a year after period `last` means "never order", and is left out.
    """
    days = whole_up(working_days(items, "planning_fence", calendar))
    fences = calendar.periods_from_start(whole_periods(items, "planning_fence", calendar), days)
    near = fences <= min(last + PERIODS_A_YEAR[calendar.bucket], MOST_PERIODS - 1)
    return int(calendar.working_period_after(fences[near]).max(initial=0))


def _refuse_far_future(rows: Rows, far: Flags, calendar: Calendar, findings: Findings) -> None:
    start = moment_text(*calendar.moment(0))
    limit = f"more than {MOST_PERIODS:,} {calendar.bucket}s after the start ({start}), which is the limit"
    remedy = f"Correct it, or set {option('start')}, {option('horizon')} or a longer {option('bucket')}."
    for row in np.flatnonzero(far).tolist():
        column = "confirmed" if rows.shown(row, "confirmed") else "period"
        value = rows.shown(row, column)
        findings.problem(f"{value} is {limit}.", remedy, rows.place(row, column), value)
