"""Requirements row by row, with their days, for the nodes that `Plant.needs_by_day` flags."""

import numpy as np

from mrp.model.arrays import NONE, Flags, Floats, Ints, sum_on_grid
from mrp.model.calendar import LeadUnit
from mrp.model.plant import Demand, DemandKind, Plant, Supply
from mrp.model.result import DatedNeeds, Orders, OwedParts
from mrp.planning.explosion import Draws


def of_demand(plant: Plant, demand: Demand) -> DatedNeeds:
    """Return the independent demand of those nodes."""
    needs = DatedNeeds(
        demand.node, demand.period, demand.quantity, demand.day, demand.kind == DemandKind.CARRIED
    )
    return _kept(needs, plant)


def of_parts(plant: Plant, orders: Orders, parts: Draws) -> DatedNeeds:
    """Return what the orders draw of those nodes. Each `line` of the parts is a row of `plant.lines`."""
    parts = parts.take(plant.needs_by_day[parts.node])
    lines, calendar = plant.lines.take(parts.line), plant.calendar
    day = np.full(len(parts), np.nan)
    if calendar.is_dated:
        in_days = lines.offset_days > 0
        offset = np.where(in_days, lines.offset_days, lines.offset)
        unit = np.where(in_days, LeadUnit.WORKING_DAYS, LeadUnit.PERIODS)
        start = calendar.shifted(orders.release_day[parts.order].astype(np.int64), offset, unit)
        first_days = calendar.due_day(calendar.indices)
        day[:] = np.maximum(np.minimum(start, orders.due_day[parts.order]), first_days[parts.period])
    return DatedNeeds(parts.node, parts.period, parts.quantity, day, _is_a_part(plant, lines.parent))


def of_owed_parts(plant: Plant, owed: OwedParts) -> DatedNeeds:
    """Return what orders still owe of those nodes. A reservation without an order is a node's own demand."""
    parent = np.full(len(owed), NONE)
    by_line, by_reservation = owed.line != NONE, owed.reservation != NONE
    parent[by_line] = plant.lines.parent[owed.line[by_line]]
    parent[by_reservation] = plant.reservations.parent[owed.reservation[by_reservation]]
    is_for_a_parent = (parent != NONE) & _is_a_part(plant, parent)
    return _kept(DatedNeeds(owed.node, owed.period, owed.quantity, owed.day, is_for_a_parent), plant)


def of_level(
    plant: Plant, rows: slice, listed: list[DatedNeeds], gross: Floats, tolerance: Floats
) -> DatedNeeds:
    """Return all requirements of those nodes on a level, given its `gross` grid.

    What is not `listed` was exploded on the grid, and so is needed by parents as its period opens.
    """
    calendar, row = plant.calendar, np.flatnonzero(plant.needs_by_day[rows])
    if not len(row):
        return DatedNeeds.empty()
    needs = DatedNeeds.join(
        [some.take((some.node >= rows.start) & (some.node < rows.stop)) for some in listed]
    )
    position = (np.cumsum(plant.needs_by_day[rows]) - 1)[needs.node - rows.start]
    rest = gross[row] - sum_on_grid(position, needs.period, needs.quantity, (len(row), calendar.periods))
    is_needed = rest > tolerance[row, None]
    position, period = np.nonzero(is_needed)
    opens = np.full(calendar.periods, np.nan)
    if calendar.is_dated:
        opens[:] = calendar.due_day(calendar.indices)
    node, for_parents = rows.start + row[position], np.ones(len(period), dtype=bool)
    return DatedNeeds.join([needs, DatedNeeds(node, period, rest[is_needed], opens[period], for_parents)])


def _is_a_part(plant: Plant, parent: Ints) -> Flags:
    return np.asarray(plant.nodes.supply[parent] != Supply.TRANSFER)


def _kept(needs: DatedNeeds, plant: Plant) -> DatedNeeds:
    return needs.take(
        plant.needs_by_day[needs.node] & (needs.quantity > 0) & (needs.period < plant.calendar.periods)
    )
