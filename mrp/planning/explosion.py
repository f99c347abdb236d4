"""Explosion: a level's orders become the gross requirements of what they draw on."""

from dataclasses import dataclass

import numpy as np

from mrp.model.arrays import Columns, Floats, Ints, matching_rows, rows_between
from mrp.model.plant import Lines
from mrp.model.result import Orders, Result
from mrp.planning.level import Level

_WORTH_IMPORTING_SCIPY = 50_000  # lines x periods; the import takes longer than a small plan


@dataclass(frozen=True, eq=False)
class Draws(Columns):
    """What each order takes of each component, or gives of each by-product."""

    order: Ints
    line: Ints
    node: Ints
    period: Ints
    quantity: Floats


def explode(orders: Orders, level: Level) -> None:
    result, lines = level.result, level.plant.lines
    lines = lines.take(rows_between(lines.parent, level.rows))
    plain = (lines.offset == 0) & np.isinf(lines.valid_from) & np.isinf(lines.valid_to) & ~lines.byproduct
    if plain.any():
        _explode_at_release(orders, lines.take(plain), level)
    if not plain.all():
        lines = lines.take(~plain)
        drawn = draws(result, orders, lines)
        for grid, chosen in ((result.inflow, lines.byproduct), (result.gross, ~lines.byproduct)):
            part = drawn.take(chosen[drawn.line])
            np.add.at(grid, (part.node, part.period), part.quantity)


def _explode_at_release(orders: Orders, lines: Lines, level: Level) -> None:
    """Most lines always apply, at the release: for them, explosion is one sparse product."""
    release = np.maximum(level.result.timing.release_of(orders.node, orders.due), 0)
    released = level.on_grid(orders.node, release, orders.quantity)
    parent = lines.parent - level.rows.start
    if len(lines) * level.periods < _WORTH_IMPORTING_SCIPY:
        np.add.at(level.result.gross, lines.child, lines.quantity[:, None] * released[parent])
        return
    from scipy import sparse

    children, child = np.unique(lines.child, return_inverse=True)
    uses = sparse.csr_array((lines.quantity, (child, parent)), shape=(len(children), len(released)))
    level.result.gross[children] += np.asarray(uses @ released)


def draws(result: Result, orders: Orders, lines: Lines) -> Draws:
    """Order by order, along the given lines. `orders` must be sorted by node."""
    timing, calendar = result.timing, result.plant.calendar
    line, order = matching_rows(lines.parent, orders.node)
    row, due = timing.row[orders.node[order]], orders.due[order]
    released = timing.release_day[row, due]
    working = calendar.working_period_before(calendar.indices)
    needed = working[np.clip(timing.release[row, due] + lines.offset[line], 0, due)]
    period = np.where(lines.byproduct[line], due, needed)
    found = Draws(order, line, lines.child[line], period, orders.quantity[order] * lines.quantity[line])
    return found.take((lines.valid_from[line] <= released) & (released <= lines.valid_to[line]))
