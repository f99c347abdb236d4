"""Distinct values of cells, as text and as numbers."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mrp.model.arrays import Flags, Floats, Ints, take_or

BLANK = -1
UNSAVED_FORMULA = "#FORMULA!"  # stands in a cell whose formula has no saved value
EXACT_WHOLE_NUMBERS = 1e15  # Excel keeps 15 digits
_SPACES = " \t\r\n\u00a0\u2002\u2003\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"
Codes = NDArray[np.signedinteger[Any]]


class Percentage(float):
    """A number that its cell shows with a percent sign."""


@dataclass(frozen=True, eq=False)
class Pool:
    """Values as text without outer spaces. A date is its ISO text; a number cell is also in `numbers`."""

    texts: pa.Array
    numbers: Floats
    indents: Ints  # how many spaces the text began with

    def __len__(self) -> int:
        return len(self.numbers)

    def take(self, values: Codes) -> Self:
        return type(self)(self.texts.take(values), self.numbers[values], self.indents[values])

    def matches(self, pattern: str) -> Flags:
        """Which texts hold the pattern, in any letter case."""
        found = pc.match_substring_regex(self.texts, pattern, ignore_case=True)
        return np.asarray(found.to_numpy(zero_copy_only=False), dtype=bool)

    @classmethod
    def of_texts(cls, texts: pa.Array, numbers: Floats | None = None) -> Self:
        texts = texts.cast(pa.large_string())
        unindented = pc.utf8_ltrim(texts, _SPACES)
        indents = pc.subtract(pc.utf8_length(texts), pc.utf8_length(unindented)).to_numpy()
        numbers = np.full(len(texts), np.nan) if numbers is None else numbers
        return cls(pc.utf8_rtrim(unindented, _SPACES), numbers, indents)

    @classmethod
    def of_numbers(cls, numbers: Floats) -> Self:
        is_whole = (np.abs(numbers) < EXACT_WHOLE_NUMBERS) & (numbers == np.trunc(numbers))
        wholes = pa.array(np.where(is_whole, numbers, 0).astype(np.int64)).cast(pa.string())
        return cls.of_texts(pc.if_else(is_whole, wholes, pa.array(numbers).cast(pa.string())), numbers)

    @classmethod
    def of_objects(cls, values: Sequence[object]) -> Self:
        texts = pa.array([value if isinstance(value, str) else _text(value) for value in values], pa.string())
        return cls.of_texts(texts, np.array([_number(value) for value in values], dtype=float))

    @classmethod
    def join(cls, pools: Sequence["Pool"]) -> Self:
        texts = pa.concat_arrays([pool.texts for pool in pools])
        numbers = np.concatenate([pool.numbers for pool in pools])
        return cls(texts, numbers, np.concatenate([pool.indents for pool in pools]))

    def blanked(self, codes: Codes) -> Codes:
        """The codes, with those of empty text made blank."""
        is_empty = pc.equal(self.texts, "").to_numpy(zero_copy_only=False)
        return np.where(take_or(is_empty, codes, True), BLANK, codes) if is_empty.any() else codes


def _number(value: object) -> float:
    if isinstance(value, str | bool | datetime.date):
        return math.nan
    try:
        return float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _text(value: object) -> str:
    if isinstance(value, Percentage):
        return f"{value * 100:.12g}%"
    if isinstance(value, float):
        is_whole = value.is_integer() and abs(value) < EXACT_WHOLE_NUMBERS
        return str(int(value)) if is_whole else "" if math.isnan(value) else repr(float(value))
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, datetime.date | np.datetime64):
        return str(value)[:10]
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(days=1):.12g} days"
    return str(value)
