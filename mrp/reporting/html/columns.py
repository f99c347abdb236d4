"""A column as the page holds it: its distinct values, and for each row the code of one of them.

The browser then formats, filters and sorts each distinct value once, however many rows there are.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrp.model.arrays import Ints
from mrp.reporting.columns import plain_text
from mrp.reporting.titles import meaning, title

Value = str | float | None


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    kind: str  # text, figure, date, pointer, or the meaning of its numbers
    codes: Ints
    values: list[Value] | None  # a blank first; None for pointers, whose code is the row plus one

    def outline(self) -> dict[str, str]:
        return {"name": self.name, "title": title(self.name), "kind": self.kind}


def column_of(name: object, cells: pd.Series, kind: str | None = None) -> Column:
    cells = cells.infer_objects()
    kind = kind or kind_of(name, cells)
    if cells.dtype == object:
        cells = cells.map(plain_text)
    if kind == "text" and cells.dtype.kind == "O":
        cells = cells.mask(cells.isin([""]))
    # Sorted numbers compress better. Texts are left in their order, which is the cheaper for many ids.
    codes, distinct = pd.factorize(cells, sort=kind != "text")
    return Column(str(name), kind, codes + 1, [None, *values_of(pd.Series(distinct))])


def pointers(name: str, rows: Ints) -> Column:
    """Rows of another table, and -1 for none."""
    return Column(name, "pointer", rows + 1, None)


def kind_of(name: object, cells: pd.Series) -> str:
    if cells.dtype.kind == "M":
        return "date"
    return meaning(name) if cells.dtype.kind in "iuf" else "text"


def values_of(cells: pd.Series) -> list[Value]:
    """As JSON can hold them."""
    if cells.dtype.kind in "iuf":
        return [_number(number) for number in cells.to_numpy(dtype=float, na_value=np.nan).tolist()]
    if cells.dtype.kind == "b":
        return ["yes" if flag else "no" for flag in cells.tolist()]
    return [cell if isinstance(cell, str) else plain_text(cell) or None for cell in cells.tolist()]


def _number(number: float) -> Value:
    if math.isfinite(number):
        return int(number) if number.is_integer() else number
    return None if math.isnan(number) else str(number).replace("inf", "Infinity")
