"""The workbook's colours and cell formats."""

from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format

NAVY, GREY, LIGHT_GREY = "#1F3A5F", "#7F8790", "#D5D9DE"
SERIES_COLOURS = ("#3B6EA5", "#E3A23B", "#4E9A6B", "#8466AC", "#5BB0C4", "#C8453B", "#8C6D52", GREY)
LIMIT_COLOUR = "#C8453B"

_SET_IN = {"align": "left", "indent": 1}  # apart from a number in the column before

CELL_FORMATS: dict[str, dict[str, Any]] = {
    "text": {"num_format": "@", **_SET_IN},  # so that an id that is typed over stays text
    "sentence": {"text_wrap": True, **_SET_IN},
    "word": {"align": "right"},  # text among numbers
    "plain": {"num_format": "General"},
    "whole": {"num_format": "#,##0"},
    "fraction": {"num_format": "#,##0.00"},
    "tenths": {"num_format": "#,##0.0"},
    "small": {"num_format": "0.00##"},
    "share": {"num_format": "0.0%"},
    "date": {"num_format": "yyyy-mm-dd"},
}


class Styles:
    """Formats of one workbook. `indices` has the number by which a cell refers to each of CELL_FORMATS."""

    def __init__(self, book: Workbook) -> None:
        self._book = book
        self.cells = {name: book.add_format({"valign": "top", **look}) for name, look in CELL_FORMATS.items()}
        self.indices: dict[str, int] = {name: style._get_xf_index() for name, style in self.cells.items()}

    def header(self, *, right: bool, muted: bool, date: bool) -> Format:
        look = {"bold": True, "font_color": "white", "bg_color": GREY if muted else NAVY, "text_wrap": True}
        place = {"valign": "top", **({"align": "right"} if right else _SET_IN)}
        return self.add({**look, **place, **(CELL_FORMATS["date"] if date else {})})

    def add(self, look: dict[str, Any]) -> Format:
        return self._book.add_format(look)
