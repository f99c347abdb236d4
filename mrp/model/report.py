"""A report, before it is given a file format: tables and the charts drawn from them."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd


@dataclass(frozen=True, eq=False)
class Chart:
    """The first column of `points` runs along the x axis, and each other column is a series."""

    title: str
    kind: Literal["column", "line", "scatter"]
    points: pd.DataFrame
    x_title: str = ""
    y_title: str = ""
    as_lines: tuple[str, ...] = ()  # series of a column chart that are drawn as lines over it


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table. Its name and its columns are in snake case; a workbook shows them as titles."""

    name: str
    table: pd.DataFrame
    charts: tuple[Chart, ...] = ()


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    sheets: tuple[Sheet, ...]
    input_files: tuple[str, ...] = ()  # never to be overwritten
