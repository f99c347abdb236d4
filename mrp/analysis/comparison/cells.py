"""The cells in which two versions of an input table differ."""

from dataclasses import dataclass

import numpy as np

from mrp.model.arrays import NONE, Flags, Ints, Texts, pair_up, take_or
from mrp.model.rows import Rows, common_keys


@dataclass(frozen=True, eq=False)
class ChangedCells:
    """Pairs of an old and a new row that differ in one column. A missing row is NONE."""

    old: Rows
    new: Rows
    column: str  # empty if the rows themselves are new or gone
    old_row: Ints
    new_row: Ints

    def __len__(self) -> int:
        return len(self.old_row)

    def texts(self, column: str) -> Texts:
        """Return a column of each pair's key."""
        before = take_or(self.old.texts(column), self.old_row, "")
        return np.where(self.new_row == NONE, before, take_or(self.new.texts(column), self.new_row, ""))

    def shown(self, pair: int, column: str) -> str:
        """Return a cell of a pair's new row, or of its old one if that is gone."""
        is_gone = self.new_row[pair] == NONE
        rows, row = (self.old, self.old_row) if is_gone else (self.new, self.new_row)
        return rows.shown(int(row[pair]), column)

    def describe(self, pair: int) -> str:
        """Say how a pair differs: `5 to 8`, `added` or `removed`."""
        old, new = int(self.old_row[pair]), int(self.new_row[pair])
        if not self.column:
            return "added" if old == NONE else "removed"
        blank = self.new.table.column(self.column).default
        sides = (self.old, old), (self.new, new)
        words = ["" if row == NONE else rows.shown(row, self.column) for rows, row in sides]
        return " to ".join(word or str("not set" if blank is None else blank) for word in words)


def changed_cells(old: Rows, new: Rows, key: tuple[str, ...], column: str) -> ChangedCells:
    """Find the rows with the same key and site that differ in the column. A missing row counts as blank."""
    if old is new or not (old.given(column).any() or new.given(column).any()):
        return ChangedCells(old, new, column, *np.empty((2, 0), dtype=np.int64))
    was, now = (np.flatnonzero(rows.given(column)) for rows in (old, new))
    same = _pairs(old, was, new, now, (*key, column))
    was, now = np.setdiff1d(was, same[0]), np.setdiff1d(now, same[1])
    return ChangedCells(old, new, column, *_with_the_unpaired(was, now, *_pairs(old, was, new, now, key)))


def changed_rows(old: Rows, new: Rows, key: tuple[str, ...]) -> ChangedCells:
    """Find the rows whose key and site only one of the tables has."""
    was, now = (np.arange(0 if old is new else len(rows)) for rows in (old, new))
    old_row, new_row = _with_the_unpaired(was, now, *_pairs(old, was, new, now, key))
    is_alone: Flags = (old_row == NONE) | (new_row == NONE)
    return ChangedCells(old, new, "", old_row[is_alone], new_row[is_alone])


def _pairs(old: Rows, was: Ints, new: Rows, now: Ints, key: tuple[str, ...]) -> tuple[Ints, Ints]:
    """Pair these rows of the two tables, where they agree in the columns of `key` and in the site."""
    if not (len(was) and len(now)):
        return was[:0], now[:0]
    sides = ((old, was), (new, now))
    left, right = pair_up(*common_keys(*([cells[row] for cells in _cells(rows, key)] for rows, row in sides)))
    return was[left], now[right]


def _cells(rows: Rows, key: tuple[str, ...]) -> list[np.ndarray]:
    columns: list[np.ndarray] = [rows.texts("site")]
    for column in map(rows.table.column, key):
        if column.holds_text:
            columns.append(rows.texts(column.name))
        else:
            columns += [rows.numbers(column.name, -np.inf), rows.units(column.name)]
    return columns


def _with_the_unpaired(was: Ints, now: Ints, old_row: Ints, new_row: Ints) -> tuple[Ints, Ints]:
    gone, added = np.setdiff1d(was, old_row), np.setdiff1d(now, new_row)
    return (
        np.concatenate([gone, np.full(len(added), NONE), old_row]),
        np.concatenate([np.full(len(gone), NONE), added, new_row]),
    )
