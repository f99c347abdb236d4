"""The differences that matter only to a finite plan, and the ways in which only there a change spreads."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrp.analysis.comparison.baseline import same_periods
from mrp.analysis.comparison.cells import ChangedCells
from mrp.analysis.comparison.differences import THROUGHOUT, Differences, InputComparison
from mrp.model.arrays import NONE, Ints, rows_between
from mrp.model.plant import Plant
from mrp.model.result import Result
from mrp.model.wording import amount
from mrp.planning.capacity import load_hours


def finite_differences(inputs: InputComparison) -> Iterator[Differences]:
    """Yield the differences in priorities, routings and hours."""
    for table, key, column in (
        ("mps", ("item", "period", "reference"), "priority"),
        ("routings", ("item", "resource"), "setup_hours"),
        ("routings", ("item", "resource"), "unit_hours"),
    ):
        yield _of_cells(inputs, inputs.cells(table, key, column))
    yield _of_hours(inputs, "overtime_hours")
    yield _of_hours(inputs, "capacity")


def _of_cells(inputs: InputComparison, cells: ChangedCells) -> Differences:
    pair, node = inputs.nodes_of(cells)
    if cells.column == "priority":  # demand that is new or gone is named as such
        is_changed = ((cells.old_row != NONE) & (cells.new_row != NONE))[pair]
        pair, node = pair[is_changed], node[is_changed]

    def describe(row: int) -> str:
        return f"{cells.column.replace('_', ' ')}: {inputs.label(node[row])}, {cells.describe(pair[row])}"

    return Differences(node, np.full(len(node), THROUGHOUT), describe)


def _of_hours(inputs: InputComparison, column: str) -> Differences:
    """Find the nodes that take hours of a resource whose `column` differs. Its first difference is named."""
    old, new = inputs.old.plant, inputs.new.plant
    was_in = same_periods(new.calendar.indices, new.calendar, old.calendar)
    period = np.flatnonzero((was_in >= 0) & (was_in < old.calendar.periods))
    was = pd.Index(old.resources.name).get_indexer(pd.Index(new.resources.name))
    resource = np.flatnonzero(was != NONE)
    before, after = np.zeros((2, len(was), len(period)))
    before[resource] = getattr(old.resources, column)[np.ix_(was[resource], was_in[period])]
    after[resource] = getattr(new.resources, column)[np.ix_(resource, period)]
    differs = ~np.isclose(before, after)
    routings = new.routings.take(np.asarray(differs.any(axis=1))[new.routings.resource])

    def describe(row: int) -> str:
        own = routings.resource[row]
        first = int(differs[own].argmax())
        when = "" if differs[own].all() else f" {new.calendar.during(int(period[first]))}"
        hours = f"{amount(before[own, first])} to {amount(after[own, first])}"
        return f"{column.replace('_', ' ')}: {new.resources.name[own]}{when}, {hours}"

    return Differences(routings.node, np.full(len(routings), THROUGHOUT), describe)


def fullest_resources(result: Result) -> Ints:
    """Return the resource with the fewest hours to spare among those that each node takes, or NONE."""
    plant, routings = result.plant, result.plant.routings
    share = load_hours(result).sum(axis=1) / plant.resources.capacity.sum(axis=1).clip(1e-9)
    by_load = np.argsort(share[routings.resource], kind="stable")
    fullest = np.full(len(plant.nodes), NONE)
    fullest[routings.node[by_load]] = routings.resource[by_load]  # of several, the last is written
    return fullest


def passed_up(plant: Plant, cause: Ints) -> Ints:
    """Give each node without a cause one of those of its parts, on any level."""
    cause, lines = cause.copy(), plant.lines
    for level in reversed(plant.levels):
        own = lines.take(rows_between(lines.parent, level))
        own = own.take(cause[own.parent] == NONE)
        np.maximum.at(cause, own.parent, cause[own.child])
    return cause
