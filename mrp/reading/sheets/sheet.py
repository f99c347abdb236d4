"""A table as it stands in a grid: titles, a header and a body."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from mrp.model.arrays import Selection
from mrp.model.findings import Place
from mrp.reading.cells import Cells
from mrp.reading.grid import Grid
from mrp.reading.naming.headings import Heading
from mrp.reading.values.field import Field


@dataclass(frozen=True, eq=False)
class Sheet:
    body: Grid
    headings: Sequence[Heading]  # one for each column of the body
    header_row: int  # as the sheet counts
    titles: Sequence[Sequence[str]] = ()  # the filled cells of each row above the header
    grid: Grid | None = None  # the whole of it
    is_alone: bool = True  # its file holds no other table
    is_block: bool = False  # its grid holds other tables too
    matches: dict[str, Mapping[str, list[Heading]]] = dataclasses.field(
        default_factory=dict, init=False
    )  # kept by `matching`

    @classmethod
    def plain(cls, grid: Grid) -> Self:
        """A grid whose first row is its header."""
        headings = [Heading(index, text) for index, text in enumerate(grid.row_texts(0))]
        return cls(grid.take(slice(1, None)), headings, int(grid.rows[0]))

    @property
    def place(self) -> Place:
        return self.body.place()

    @property
    def file_name(self) -> str:
        return Path(self.body.file).stem

    @property
    def name(self) -> str:
        return self.body.sheet or self.file_name

    def place_of(self, heading: Heading) -> Place:
        return replace(self.body.place(column=heading.index), row=self.header_row)

    def cells(self, heading: Heading) -> Cells:
        return self.body.column(heading.index)

    def field(self, heading: Heading) -> Field:
        columns = np.broadcast_to(self.body.columns[heading.index], self.body.height)
        return Field(self.cells(heading), heading, self.place, self.body.rows, columns)

    def constant(self, text: str) -> Field:
        """A column that the sheet does not have, with the same value in every row."""
        nowhere = np.broadcast_to(np.int64(-1), self.body.height)
        cells = Cells.repeating(text, self.body.height)
        return Field(cells, Heading(-1, ""), self.place, self.body.rows, nowhere)

    def values_under(self, headings: Sequence[Heading]) -> Field:
        """The cells of several columns, row by row."""
        indexes = [heading.index for heading in headings]
        rows = np.repeat(self.body.rows, len(indexes))
        columns = np.tile(self.body.columns[indexes], self.body.height)
        spans = tuple(self.body.columns[indexes].tolist())
        return Field(self.body.block(indexes), Heading(-1, ""), self.place, rows, columns, spans=spans)

    def labels_over(self, headings: Sequence[Heading], labels: Sequence[str]) -> Field:
        """For each cell of `values_under`, the label of its column."""
        values = np.tile(np.arange(len(headings)), self.body.height)
        own = Cells.of(labels)
        columns = self.body.columns[[heading.index for heading in headings]][values]
        rows = np.broadcast_to(np.int64(self.header_row), len(values))
        cells = Cells(own.pool, own.codes[values])
        return Field(cells, Heading(-1, ""), self.place, rows, columns, is_header=True)

    def without_header(self) -> Self:
        """The same cells, all of them taken for data."""
        body = self.grid or self.body
        return replace(
            self, body=body, headings=[Heading(index, "") for index in range(body.width)], titles=()
        )

    def take(self, rows: Selection) -> Self:
        return replace(self, body=self.body.take(rows))
