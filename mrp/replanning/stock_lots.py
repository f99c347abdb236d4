"""The stock after an advance, lot by lot: what expires when, what is not yet free, and what is blocked."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.analysis.numbering import supply_order_ids
from mrp.analysis.plan import Plan
from mrp.editing.tables import rows_of
from mrp.model.arrays import NONE, Flags, Floats, Ints, Texts, first_served, sum_by, take_or
from mrp.model.ledger import MovementKind, Movements
from mrp.model.plant import KEEPS, Plant
from mrp.model.rows import Rows, common_keys, unit_column
from mrp.replanning.execution import Execution


@dataclass(frozen=True, eq=False)
class _Lots(Movements):
    """Supplies that are in the plant, each with the `kind` and `ref` that it has in the stock ledger.

    `period` is the first in which it is free.
    """

    day: Floats  # from which it is free; NaN for the first of its period
    expires: Ints  # like `StockLots.expires`, and likewise the next
    expiry_day: Floats
    name: Texts  # its lot number, or the id of the order that brought it
    row: Ints  # of inputs["inventory"], or NONE


@dataclass(frozen=True, eq=False)
class StockLeft:
    """The stock when the periods have passed."""

    rows: Rows  # of `inventory`: at least one for each node
    total: Floats  # of each node: what is free or in inspection
    expired: Floats  # of each node, in those periods


def stock_left(plan: Plan, done: Execution) -> StockLeft:
    """Split each node's stock into the lots that have dates of their own, and the rest."""
    plant, nodes = done.plant, len(done.plant.nodes)
    lots = _Lots.join([_opening_lots(plant), *_receipts(plan, done)])
    lots = lots.take(_has_dates(plant)[lots.node])
    # `done.stock` has the goods that are within their receiving time, but no stock that is in inspection.
    is_counted = (lots.kind != MovementKind.INSPECTED) | (lots.period < done.passed)
    left = lots.quantity.copy()
    left[is_counted] -= _issues(lots.take(is_counted), done)
    rest = done.stock - sum_by(lots.node, left * is_counted, nodes)
    lots = replace(lots, quantity=left).take(left > done.result.tolerance[lots.node])

    has_expired = _has_expired(lots, done)
    expired = sum_by(lots.node, lots.quantity * has_expired, nodes)
    lots = lots.take(~has_expired)
    states_expiry = take_or(plant.inputs["inventory"].given("expiry"), lots.row, False)
    is_plain = ~_is_waiting(lots, done) & (lots.expires == KEEPS) & ~states_expiry
    rest += sum_by(lots.node, lots.quantity * is_plain, nodes)
    rest[np.abs(rest) <= done.result.tolerance] = 0
    lots = lots.take(~is_plain)

    node = np.flatnonzero((rest != 0) | (np.bincount(lots.node, minlength=nodes) == 0))
    parts = [rows_of(plant, "inventory", node, on_hand=rest[node]), _as_rows(lots, done), _blocked(plant)]
    return StockLeft(Rows.stack("inventory", parts), rest + sum_by(lots.node, lots.quantity, nodes), expired)


def _has_dates(plant: Plant) -> Flags:
    """Flag the nodes whose stock may expire, or may be in the plant before it is free."""
    flagged = plant.nodes.shelf_life > 0
    flagged[plant.stock_lots.node] = True
    flagged[plant.sources.node[plant.sources.receiving_time > 0]] = True
    return np.asarray(flagged)


def _opening_lots(plant: Plant) -> _Lots:
    stock, lots = plant.stock.take(plant.stock.quantity > 0), plant.stock_lots
    return _Lots(
        **vars(stock),
        day=take_or(lots.day, stock.ref, np.nan),
        expires=take_or(lots.expires, stock.ref, KEEPS),
        expiry_day=take_or(lots.expiry_day, stock.ref, np.nan),
        name=take_or(lots.lot, stock.ref, ""),
        row=take_or(lots.row, stock.ref, NONE),
    )


