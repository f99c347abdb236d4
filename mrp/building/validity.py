"""Rows that hold for a limited time: the columns `valid_from` and `valid_to`."""

import numpy as np

from mrp.building.periods import days_covered, is_dated
from mrp.building.row_checks import refuse_rows, warn_once
from mrp.model.arrays import Flags, Floats
from mrp.model.calendar import Calendar
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.options import option
from mrp.model.rows import Rows
from mrp.model.timeunits import day_number


def placed_on_the_calendar(
    rows: Rows, what: str, inputs: Inputs, calendar: Calendar, findings: Findings
) -> tuple[Rows, Flags]:
    """Check the rows' dates. Return the rows, and flag those that the plan uses. Messages call them `what`.

    A numbered plan cannot place dates, so it gets only the rows that are valid today, without their dates.
    """
    begins, ends = is_dated(rows, "valid_from"), is_dated(rows, "valid_to")
    is_used = np.ones(len(rows), dtype=bool)
    if not calendar.is_dated and (begins | ends).any():
        today = day_number(inputs.today)
        is_used &= ~(begins & (days_covered(rows, "valid_from")[0] > today))
        is_used &= ~(ends & (days_covered(rows, "valid_to")[1] < today))
        message = f"Periods are numbered, so the {what} that are valid on {inputs.today} are used throughout."
        remedy = f"To follow the dates, give {option('start')} the date of period 1."
        warn_once(findings, rows, begins | ends, "valid_from", message, remedy)
        rows = rows.assign(
            valid_from=np.where(begins, np.nan, rows.numbers("valid_from")),
            valid_to=np.where(ends, np.nan, rows.numbers("valid_to")),
        )
    first, last = validity(rows, calendar)

    def swapped(row: int) -> str:
        return f"valid_from {rows.shown(row, 'valid_from')} is after valid_to {rows.shown(row, 'valid_to')}."

    refuse_rows(findings, rows, is_used & (first > last), "valid_from", swapped, "Correct or swap them.")
    return rows, is_used


def validity(rows: Rows, calendar: Calendar) -> tuple[Floats, Floats]:
    """Return the first and the last day or period in which each row holds.

    They are day numbers in a dated plan, and period indices otherwise. A blank is infinite.
    """
    first = rows.numbers("valid_from", 0).astype(np.int64) - calendar.first_number
    last = rows.numbers("valid_to", 0).astype(np.int64) - calendar.first_number
    if calendar.is_dated:
        first_day, last_day = days_covered(rows, "valid_from")[0], days_covered(rows, "valid_to")[1]
        first = np.where(is_dated(rows, "valid_from"), first_day, calendar.first_day(first))
        last = np.where(is_dated(rows, "valid_to"), last_day, calendar.first_day(last + 1) - 1)
    return np.where(rows.given("valid_from"), first, -np.inf), np.where(rows.given("valid_to"), last, np.inf)
