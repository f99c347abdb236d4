"""How two plans differ in the way that stock is kept: methods, lots, successors and safety stocks."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrp.analysis.comparison.baseline import same_nodes, same_periods
from mrp.analysis.comparison.differences import LESS, THROUGHOUT, Differences, InputComparison
from mrp.model.arrays import Floats, sum_by
from mrp.model.plant import Plant
from mrp.model.wording import amount


def stock_differences(inputs: InputComparison) -> Iterator[Differences]:
    """Yield the differences of each sort. Where two fall on one node, the later is named."""
    yield _expiries(inputs)
    for status in ("inspection", "blocked"):
        yield _status(inputs, status)
    for column in ("shelf_life", "replaced_by", "method"):
        yield _of_items(inputs, column)
    yield _safety_stocks(inputs)


def _of_items(inputs: InputComparison, column: str) -> Differences:
    cells = inputs.cells("items", ("item",), column)
    pair, node = inputs.nodes_of(cells)

    def describe(row: int) -> str:
        return f"{column.replace('_', ' ')}: {inputs.label(node[row])}, {cells.describe(pair[row])}"

    return Differences(node, np.full(len(node), THROUGHOUT), describe)


def _expiries(inputs: InputComparison) -> Differences:
    """Find the lots with another expiry. A new or a lost lot is left to `on_hand`, if that differs."""
    cells = inputs.cells("inventory", ("item", "lot"), "expiry")
    pair, node = inputs.nodes_of(cells)
    is_recounted = np.isin(node, inputs.fact("on_hand").node)
    is_named = ~is_recounted | ((cells.old_row >= 0) & (cells.new_row >= 0))[pair]
    pair, node = pair[is_named], node[is_named]

    def describe(row: int) -> str:
        lot = cells.shown(pair[row], "lot")
        return f"expiry: {inputs.label(node[row])}{lot and f' lot {lot}'}, {cells.describe(pair[row])}"

    return Differences(node, np.full(len(node), THROUGHOUT), describe)


def _status(inputs: InputComparison, status: str) -> Differences:
    """Find the nodes that have more or less stock with a status, and so less or more that is free."""
    before, after = (
        _stock_with(status, result.plant, inputs.new.plant) for result in (inputs.old, inputs.new)
    )
    node = np.flatnonzero(~np.isclose(before, after))
    if len(node):
        node = np.intersect1d(node, inputs.fact("on_hand").node)

    def describe(row: int) -> str:
        figures = f"{amount(before[node[row]])} to {amount(after[node[row]])}"
        return f"stock status: {inputs.label(node[row])}, {status} {figures}"

    direction = np.where(after < before, LESS, -LESS)[node]
    return Differences(node, np.full(len(node), THROUGHOUT), describe, direction)


def _stock_with(status: str, plant: Plant, like: Plant) -> Floats:
    """Return the plant's stock with a status, for each node of `like`."""
    rows = plant.inputs["inventory"]
    if not rows.says("status", status).any():
        return np.zeros(len(like.nodes))
    rows = rows.take(rows.says("status", status))
    node = same_nodes(pd.Categorical(rows.series("item")), pd.Categorical(rows.series("site")), like.nodes)
    return sum_by(node[node >= 0], rows.numbers("on_hand")[node >= 0], len(like.nodes))


def _safety_stocks(inputs: InputComparison) -> Differences:
    """Find the periods from which a dated safety stock is another than it was."""
    old, new = inputs.old.plant, inputs.new.plant
    is_dated = np.isin(inputs.kept, old.safety_changes.node)
    was = inputs.kept[is_dated | np.isin(inputs.new_node[inputs.kept], new.safety_changes.node)]
    node = inputs.new_node[was]
    if not len(node):
        return Differences(node, node, str)
    old_period = same_periods(new.calendar.indices, new.calendar, old.calendar)
    before = old.safety_stocks(was)[:, old_period.clip(0, old.calendar.periods - 1)]
    after = new.safety_stocks(node)
    has_moved = (np.diff(before, prepend=-1) != 0) | (np.diff(after, prepend=-1) != 0)
    row, period = np.nonzero(has_moved & ~np.isclose(before, after))

    def describe(at: int) -> str:
        cell = row[at], period[at]
        where = f"{inputs.label(node[row[at]])} from {new.calendar.name(int(period[at]))}"
        return f"safety stock: {where}, {amount(before[cell])} to {amount(after[cell])}"

    return Differences(node[row], period, describe)
