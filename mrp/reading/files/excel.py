"""Excel workbooks, read by calamine."""

import zipfile
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mrp.model.findings import Place
from mrp.reading.files.frames import encode_objects
from mrp.reading.files.sparse import Spot, sparse_grid
from mrp.reading.files.xlsx_parts import Parts, Survey
from mrp.reading.grid import Grid, Merge
from mrp.reading.pool import Percentage


class ExcelBook:
    def __init__(self, path: Path, label: str) -> None:
        self._path, self._label = path, label
        self._parts = Parts(path, Place(label)) if _is_packed_xml(path) else None
        with path.open("rb") as file:  # from the content, since the file's ending may be wrong
            self._book = CalamineWorkbook.from_filelike(file)
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self._hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def grid(self, name: str) -> Grid:
        place = Place(self._label, name)
        is_ours = "Saved plan" in self.names  # its styles tell nothing that its cells do not
        survey = self._parts.survey(name, with_styles=not is_ours) if self._parts else Survey()
        grid = self._scattered(place, survey) if survey.is_scattered else self._dense(place, survey)
        return replace(grid, is_hidden=name in self._hidden)

    def _dense(self, place: Place, survey: Survey) -> Grid:
        sheet = self._book.get_sheet_by_name(place.sheet)
        rows = sheet.to_python(skip_empty_area=False)
        width = len(rows[0]) if rows else 0
        values = np.fromiter(chain.from_iterable(rows), dtype=object, count=len(rows) * width)
        values = values.reshape(len(rows), width)
        del rows
        if survey.faults:
            last_row, last_column = np.max(list(survey.faults), axis=0)
            growth = (0, max(last_row - len(values), 0)), (0, max(last_column + 1 - width, 0))
            values = np.pad(values, growth, constant_values="")
        for (row, column), fault in survey.faults.items():
            values[row - 1, column] = fault
        for row, column in survey.percentages:
            if (
                row <= len(values)
                and column < width
                and isinstance(value := values[row - 1, column], int | float)
            ):
                values[row - 1, column] = Percentage(value)
        for (row, column), indent in survey.indents.items():  # it may show the level of a BOM's row
            if row <= len(values) and column < width and isinstance(value := values[row - 1, column], str):
                values[row - 1, column] = "  " * indent + value
        pool, codes = encode_objects(values.ravel())
        ranges = sheet.merged_cell_ranges if survey.may_have_merges else None
        merges = [Merge(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in ranges or ()]
        return replace(Grid.of(place, pool, codes.reshape(values.shape)), merges=merges)

    def _scattered(self, place: Place, survey: Survey) -> Grid:
        """A sheet with a stray cell far away, for whose whole rectangle calamine would take memory."""
        import openpyxl

        cells: dict[Spot, object] = {}
        with self._path.open("rb") as file:
            sheet = openpyxl.load_workbook(file, read_only=True, data_only=True)[place.sheet]
            sheet.reset_dimensions()
            for row, values in enumerate(sheet.iter_rows(values_only=True), 1):
                cells |= {(row, column): value for column, value in enumerate(values) if value is not None}
        for spot in survey.percentages:
            if isinstance(value := cells.get(spot), int | float):
                cells[spot] = Percentage(value)
        return sparse_grid(place, cells | survey.faults)


def _is_packed_xml(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        return "xl/workbook.xml" in archive.namelist()
