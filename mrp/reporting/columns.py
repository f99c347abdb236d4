"""A table's columns as Arrow arrays, which every writer turns into text without a loop over cells."""

import datetime
import re
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

Array: TypeAlias = Any  # pyarrow.Array, which has no type information

_EXACT_WHOLE_NUMBERS = 2.0**53
# What XML cannot hold or would change, and an underscore that would be taken for the start of an escape.
_CONTROL = "[\x00-\x08\x0b-\x1f\ufffe\uffff]"
_TO_ESCAPE = re.compile(f"{_CONTROL}|_(?=x[0-9A-Fa-f]{{4}}(?:_|{_CONTROL}))")


def blocks(table: pd.DataFrame, cells: int) -> Iterator[pd.DataFrame]:
    """Yield the table in blocks of about `cells` cells, so that memory does not grow with its length."""
    rows = max(cells // max(table.shape[1], 1), 1)
    for first in range(0, len(table), rows):
        yield table.iloc[first : first + rows]


def plain_text(value: object) -> str:
    """Return one value as text, unrounded and with dates in ISO form.

    >>> plain_text(3.0), plain_text(pd.Timestamp("2027-01-04")), plain_text(None)
    ('3', '2027-01-04', '')
    """
    if is_blank(value):
        return ""
    if isinstance(value, datetime.date | np.datetime64):
        return pd.Timestamp(value).date().isoformat()
    if isinstance(value, float | np.floating):
        return repr(float(value) + 0.0).removesuffix(".0")
    return str(value)


def is_blank(value: Any) -> bool:
    """Return whether a value is empty text or missing."""
    return value == "" if isinstance(value, str) else pd.isna(value) is True


def is_mixed(column: pd.Series) -> bool:
    """Return whether a column's cells are of several types, like the values of a summary."""
    return column.dtype == object and pd.api.types.infer_dtype(column) not in ("string", "empty")


def shows_hundredths(name: str, table: pd.DataFrame) -> bool:
    """Return whether all of a table's quantities are shown with two decimals, so that they line up.

    That is so in a master schedule with fractions, which a forecast leaves when it is spread over weeks.
    """
    return name == "master_schedule" and bool((table.select_dtypes(float).to_numpy() % 1 > 0).any())


def as_arrow(column: pd.Series) -> Array:
    """Convert a column to an Arrow array. Blanks become nulls, and mixed values become text."""
    if is_mixed(column):
        return pa.array([plain_text(value) or None for value in column], pa.large_string())
    if column.dtype == object:
        return pa.array(column, pa.large_string(), from_pandas=True)
    if isinstance(column.dtype, pd.CategoricalDtype) and column.dtype.categories.empty:
        return pa.nulls(len(column), pa.large_string())
    array = pa.array(column, from_pandas=True)
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def each_distinct(array: Array, render: Callable[[Array], Array]) -> Array:
    """Apply `render` once to each distinct value, since ids, periods and dates repeat down a table."""
    if pa.types.is_dictionary(array.type) and len(array.dictionary) > len(array):
        array = array.dictionary_decode()  # most of its categories stand in other blocks
    if not pa.types.is_dictionary(array.type):
        array = array.dictionary_encode()
    return render(array.dictionary).take(array.indices)


def is_number(array: Array) -> bool:
    """Return whether an array holds numbers."""
    return bool(pa.types.is_floating(array.type) or pa.types.is_integer(array.type))


def is_date(array: Array) -> bool:
    """Return whether an array holds dates."""
    return bool(pa.types.is_timestamp(array.type) or pa.types.is_date(array.type))


def number_text(numbers: Array) -> Array:
    """Return the shortest text that reads back as each number. A whole one has no point or exponent."""
    if pa.types.is_integer(numbers.type):
        return numbers.cast(pa.string())
    whole = pc.and_(pc.equal(pc.floor(numbers), numbers), pc.less(pc.abs(numbers), _EXACT_WHOLE_NUMBERS))
    as_whole = pc.if_else(whole, numbers, 0).cast(pa.int64()).cast(pa.string())
    return pc.if_else(whole, as_whole, numbers.cast(pa.string()))


def joined(*parts: Array | str, between: str = "") -> Array:
    """Concatenate arrays of text, and constant texts, row by row."""
    return pc.binary_join_element_wise(*parts, between)


def text_bytes(texts: Array) -> memoryview:
    """Return all texts of an array end to end, without a copy. The array must not be a slice."""
    return memoryview(texts.buffers()[2])[: pc.sum(pc.binary_length(texts)).as_py()]


def escaped(texts: Array) -> Array:
    """Write control characters as Excel does: `_x0007_`."""
    if not pc.any(pc.match_substring_regex(texts, f"{_CONTROL}|_x")).as_py():
        return texts
    spelled = [_TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text) for text in texts.to_pylist()]
    return pa.array(spelled, pa.string())
