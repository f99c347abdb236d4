"""OpenDocument workbooks. Calamine would drop their errors and unroll a million repeated rows."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse

from mrp.model.findings import Place
from mrp.reading.files.refusals import check_size
from mrp.reading.files.sparse import Spot, sparse_grid
from mrp.reading.grid import Grid, Merge
from mrp.reading.limits import MOST_ODS_BYTES, MOST_ODS_CELLS
from mrp.reading.pool import UNSAVED_FORMULA, Percentage

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)


@dataclass
class _Sheet:
    cells: dict[Spot, object] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    next_row: int = 1
    is_hidden: bool = False


class OdsBook:
    def __init__(self, path: Path, label: str) -> None:
        self._label = label
        with zipfile.ZipFile(path) as archive, archive.open("content.xml") as content:
            size = archive.getinfo("content.xml").file_size
            check_size(Place(label), size, MOST_ODS_BYTES, "bytes when unpacked")
            self._sheets = dict(self._read(element for _, element in iterparse(content)))
        self.names = list(self._sheets)

    def grid(self, name: str) -> Grid:
        sheet = self._sheets[name]
        grid = sparse_grid(Place(self._label, name), sheet.cells)
        return replace(grid, merges=sheet.merges, is_hidden=sheet.is_hidden)

    def _read(self, elements: Iterator[Element]) -> Iterator[tuple[str, _Sheet]]:
        sheet, hidden_styles, earlier_cells = _Sheet(), set(), 0
        for element in elements:
            if element.tag == f"{_TABLE}table-row":
                self._add_row(element, sheet, earlier_cells)
                element.clear()
            elif element.tag == f"{_STYLE}style" and element.find(f"*[@{_TABLE}display='false']") is not None:
                hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                sheet.is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                yield element.get(f"{_TABLE}name", ""), sheet
                sheet, earlier_cells = _Sheet(), earlier_cells + len(sheet.cells)

    def _add_row(self, row: Element, sheet: _Sheet, earlier_cells: int) -> None:
        top, left, height = sheet.next_row, 0, _count(row, "rows-repeated")
        for cell in row:
            width = _count(cell, "columns-repeated")
            if (value := _value(cell)) != "":
                total = earlier_cells + len(sheet.cells) + height * width
                check_size(Place(self._label), total, MOST_ODS_CELLS, "cells or more")
                sheet.cells |= dict.fromkeys(
                    product(range(top, top + height), range(left, left + width)), value
                )
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if down > 1 or across > 1:
                    sheet.merges.append(Merge(top, left, top + down - 1, left + across - 1))
            left += width
        sheet.next_row += height


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _value(cell: Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    text = "\n".join(_paragraph(paragraph) for paragraph in cell.iterfind(f"{_TEXT}p"))
    if kind in ("float", "currency", "percentage") and not text.startswith(("#", "Err:")):
        number = float(cell.get(f"{_OFFICE}value", "nan"))
        return Percentage(number) if kind == "percentage" else number
    if kind == "date":
        return cell.get(f"{_OFFICE}date-value", "")[:10]
    if kind is None and cell.get(f"{_TABLE}formula") and not len(cell):
        return UNSAVED_FORMULA
    return text or cell.get(f"{_OFFICE}string-value", "")


def _paragraph(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab"):
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 1000)
    return (element.text or "") + "".join(_paragraph(child) + (child.tail or "") for child in element)
