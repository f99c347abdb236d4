"""A plain table, still of raw cells: what every layout gives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mrp.model.arrays import Flags, Ints
from mrp.reading.cells import Cells
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.field import Field


@dataclass(frozen=True, eq=False)
class Listing:
    table: str
    sheet: Sheet
    fields: Mapping[str, Field]  # by our names for columns and `roles`; never empty
    layout: str = "a list"
    is_borrowed: bool = False  # facts about items, from the rows of another table
    copies: Ints | None = None  # for BOM lines: the same number for those that spell a parent out once
    are_copies_whole: bool = False  # each copy claims to hold all of its parent's lines

    def __len__(self) -> int:
        return len(next(iter(self.fields.values())).rows)

    def __contains__(self, name: str) -> bool:
        return name in self.fields

    def __getitem__(self, name: str) -> Field:
        return self.fields[name]

    @property
    def body_rows(self) -> Ints:
        """Where each row stands in the sheet."""
        return next(field.rows for field in self.fields.values() if not field.is_header)

    def cells(self, name: str) -> Cells:
        return self[name].cells if name in self else Cells.repeating("", len(self))

    def filled(self, name: str) -> Flags:
        return self[name].cells.filled if name in self else np.zeros(len(self), dtype=bool)

    def take(self, rows: Ints | Flags) -> Self:
        if rows.dtype == bool and rows.all():
            return self
        fields = {name: field.take(rows) for name, field in self.fields.items()}
        return replace(self, fields=fields, copies=None if self.copies is None else self.copies[rows])

    def with_fields(self, **fields: Field) -> Self:
        return replace(self, fields={**self.fields, **fields})

    def with_cells(self, **cells: Cells) -> Self:
        return self.with_fields(**{name: self[name].holding(own) for name, own in cells.items()})

    def with_constant(self, name: str, text: str) -> Self:
        """With a column that the sheet does not have."""
        rows = self.body_rows
        nowhere = np.broadcast_to(np.int64(-1), len(self))
        field = replace(
            self.sheet.constant(""), cells=Cells.repeating(text, len(self)), rows=rows, columns=nowhere
        )
        return self.with_fields(**{name: field})

    def without(self, *names: str) -> Self:
        fields = {name: field for name, field in self.fields.items() if name not in names}
        return replace(self, fields=fields or {"": self.with_constant("", "")[""]})

    def renamed(self, old: str, new: str) -> Self:
        return self.with_fields(**{new: self[old]}).without(old) if old in self else self

    def laid_out_as(self, layout: str) -> Self:
        return replace(self, layout=layout)
