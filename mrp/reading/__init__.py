"""Planners' files and DataFrames as typed tables.

`files` opens grids of cells. `propose` guesses what each is, as far as the `mapping` does not say. `apply`
follows the mapping, and `accounts` tell what became of each row. `reader` runs those steps.
"""

from mrp.reading.accounts import Account, ColumnUse
from mrp.reading.files.books import Book, is_of_a_forecast, is_saved_plan, kept_adjustments, open_book
from mrp.reading.files.frames import read_frame
from mrp.reading.grid import Grid
from mrp.reading.override import read_override
from mrp.reading.propose.past_sales import is_about_past_sales
from mrp.reading.reader import Reader, Reading, ReadOptions, read_inputs, read_tables_as

__all__ = [
    "Account",
    "Book",
    "ColumnUse",
    "Grid",
    "ReadOptions",
    "Reader",
    "Reading",
    "is_about_past_sales",
    "is_of_a_forecast",
    "is_saved_plan",
    "kept_adjustments",
    "open_book",
    "read_frame",
    "read_inputs",
    "read_override",
    "read_tables_as",
]
