"""DataFrames as plain rows of exact numbers."""

from fractions import Fraction

import pandas as pd


def with_plain_tables(keywords):
    """Each table becomes a list of dicts without their blank cells."""
    return {
        name: plain(value) if isinstance(value, pd.DataFrame) else value for name, value in keywords.items()
    }


def plain(frame):
    return [
        {column: exact(cell) for column, cell in row.items() if not pd.isna(cell)}
        for row in frame.to_dict("records")
    ]


def rows_of(keywords, table):
    return keywords.get(table, [])


def exact(cell):
    """0.07 is seven hundredths, not the float nearest to it."""
    return Fraction(str(cell)) if isinstance(cell, int | float) else cell