def _receipts(plan: Plan, done: Execution) -> list[_Lots]:
    """Return the output of the orders that arrive, their by-products, and the returns."""
    plant, result, lateness = done.plant, done.result, done.lateness
    has_dates, first_open = _has_dates(plant), done.open_rows.start
    order = np.flatnonzero(done.received & has_dates[lateness.node])
    is_open = order >= first_open
    firm = take_or(result.all_orders.firm, np.where(is_open, NONE, order), NONE)
    kind = np.select([is_open, firm != NONE], [MovementKind.OPEN, MovementKind.FIRM], MovementKind.PLANNED)
    arrival = lateness.arrival[order]
    output = Movements(
        lateness.node[order], arrival, lateness.timetable.good[order], kind, order - first_open * is_open
    )
    period, day = plant.calendars.usable_from(
        lateness.timetable.source[order], arrival, lateness.arrival_day[order]
    )
    of_orders = _fresh(output, plant, supply_order_ids(result, plan.numbering, order))

    made = result.movements.of_kind(MovementKind.BYPRODUCT)
    made = replace(made, period=lateness.arrival[made.ref]).take(
        done.arrived[made.ref] & has_dates[made.node]
    )
    returns = plant.movements.of_kind(MovementKind.RETURN)
    return [
        replace(of_orders, period=period, day=day.astype(float)),
        _fresh(made, plant, supply_order_ids(result, plan.numbering, made.ref)),
        _fresh(returns.take(done.returned[returns.ref]), plant, ""),
    ]


def _fresh(receipts: Movements, plant: Plant, name: Texts | str) -> _Lots:
    """Return receipts as lots whose shelf life runs from the period in which they come."""
    life, rows = plant.nodes.shelf_life[receipts.node], len(receipts)
    return _Lots(
        **vars(receipts),
        day=np.full(rows, np.nan),
        expires=np.where(life > 0, receipts.period + life, KEEPS),
        expiry_day=np.full(rows, np.nan),
        name=np.full(rows, name, dtype=object),
        row=np.full(rows, NONE),
    )


def _issues(lots: _Lots, done: Execution) -> Floats:
    """Return what has been drawn of each lot.

    That is what the plan draws of it, less the last issues where orders have waited. Whatever else has left
    the stock comes out of the lots that are first to expire.
    """
    nodes, issued = len(done.plant.nodes), done.result.issued
    used = sum_by(lots.node, lots.quantity, nodes) - done.stock
    issued = issued.take(issued.period < done.passed)
    keys = common_keys(*([rows.node, rows.kind, rows.ref] for rows in (lots, issued)))
    # The by-products of one order may be several rows with one key.
    planned = first_served(keys[0], lots.period, lots.quantity, sum_by(keys[1], issued.quantity, len(lots)))
    by_expiry = np.lexsort((lots.period, lots.expiry_day, lots.expires, _is_waiting(lots, done)))
    sequence = np.argsort(by_expiry)
    drawn = first_served(lots.node, sequence, planned, used)
    sequence += len(lots) * _has_expired(lots, done)
    return drawn + first_served(
        lots.node, sequence, lots.quantity - drawn, used - sum_by(lots.node, drawn, nodes)
    )


def _new_start(done: Execution) -> float:
    """Return the first day after the periods that pass, or NaN in a plan without dates."""
    calendar = done.plant.calendar
    return calendar.advanced(done.passed).start_day if calendar.is_dated else np.nan


def _has_expired(lots: _Lots, done: Execution) -> Flags:
    return np.asarray((lots.expires <= done.passed) & ~(lots.expiry_day >= _new_start(done)))


def _is_waiting(lots: _Lots, done: Execution) -> Flags:
    """Flag the lots that are still in inspection or within their receiving time."""
    return np.asarray((lots.period > done.passed) | (lots.day > _new_start(done)))


def _as_rows(lots: _Lots, done: Execution) -> Rows:
    """Return the lots as rows of `inventory`. A stated expiry stays as it was written."""
    plant, calendar, stated = done.plant, done.plant.calendar, done.plant.inputs["inventory"]
    unit, is_waiting, ages = calendar.moment(0).unit, _is_waiting(lots, done), lots.expires != KEEPS
    if calendar.is_dated:
        expiry = calendar.first_day(lots.expires * ages) - 1
        free_from = np.where(np.isnan(lots.day), calendar.moments(lots.period), lots.day)
    else:
        expiry, free_from = calendar.moments(lots.expires - 1), calendar.moments(lots.period)
    is_stated = take_or(stated.given("expiry"), lots.row, False)
    cells = {
        "on_hand": lots.quantity,
        "lot": lots.name,
        "expiry": np.select(
            [is_stated, ages], [take_or(stated.numbers("expiry"), lots.row, 0), expiry], np.nan
        ),
        unit_column("expiry"): np.where(
            is_stated, take_or(stated.units("expiry"), lots.row, ""), np.where(ages, unit, "")
        ),
        "status": np.where(is_waiting, "inspection", ""),
        "available_from": np.where(is_waiting, free_from, np.nan),
        unit_column("available_from"): np.where(is_waiting, unit, ""),
    }
    return rows_of(plant, "inventory", lots.node, **cells)


def _blocked(plant: Plant) -> Rows:
    inventory = plant.inputs["inventory"]
    return inventory.take(inventory.says("status", "blocked")).without("allocated")
