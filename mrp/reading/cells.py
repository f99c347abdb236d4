"""Cells as codes into a pool of distinct values, so that each value is looked at only once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mrp.model.arrays import Flags, Ints, Selection
from mrp.reading.pool import BLANK, Codes, Pool


@dataclass(frozen=True, eq=False)
class Cells:
    """A run of cells. The pool holds only values that they use, in the order in which they first come."""

    pool: Pool
    codes: Codes

    def __len__(self) -> int:
        return len(self.codes)

    @classmethod
    def picked(cls, pool: Pool, codes: Codes) -> Self:
        filled = codes != BLANK
        own_codes = np.full(len(codes), BLANK)
        own_codes[filled], used = pd.factorize(codes[filled])
        return cls(pool.take(used), own_codes)

    @classmethod
    def of(cls, values: Sequence[object]) -> Self:
        pool = Pool.of_objects(values)
        return cls.picked(pool, pool.blanked(np.arange(len(values))))

    @classmethod
    def repeating(cls, value: object, times: int) -> Self:
        return cls.of([value]).take(np.zeros(times, dtype=np.int64))

    @classmethod
    def join(cls, parts: Sequence["Cells"]) -> Self:
        firsts = np.cumsum([0, *(len(part.pool) for part in parts)])
        codes = [np.where(p.filled, p.codes + first, BLANK) for p, first in zip(parts, firsts, strict=False)]
        return cls(Pool.join([part.pool for part in parts]), np.concatenate(codes))

    @property
    def filled(self) -> Flags:
        return np.asarray(self.codes != BLANK)

    @cached_property
    def distinct(self) -> list[str]:
        return list(self.pool.texts.to_pylist())

    @cached_property
    def keys(self) -> Ints:
        """A number for each cell that is the same for the same text in any letter case."""
        encoded = pc.dictionary_encode(pc.utf8_lower(self.pool.texts))
        return self.spread(encoded.indices.to_numpy().astype(np.int64), BLANK)

    def text(self, row: int) -> str:
        code = int(self.codes[row])
        return "" if code == BLANK else str(self.pool.texts[code].as_py())

    def spread(self, by_value: NDArray[Any], blank: object) -> NDArray[Any]:
        """For each cell, what `by_value` says of its value."""
        return np.append(by_value, np.array([blank], dtype=by_value.dtype))[self.codes]

    def matches(self, pattern: str) -> Flags:
        return self.spread(self.pool.matches(pattern), False)

    def equal_to(self, text: str) -> Flags:
        return self.spread(pc.equal(self.pool.texts, text).to_numpy(zero_copy_only=False), False)

    def all_match(self, pattern: str) -> bool:
        """Whether there are values, and each holds the pattern."""
        return len(self.pool) > 0 and bool(self.pool.matches(pattern).all())

    def take(self, rows: Selection) -> Self:
        return self.picked(self.pool, self.codes[rows])

    def copied_from(self, rows: Ints) -> Self:
        """The cells of these rows, and a blank where the row is negative."""
        return self.picked(self.pool, np.where(rows < 0, BLANK, self.codes[rows]))

    def where(self, flags: Flags) -> Self:
        """These cells in the flagged rows, and blanks in the others."""
        return self.picked(self.pool, np.where(flags, self.codes, BLANK))

    def or_else(self, other: "Cells") -> Self:
        """These cells, with those of `other` in the blanks."""
        rows = np.arange(len(self))
        return self.join([self, other]).take(np.where(self.filled, rows, rows + len(self)))

    def filled_down(self) -> Self:
        return self.copied_from(last_row_with(self.filled))

    def series(self, texts: pa.Array | None = None) -> "pd.Series[str]":
        """The cells as a pandas column, of their own texts or of one given for each value."""
        texts = self.pool.texts if texts is None else texts
        column: pd.Series[str] = pd.Series(texts.take(pa.array(self.codes, mask=~self.filled)), dtype="str")
        return column


def last_row_with(flags: Flags) -> Ints:
    """For each row, the nearest flagged row at or above it; -1 if there is none."""
    return np.maximum.accumulate(np.where(flags, np.arange(len(flags)), -1))


def joined(left: Cells, between: str, right: Cells) -> Cells:
    """Two cells as one text; blank where either is."""
    parts = [cells.pool.texts.take(pa.array(cells.codes, mask=~cells.filled)) for cells in (left, right)]
    texts = pc.binary_join_element_wise(*parts, pa.scalar(between, pa.large_string())).dictionary_encode()
    return Cells(Pool.of_texts(texts.dictionary), texts.indices.fill_null(BLANK).to_numpy())
