"""DataFrames as plain rows of exact numbers."""

from fractions import Fraction

import pandas as pd


def rows_of(keywords, table):
    """The table's rows as dicts without their blank cells."""
    frame = keywords.get(table, pd.DataFrame())
    return [
        {column: exact(cell) for column, cell in row.items() if not pd.isna(cell)}
        for row in frame.to_dict("records")
    ]


def exact(cell):
    """0.07 is seven hundredths, not the float nearest to it."""
    return Fraction(str(cell)) if isinstance(cell, int | float) else cell
