"""Vectors of linear expressions, so that constraints can be written as the formulas that they are."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from mrp.model.arrays import Flags, Floats, Ints, matching_rows, sum_by

Numbers = NDArray[Any] | float


@dataclass(frozen=True, eq=False)
class Linear:
    """Expression `row[k]` has the term `weight[k]` x variable `column[k]`. Grids are taken row by row."""

    row: Ints
    column: Ints
    weight: Floats
    constant: Floats

    __array_ufunc__ = None  # makes numpy leave `array - linear` to this class

    @classmethod
    def of(cls, constant: Numbers) -> "Linear":
        nothing = np.empty(0, dtype=np.int64)
        return cls(nothing, nothing, np.empty(0), np.ravel(constant).astype(float))

    def __len__(self) -> int:
        return len(self.constant)

    def __add__(self, other: "Linear | Numbers") -> "Linear":
        if not isinstance(other, Linear):
            return Linear(self.row, self.column, self.weight, self.constant + np.ravel(other))
        return Linear(
            np.concatenate([self.row, other.row]),
            np.concatenate([self.column, other.column]),
            np.concatenate([self.weight, other.weight]),
            self.constant + other.constant,
        )

    def __mul__(self, factor: Numbers) -> "Linear":
        factors = np.broadcast_to(np.ravel(factor), len(self))
        weight = self.weight * factors[self.row]
        kept = weight != 0
        return Linear(self.row[kept], self.column[kept], weight[kept], self.constant * factors)

    def __neg__(self) -> "Linear":
        return self * -1.0

    def __sub__(self, other: "Linear | Numbers") -> "Linear":
        return self + other * -1.0

    def __rsub__(self, other: Numbers) -> "Linear":
        return -self + other

    def __getitem__(self, rows: Ints | Flags) -> "Linear":
        wanted = np.flatnonzero(rows) if rows.dtype == bool else rows.ravel().astype(np.int64)
        order = np.argsort(self.row, kind="stable")
        row, term = matching_rows(wanted, self.row[order])
        return Linear(row, self.column[order[term]], self.weight[order[term]], self.constant[wanted])

    def sum_by(self, group: Ints, groups: int) -> "Linear":
        group = group.ravel()
        return Linear(group[self.row], self.column, self.weight, sum_by(group, self.constant, groups))

    def total(self) -> "Linear":
        return self.sum_by(np.zeros(len(self), dtype=np.int64), 1)

    def matrix(self, columns: int) -> sparse.csr_array:
        matrix = sparse.csr_array((self.weight, (self.row, self.column)), shape=(len(self), columns))
        matrix.eliminate_zeros()
        return matrix

    def at(self, values: Floats) -> Floats:
        return self.constant + sum_by(self.row, self.weight * values[self.column], len(self))
