"""A field as a column of a typed table."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from mrp.model.arrays import Flags
from mrp.model.rows import unit_column
from mrp.model.schema import Column, Kind
from mrp.model.wording import listed
from mrp.reading.apply.listing import Fault, Field, quoted
from mrp.reading.apply.values.amounts import check_bounds, parse_durations, parse_quantities, parse_shares
from mrp.reading.apply.values.choices import cell_errors, damaged_ids, parse_choices, parse_days
from mrp.reading.apply.values.numbers import NOT_A_NUMBER, Conventions
from mrp.reading.apply.values.periods import parse_periods
from mrp.reading.apply.values.rates import parse_hours_per_time

_PARSERS = {
    Kind.NUMBER: parse_quantities,
    Kind.SHARE: parse_shares,
    Kind.DURATION: parse_durations,
    Kind.PERIOD: parse_periods,
}


_LABELS = ("description", "customer")  # no plan depends on them


class Typed(NamedTuple):
    """One column of a table, and which of its cells were reported."""

    columns: dict[str, Any]  # the values, and their units if the column has any; blank where at fault
    is_faulty: Flags


def typed(source: Field, column: Column, conventions: Conventions) -> Typed:
    """Convert cells to the type of a column, and report each that it cannot hold."""
    if column.kind in _PARSERS:
        return _typed_numbers(source, column, conventions)
    cells = source.cells
    texts = cells.pool.texts
    faults: dict[int, Fault] = {}
    if column.kind in (Kind.CHOICE, Kind.WEEKDAYS):
        is_choice = column.kind is Kind.CHOICE
        choices, faults = parse_choices(cells.distinct, column) if is_choice else parse_days(cells.distinct)
        texts = pa.array(choices, pa.large_string())
    if column.is_lenient and faults:
        unknown = listed([quoted(cells.distinct[value]) for value in faults])
        message = f"The rows with {unknown} count as {column.default}, as that {column.name} is not known."
        remedy = f"If they are not, use one of: {', '.join(column.choices)}; or translate it in a mapping."
        conventions.findings.warn(message, remedy, source.first_place(min(faults)), notable=True)
        faults = {}
    if not conventions.is_saved:
        faults |= damaged_ids(cells.pool, column) | cell_errors(cells.pool)
    if not faults:
        return Typed({column.name: cells.series(texts)}, np.zeros(len(cells), dtype=bool))
    if column.name in _LABELS:
        message = f"{column.name}: {quoted(cells.distinct[min(faults)])} is left out."
        conventions.findings.warn(message, "Mend the formula.", source.first_place(min(faults)))
        is_faulty = np.isin(cells.codes, list(faults))
    else:
        is_faulty = source.report(column.name, faults, conventions.findings)
    return Typed({column.name: cells.series(texts).mask(is_faulty)}, is_faulty)


def _typed_numbers(source: Field, column: Column, conventions: Conventions) -> Typed:
    cells = source.cells
    parse = parse_hours_per_time if column.is_hours_per_time else _PARSERS[column.kind]
    parsed = parse(source, column, conventions)
    if column.kind is not Kind.PERIOD:
        check_bounds(parsed, column)
    for word, number in column.words.items():
        for value in np.flatnonzero(cells.pool.matches(f"^{word}$")).tolist():
            parsed.numbers[value] = number
            parsed.faults.pop(value, None)
    is_faulty = np.zeros(len(cells), dtype=bool)
    if parsed.faults:
        fitting = _not_a_number(column)
        parsed.faults = {at: fitting if own is NOT_A_NUMBER else own for at, own in parsed.faults.items()}
        parsed.faults |= cell_errors(cells.pool)
        is_faulty = source.report(column.name, parsed.faults, conventions.findings)
        parsed.numbers[list(parsed.faults)] = np.nan
        parsed.units[list(parsed.faults)] = None
    columns: dict[str, Any] = {column.name: pd.Series(cells.spread(parsed.numbers + 0.0, np.nan), copy=False)}
    if column.has_unit:
        columns[unit_column(column.name)] = cells.series(pa.array(parsed.units, pa.large_string()))
    return Typed(columns, is_faulty)


def _not_a_number(column: Column) -> Fault:
    """Return the fault with examples that the column takes."""
    if column.words:
        return Fault(NOT_A_NUMBER.message, f"Type a number, {' or '.join(column.words)}.")
    if column.whole or column.name == "priority":
        return Fault(NOT_A_NUMBER.message, "Type a whole number, such as 1 or 2.")
    if column.kind is Kind.SHARE:
        return Fault(NOT_A_NUMBER.message, "Type a percentage or a fraction, such as 50% or 0.5.")
    return NOT_A_NUMBER
