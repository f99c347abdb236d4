"""How wide a column has to be, in digits of the workbook's font."""

import re
import unicodedata

import numpy as np
import pandas as pd

from mrp.reporting import columns
from mrp.reporting.titles import meaning
from mrp.reporting.workbook.cells import SENTENCE_WIDTH
from mrp.reporting.workbook.pages import Page

_NARROWEST, _WIDEST = 7, 45
_DATE_WIDTH = 10
_FILTER_BUTTON = 2
_ROWS_SAMPLED, _TEXTS_MEASURED = 2_000, 20
_MARGIN, _INDENT = 2, 0.5


def column_width(page: Page, column: pd.Series, heading: object, style: str) -> float:
    return max(_heading_width(heading), _content_width(page, column, style), _NARROWEST) + _MARGIN


def _heading_width(heading: object) -> float:
    """A heading has two lines, and the filter button stands at the end of the second."""
    if not isinstance(heading, str):
        return len(str(heading))
    cuts = [space.start() for space in re.finditer(" ", heading)]
    on_two_lines = (max(cut, len(heading) - cut - 1 + _FILTER_BUTTON) for cut in cuts)
    return min(on_two_lines, default=len(heading)) * 1.1


def _content_width(page: Page, column: pd.Series, style: str) -> float:
    if not column.count():
        return 0
    if style == "date":
        return _DATE_WIDTH
    if column.dtype.kind in "iuf":
        # A number that does not fit shows as ####, so every row counts.
        numbers = column.to_numpy(dtype=float, na_value=0)
        largest = f"{np.abs(numbers).max():,.0f}"
        has_decimals = meaning(column.name) in ("money", "hours") or (np.floor(numbers) < numbers).any()
        return len(largest) + (4 if has_decimals else 1)
    sample = column.iloc[:: len(column) // _ROWS_SAMPLED + 1].dropna().unique()
    longest = sorted(map(_as_shown, sample.tolist()), key=len)[-_TEXTS_MEASURED:]
    width = max(map(_text_width, longest), default=0) + 2 * page.lists_measures
    return min(width, SENTENCE_WIDTH if style == "sentence" else _WIDEST)


def _as_shown(value: object) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,.2f}" if isinstance(value, float) else columns.plain_text(value)


def _text_width(text: str) -> float:
    """In digits. Capitals are wider than those, and Chinese or Japanese characters twice as wide."""
    wide = sum(unicodedata.east_asian_width(character) == "W" for character in text)
    return len(text) + 0.3 * sum(map(str.isupper, text)) + wide + _INDENT
