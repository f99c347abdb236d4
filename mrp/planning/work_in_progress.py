"""Work in progress: the parts that orders under way still owe, and the by-products that they still yield."""

from dataclasses import replace

import numpy as np

from mrp.model.arrays import NONE, Floats, Ints, rows_between
from mrp.model.ledger import MovementKind, Movements
from mrp.model.plant import Plant
from mrp.model.result import PLANNED, Orders, OwedParts
from mrp.planning.explosion import draws
from mrp.planning.level import Level
from mrp.planning.scheduling import schedule_open_orders


def owed_to_no_order(plant: Plant) -> OwedParts:
    """Return the reservations that wait for no order of the plan, and so are known from the start."""
    reserved, calendar = plant.reservations, plant.calendar
    firm_due = np.append(plant.firm_orders.period, 0)[plant.reserving_orders[1]]
    left_out = calendar.is_beyond(firm_due)
    row = np.flatnonzero((reserved.quantity > 0) & ((reserved.parent == NONE) | left_out))
    period = np.where(reserved.period[row] == NONE, firm_due[row], reserved.period[row])
    none = np.full(len(row), NONE)
    return OwedParts(
        node=reserved.node[row],
        period=period,
        quantity=reserved.quantity[row],
        day=_days(plant, reserved.day[row], period),
        offset=np.zeros_like(row),
        open_order=none,
        order=none,
        line=none,
        reservation=row,
    )


def owed_parts(level: Level, counted_on: Ints, orders: Orders, first_order: int) -> OwedParts:
    """Return what the level's open orders have still to draw, and what is reserved for its firm orders.

    `counted_on` is the period in which the plan counts on each of the level's open orders. `orders` are the
    level's planned and firm ones, which `result.all_orders` numbers from `first_order`.
    """
    owed = [_owed_by_the_bom(level, counted_on)] if level.open_orders.unissued.any() else []
    if len(level.plant.reservations):
        owed.append(_reserved_for_open_orders(level, counted_on))
        owed.append(_reserved_for_firm_orders(level, orders, first_order))
    return OwedParts.join(owed)


def byproducts_to_come(level: Level, counted_on: Ints) -> Movements:
    """Return the by-products of the level's open orders. Each `ref` is a row of `plant.open_orders`."""
    plant, opened, lines = level.plant, level.open_orders, level.lines
    if not (len(opened) and lines.byproduct.any()):
        return Movements.empty()
    yielding = np.flatnonzero(~opened.carries_byproducts)
    row = level.open_rows.start + yielding
    made = draws(schedule_open_orders(plant, row, counted_on[yielding]), lines.take(lines.byproduct), plant)
    return Movements.of(MovementKind.BYPRODUCT, made.node, made.period, made.quantity, row[made.order])


def _owed_by_the_bom(level: Level, counted_on: Ints) -> OwedParts:
    plant, owing = level.plant, np.flatnonzero(level.open_orders.unissued)
    row = level.open_rows.start + owing
    orders = schedule_open_orders(plant, row, counted_on[owing])
    orders = replace(orders, quantity=plant.open_orders.unissued[row])
    line = rows_between(plant.lines.parent, level.rows).start + np.flatnonzero(~level.lines.byproduct)
    drawn = draws(orders, plant.lines.take(line), plant)
    line, orders, none = line[drawn.line], orders.take(drawn.order), np.full(len(drawn), NONE)
    at_release = (plant.lines.offset[line] == 0) & (plant.lines.offset_days[line] == 0)
    return OwedParts(
        node=drawn.node,
        period=drawn.period,
        quantity=drawn.quantity - plant.lines.fixed[line] * plant.open_orders.has_drawn[row[drawn.order]],
        day=_days(plant, np.where(at_release, orders.release_day, np.nan), drawn.period),
        offset=np.minimum(plant.lines.offset[line], orders.due - orders.release),
        open_order=row[drawn.order],
        order=none,
        line=line,
        reservation=none,
    )


def _reserved_for_open_orders(level: Level, counted_on: Ints) -> OwedParts:
    open_order, here = level.plant.reserving_orders[0], level.open_rows
    row = np.flatnonzero((open_order >= here.start) & (open_order < here.stop))
    orders = schedule_open_orders(level.plant, open_order[row], counted_on[open_order[row] - here.start])
    return replace(_reserved_for(level.plant, row, orders), open_order=open_order[row])


def _reserved_for_firm_orders(level: Level, orders: Orders, first_order: int) -> OwedParts:
    firm = np.flatnonzero(orders.firm != PLANNED)
    position = np.full(len(level.plant.firm_orders) + 1, NONE)  # the last is for a reservation without one
    position[orders.firm[firm]] = firm
    order = position[level.plant.reserving_orders[1]]
    row = np.flatnonzero(order != NONE)
    return replace(_reserved_for(level.plant, row, orders.take(order[row])), order=first_order + order[row])


def _reserved_for(plant: Plant, row: Ints, orders: Orders) -> OwedParts:
    """Return these rows of `plant.reservations` as owed parts, given the order that draws each."""
    reserved, none = plant.reservations.take(row), np.full(len(row), NONE)
    at_release = reserved.period == NONE
    period = np.where(at_release, np.maximum(orders.release, 0), reserved.period)
    offset = np.clip(period - orders.release, 0, orders.due - orders.release)
    return OwedParts(
        node=reserved.node,
        period=period,
        quantity=reserved.quantity,
        day=_days(plant, np.where(at_release, orders.release_day, reserved.day), period),
        offset=np.where(at_release, 0, offset),
        open_order=none,
        order=none,
        line=none,
        reservation=row,
    )


def _days(plant: Plant, known: Floats, period: Ints) -> Floats:
    """Return the day on which each part is needed: the known one, or else its period's first working day."""
    if not plant.calendar.is_dated:
        return np.full(len(period), np.nan)
    return np.where(np.isnan(known), plant.calendar.due_day(period), known)
