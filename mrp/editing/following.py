"""Planning a plant as the successor of an earlier plan. Every replan, edit and firm mark comes through here.

An ordinary plan depends on its inputs alone. A finite one goes on from the lots of the one before it.
"""

from dataclasses import replace

import numpy as np

from mrp import finite
from mrp.analysis.comparison.baseline import same_periods
from mrp.analysis.comparison.differences import have_the_same_tables
from mrp.editing.finite_tables import LOTS, dated, earlier_plan, finite_tables
from mrp.editing.tables import rows_of
from mrp.finite.earlier import NEVER_SHIPPED, EarlierPlan, if_it_holds
from mrp.finite.mending import following, mended
from mrp.model.arrays import first_served, sum_by
from mrp.model.plant import Dated, Plant
from mrp.model.result import Result

# Firming and releasing change these, and with the same orders in them, the stock of the plan stays.
_TABLES_OF_ORDERS = ("firmed", "receipts", "carried")


def planned_after(old: Result, plant: Plant) -> Result:
    """Plan a plant whose inputs may differ in any way from those of the old plan."""
    if not _goes_on_from(old, plant):
        return finite.run(plant)
    if old.shipments is not None and plant.inputs is old.plant.inputs:
        return old
    earlier = _as_earlier_plan(old, plant)
    if old.shipments is not None and _differs_only_in_orders(old.plant, plant):
        result = if_it_holds(plant, earlier)
        if result is not None and _has_the_same_stock(old, result):
            return result
    return following(plant, earlier)


def carried_on(old: Result, plant: Plant) -> Result:
    """Plan a plant that follows from the old plan without news, as after an advance. That needs no search."""
    if not _goes_on_from(old, plant) or old.shipments is None:
        return finite.run(plant)
    earlier = _as_earlier_plan(old, plant)
    # Forecast that an advance has dropped leaves lots that nothing needs.
    still_to_ship = np.count_nonzero(old.shipments.period >= _passed(old.plant, plant))
    result = if_it_holds(plant, earlier) if len(earlier.shipments) == still_to_ship else None
    return mended(plant, earlier) if result is None else result


def _goes_on_from(old: Result, plant: Plant) -> bool:
    before, after = old.plant.calendar, plant.calendar
    has_the_same_periods = (before.bucket, before.is_dated) == (after.bucket, after.is_dated)
    return old.plant.is_finite and plant.is_finite and has_the_same_periods


def _passed(old: Plant, new: Plant) -> int:
    """Count the periods from the old start to the new one."""
    return -int(same_periods(np.zeros(1, dtype=np.int64), old.calendar, new.calendar)[0])


def _as_earlier_plan(old: Result, plant: Plant) -> EarlierPlan:
    """Return the old plan in the plant's terms, without the lots that have since become firm or open."""
    passed = _passed(old.plant, plant)
    earlier = earlier_plan(finite_tables(old), old.plant.calendar.periods - passed, plant)
    was, now, lots = _given_orders(old.plant), _given_orders(plant), earlier.lots
    was = dated(rows_of(old.plant, LOTS, was.node, was.period, quantity=was.quantity), plant)
    every = Dated.join([lots, replace(was, quantity=-was.quantity), now])
    cell = np.unique(every.period * len(plant.nodes) + every.node, return_inverse=True)[1]
    of_lots, of_given = np.split(cell, [len(lots)])
    more_given = sum_by(of_given, every.quantity[len(lots) :], len(cell))
    left = lots.quantity - first_served(of_lots, lots.period, lots.quantity, more_given)
    earlier = replace(earlier, lots=replace(lots, quantity=left).take(left > 1e-9 * lots.quantity))
    if passed and plant.inputs.settings.horizon:  # it has moved on, so what was never met may be now
        return replace(earlier, shipments=earlier.shipments.take(earlier.shipments.period != NEVER_SHIPPED))
    return earlier


def _given_orders(plant: Plant) -> Dated:
    """Return the firm and open orders, with the quantities that are started."""
    firm, opened = plant.firm_orders, plant.open_orders
    given = [Dated(firm.node, firm.period, firm.quantity), Dated(opened.node, opened.period, opened.to_come)]
    return Dated.join([orders.take(orders.period >= 0) for orders in given])


def _differs_only_in_orders(old: Plant, new: Plant) -> bool:
    return (
        old.inputs.settings == new.inputs.settings
        and replace(old.calendar, periods=new.calendar.periods) == new.calendar
        and have_the_same_tables(old.inputs, new.inputs, but=_TABLES_OF_ORDERS)
    )


def _has_the_same_stock(old: Result, new: Result) -> bool:
    if old.stock.shape != new.stock.shape:
        return False
    return bool((np.abs(old.stock - new.stock) <= new.tolerance[:, None]).all())
