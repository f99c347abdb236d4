"""Workbooks of Excel 97 to 2003. Calamine would drop their errors and percent signs."""

import io
import re
from dataclasses import replace
from pathlib import Path

import xlrd

from mrp.model.findings import Place
from mrp.reading.files.refusals import check_size
from mrp.reading.files.sparse import sparse_grid
from mrp.reading.grid import Grid, Merge
from mrp.reading.limits import MOST_XLS_BYTES
from mrp.reading.pool import Percentage

_RIGHT_ALIGNED = 3


class XlsBook:
    def __init__(self, path: Path, label: str) -> None:
        self._label = label
        check_size(Place(label), path.stat().st_size, MOST_XLS_BYTES, "bytes")
        self._book = xlrd.open_workbook(
            file_contents=path.read_bytes(), logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
        self.names = list(self._book.sheet_names())

    def grid(self, name: str) -> Grid:
        sheet = self._book.sheet_by_name(name)
        cells = {
            (row + 1, column): self._value(cell)
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.value != ""
        }
        merges = [Merge(top + 1, left, below, beyond - 1) for top, below, left, beyond in sheet.merged_cells]
        grid = sparse_grid(Place(self._label, name), cells)
        return replace(grid, merges=merges, is_hidden=bool(sheet.visibility))

    def _value(self, cell: xlrd.sheet.Cell) -> object:
        style = self._book.xf_list[cell.xf_index]
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_TEXT:
            indent = style.alignment.indent_level * (style.alignment.hor_align != _RIGHT_ALIGNED)
            return "  " * indent + cell.value
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2_958_466:  # up to the year 9999
            return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        form = self._book.format_map.get(style.format_key)
        is_percent = form and "%" in re.sub(r'"[^"]*"|\\.', "", form.format_str or "")
        return Percentage(cell.value) if is_percent else cell.value
