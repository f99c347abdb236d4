"""The cells that a layout gives for one of our columns, each with its place in the sheet."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from mrp.model.arrays import Flags, Ints, Selection
from mrp.model.findings import Findings, Place
from mrp.reading.cells import Cells
from mrp.reading.limits import MOST_PROBLEMS_A_COLUMN
from mrp.reading.naming.headings import Heading


class Fault(NamedTuple):
    """What is wrong with a value. The message goes on from the value itself: `is not a number`."""

    message: str
    remedy: str


@dataclass(frozen=True, eq=False)
class Field:
    cells: Cells
    heading: Heading
    sheet: Place
    rows: Ints  # as the sheet counts them
    columns: Ints
    is_header: bool = False  # the values stood side by side in a header, and the pool has them in that order
    spans: tuple[int, ...] = ()  # the sheet's columns, if the cells are from several

    def place(self, row: int) -> Place:
        column = int(self.columns[row])
        return replace(self.sheet, row=int(self.rows[row]) or None, column=None if column < 0 else column)

    def first_place(self, value: int) -> Place:
        """Where a value of the pool first stands."""
        rows = np.flatnonzero(self.cells.codes == value)
        return self.place(int(rows[0])) if len(rows) else self.sheet

    def take(self, rows: Selection) -> Self:
        cells = Cells(self.cells.pool, self.cells.codes[rows]) if self.is_header else self.cells.take(rows)
        return replace(self, cells=cells, rows=self.rows[rows], columns=self.columns[rows])

    def holding(self, cells: Cells) -> Self:
        return replace(self, cells=cells)

    def report(self, name: str, faults: Mapping[int, Fault], findings: Findings) -> Flags:
        """Lists the cells that hold a faulty value, and returns which they are."""
        is_faulty = np.zeros(len(self.cells.pool), dtype=bool)
        is_faulty[list(faults)] = True
        flagged = self.cells.spread(is_faulty, False)
        rows = np.flatnonzero(flagged)
        if self.is_header:
            rows = rows[np.unique(self.cells.codes[rows], return_index=True)[1]]
        for row in rows[:MOST_PROBLEMS_A_COLUMN]:
            fault, text = faults[int(self.cells.codes[row])], self.cells.text(row)
            findings.problem(
                f"{name.lstrip('_')}: {quoted(text)} {fault.message}.", fault.remedy, self.place(row), text
            )
        self.report_rest(name, rows, findings)
        return flagged

    def report_rest(self, name: str, rows: Ints, findings: Findings) -> None:
        if (more := len(rows) - MOST_PROBLEMS_A_COLUMN) > 0:
            place = self.place(int(rows[MOST_PROBLEMS_A_COLUMN]))
            findings.problem(
                f"{name}: {more:,} more cells from here on are at fault.", "Mend them too.", place
            )


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= 80 else f'"{text[:77]}..."'
