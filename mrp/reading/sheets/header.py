"""Where the header of a grid stands."""

from typing import NamedTuple

import numpy as np

from mrp.reading.grid import Grid
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.vocabulary import OWN_NAMES, vocabulary_of
from mrp.reading.pool import BLANK
from mrp.reading.sheets.period_labels import label_of, period_run
from mrp.reading.sheets.row_kinds import Row, Stated, figures_in, is_date, is_header, names_in
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.sheets.two_rows import broken_names, completed_from_above, is_second_row, with_second_row

_MOST_TITLE_ROWS = 40
_ROWS_COMPARED = 8  # in width with a row that may be the header


class _Merit(NamedTuple):
    is_no_title: bool
    score: float
    words: int


def find_sheet(grid: Grid, stated: Stated) -> Sheet:
    """The header is the row that names the most columns and periods."""
    first = grid.row_texts(0)
    if OWN_NAMES.issuperset(first) and len(first) > 1 and (grid.height == 1 or grid.codes[1, 0] != BLANK):
        return _sheet(grid, 0, 1, first, stated)
    searched = min(grid.height, _MOST_TITLE_ROWS)
    is_plain = all(first) and grid.rows[searched - 1] - grid.rows[0] < searched and is_header(first, stated)
    rows = [grid.row_texts(row) for row in range(min(searched, 2) if is_plain else searched)]
    top = _likeliest_header(rows, stated)
    is_doubtful = top == grid.height - 1 or not names_in(rows[top], stated)
    if is_doubtful and _grows_upwards(grid, stated):
        return _sheet(grid.take(slice(None, None, -1)), 0, 1, grid.row_texts(grid.height - 1), stated)
    return _with_neighbours(grid, rows, top, stated)


def _likeliest_header(rows: list[Row], stated: Stated) -> int:
    best, most = 0, _Merit(False, -1, 0)
    for row in range(len(rows)):
        merit = _merit(rows, row, stated, rival=best if most.score >= 1 else None)
        if merit > most:
            best, most = row, merit
    return best


def _merit(rows: list[Row], row: int, stated: Stated, rival: int | None) -> _Merit:
    texts = rows[row]
    filled, names = sum(map(bool, texts)), names_in(texts, stated)
    periods = _periods_in(rows, row, stated, rival)
    figures = figures_in(texts, periods)
    is_lone_period = len(periods) == 1 and (texts[periods[0]].isdigit() or filled == 1)
    score = max(names + len(periods) - figures - is_lone_period, names / 10)
    # Labels with their values, such as `Material, PUMP-40`, make a title. A header spans the rows under it.
    widest = max(sum(map(bool, other)) for other in rows[row : row + _ROWS_COMPARED])
    if filled == widest and names_in([next(filter(None, texts))], stated):
        score = max(score, 1)  # its figures may be ids
    return _Merit(filled > 1 or widest == 1, score * min(1, 1.5 * filled / widest), 0 if figures else filled)


def _periods_in(rows: list[Row], row: int, stated: Stated, rival: int | None) -> list[int]:
    """Under a `rival` header, a row is likelier data with a few dates, or with quantities that rise."""
    texts = rows[row]
    cells = [text for text in texts if text]
    has_name, has_no_label = names_in(cells[:1], stated) > 0, label_of(cells[0]) is not None
    periods = period_run(texts, is_named=(has_name or has_no_label) and rival is None)
    if 2 * len(periods) < len(cells) - names_in(cells, stated):
        return []
    if rival is not None and _is_fact(cells[0]):  # lead times of 1, 2 and 3, under items that run across
        return []
    if rival is None or has_name:
        return periods
    if any(texts[at].isdigit() for at in periods):
        return periods if has_no_label and rival == row - 1 else []
    is_over_dates = row + 1 < len(rows) and any(is_date(rows[row + 1][at]) for at in periods)
    return [] if is_over_dates else periods


def _is_fact(text: str) -> bool:
    match = vocabulary_of("items").match(Heading(0, text))
    return match is not None and match.column in ("lead_time", "on_hand", "safety_stock", "lot_size")


def _grows_upwards(grid: Grid, stated: Stated) -> bool:
    """The parts list of a drawing may have its header at the bottom."""
    last = grid.height - 1
    is_under_data = last > 0 and grid.rows[last] - grid.rows[last - 1] == 1 and grid.is_full(last - 1)
    return is_under_data and is_header(grid.row_texts(last), stated)


def _with_neighbours(grid: Grid, rows: list[Row], top: int, stated: Stated) -> Sheet:
    """The row above or below may be part of the header."""
    for upper in (top - 1, top):
        if 0 <= upper < len(rows) - 1 and (names := broken_names(rows[upper], rows[upper + 1], stated)):
            return _sheet(grid, upper, upper + 2, names, stated)
    if top + 1 < len(rows) and is_second_row(rows[top], rows[top + 1]):
        return _sheet(grid, top, top + 2, with_second_row(rows[top], rows[top + 1]), stated)
    touches_above = top > 0 and grid.rows[top] - grid.rows[top - 1] == 1
    texts = completed_from_above(rows[top - 1], rows[top]) if touches_above else rows[top]
    return _sheet(grid, top, top + 1, texts, stated)


def _sheet(grid: Grid, top: int, first_of_body: int, texts: Row, stated: Stated) -> Sheet:
    titles = [[text for text in grid.row_texts(row) if text] for row in range(top)]
    body = grid.take(slice(first_of_body, None))
    if titles:  # a title may stand in a column of its own
        used = [column for column, text in enumerate(texts) if text or not body.is_empty(column)]
        body, texts = body.take_columns(np.array(used)), [texts[column] for column in used]
    headings = [Heading(index, text, stated(text)) for index, text in enumerate(texts)]
    return Sheet(body, headings, int(grid.rows[top]), titles, grid)
