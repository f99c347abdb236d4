"""A grid from cells that are known one by one."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mrp.model.findings import Place
from mrp.reading.files.frames import encode_objects
from mrp.reading.files.refusals import check_size
from mrp.reading.grid import Grid
from mrp.reading.limits import MOST_SHEET_CELLS
from mrp.reading.pool import BLANK

Spot = tuple[int, int]  # the row from 1, and the column from 0


def sparse_grid(place: Place, cells: Mapping[Spot, object]) -> Grid:
    spots = np.array(list(cells), dtype=np.int64).reshape(-1, 2)
    rows, row = np.unique(spots[:, 0], return_inverse=True)
    columns, column = np.unique(spots[:, 1], return_inverse=True)
    check_size(place, len(rows) * len(columns), MOST_SHEET_CELLS, "cells")
    pool, own_codes = encode_objects(np.fromiter(cells.values(), dtype=object, count=len(cells)))
    codes = np.full((len(rows), len(columns)), BLANK, dtype=np.int32)
    codes[row, column] = own_codes
    grid = Grid.of(place, pool, codes, rows)
    return replace(grid, columns=columns[grid.columns])
