"""Several tables in one grid: side by side, or one under the other."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mrp.reading.grid import Grid
from mrp.reading.naming.matching import candidates_in
from mrp.reading.sheets.header import find_sheet
from mrp.reading.sheets.period_labels import period_run
from mrp.reading.sheets.row_kinds import Stated, is_header, names_in
from mrp.reading.sheets.sheet import Sheet

_MOST_TITLE_ROWS = 4  # between an empty row and the header under it
_MOST_GAPS = 2_000
_PAGE = re.compile(r"(page|p[aá]gina|seite)\W*\d*.*|^\d+$", re.IGNORECASE)


def sheets_in(grid: Grid, stated: Stated) -> list[Sheet]:
    if not grid.height:
        return [Sheet(grid, [], 1)]
    blocks = [block for column in _side_by_side(grid, stated) for block in _stacked(column, stated)]
    if len(blocks) > 1:  # a wide table may stand under two that are side by side
        blocks = [part for block in blocks for part in _side_by_side(block, stated)]
    return [replace(find_sheet(block, stated), is_block=len(blocks) > 1) for block in blocks]


def _side_by_side(grid: Grid, stated: Stated) -> list[Grid]:
    """An empty column parts two tables only if each has ids of its own."""
    edges = [0, *(np.flatnonzero(np.diff(grid.columns) > 1) + 1).tolist(), grid.width]
    if len(edges) == 2 or len(edges) > 50:
        return [grid]
    starts = [
        start
        for start, stop in pairwise(edges)
        if stop - start > 1
        and _stands_alone(find_sheet(grid.take_columns(slice(start, stop)).trimmed(), stated))
    ]
    bounds = pairwise([0, *starts[1:], grid.width])
    return [grid.take_columns(slice(start, stop)).trimmed() for start, stop in bounds]


def _stands_alone(sheet: Sheet) -> bool:
    found = candidates_in(sheet, "bom")
    return (
        "item" in found or {"parent", "component"} <= set(found) or len(candidates_in(sheet, "settings")) == 2
    )


def _stacked(grid: Grid, stated: Stated) -> list[Grid]:
    headers = _header_rows(grid, stated)
    if len(headers) < 2:
        return [grid]
    starts = [0, *(_first_title_row(grid, row, above) for above, row in pairwise(headers))]
    blocks: list[list[int]] = []
    last: tuple[list[str], set[str]] = [], set()
    for start, header, stop in zip(starts, headers, [*starts[1:], grid.height], strict=True):
        texts = grid.row_texts(header)
        titles = {_PAGE.sub("", text) for row in range(start, header) for text in grid.row_texts(row)} - {""}
        if texts == last[0] and titles <= last[1]:  # the next page of a printed list
            blocks[-1] += range(header + 1, stop)
        elif blocks and _is_caption(grid, blocks[-1], stated):
            blocks[-1] += range(start, stop)
        else:
            blocks.append(list(range(start, stop)))
        last = texts, titles if texts != last[0] or not titles <= last[1] else last[1]
    return [grid.take(np.array(rows)).trimmed() for rows in blocks]


def _header_rows(grid: Grid, stated: Stated) -> list[int]:
    after_gaps = (np.flatnonzero(np.diff(grid.rows) > 1) + 1)[:_MOST_GAPS].tolist()
    headers: list[int] = []
    for first in [0, *after_gaps] if after_gaps else []:
        for row in range(first, min(first + _MOST_TITLE_ROWS + 1, grid.height - 1)):
            if headers and row <= headers[-1] + 1:
                continue
            if is_header(grid.row_texts(row), stated):
                headers.append(row)
                break
            if first and grid.is_full(row):
                break
    return headers


def _first_title_row(grid: Grid, header: int, previous_header: int) -> int:
    """Titles reach up to the empty row above them, and past it as far as rows have a single cell."""
    row = header
    while row > previous_header + 2 and grid.rows[row] - grid.rows[row - 1] == 1:
        row -= 1
    above = row
    while above > previous_header + 2 and header - above < _MOST_TITLE_ROWS:
        above -= 1
        if sum(map(bool, grid.row_texts(above))) > 2:
            break
        if grid.rows[above] - grid.rows[above - 1] > 1:
            return above
    return row


def _is_caption(grid: Grid, rows: list[int], stated: Stated) -> bool:
    """`Material, Description` over one row says what the list under it is for."""
    sheet = find_sheet(grid.take(np.array(rows)).trimmed(), stated)
    texts = [heading.text for heading in sheet.headings]
    found = {*candidates_in(sheet, "bom"), *candidates_in(sheet, "mps")}
    has_data = found & {"period", "component", "on_hand", "lead_time", "level"} or period_run(
        texts, is_named=True
    )
    return sheet.body.height == 1 and not has_data and "description" in found and names_in(texts, stated) > 1
