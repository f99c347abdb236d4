"""Planners' files and DataFrames as typed tables.

A line of small steps: `files` gives grids, `sheets` finds their headers, `naming` knows what those say,
`recognition` finds their tables, `layouts` makes plain listings of them, `values` types the cells, and
`tables` puts the rows together.
"""

from mrp.reading.files.books import Book, is_saved_plan, open_book
from mrp.reading.grid import Grid
from mrp.reading.options import ReadOptions
from mrp.reading.override import read_override
from mrp.reading.reader import inspect_inputs, read_inputs, read_tables_as
from mrp.reading.understanding import ColumnUse, Understanding

__all__ = [
    "Book",
    "ColumnUse",
    "Grid",
    "ReadOptions",
    "Understanding",
    "inspect_inputs",
    "is_saved_plan",
    "open_book",
    "read_inputs",
    "read_override",
    "read_tables_as",
]
