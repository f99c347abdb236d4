"""From a plant to its plan: the ordinary one, or a finite one if the setting asks for that."""

from dataclasses import replace

import numpy as np

from mrp import planning
from mrp.building import build_plant
from mrp.finite.backward import as_late_as_possible
from mrp.finite.dated_lines import with_other_dated_lines
from mrp.finite.faults import Faults
from mrp.finite.long_lots import LeadTimes, with_time_for_long_lots
from mrp.finite.mid_period import with_supply_as_promised
from mrp.finite.repair import carried_out
from mrp.finite.search import Search
from mrp.finite.shop import usual_hours
from mrp.finite.using_up import using_up_stock
from mrp.finite.work import Planner, Schedule, usable_stock
from mrp.model.arrays import NONE, Floats
from mrp.model.graph import cumulative_lead_times, with_all_below
from mrp.model.limits import MOST_ITEM_PERIODS, MOST_PERIODS
from mrp.model.plant import Plant
from mrp.model.result import Result
from mrp.model.rows import Rows
from mrp.planning.capacity import load_hours
from mrp.planning.scheduling import serving_periods

MOST_EXTENSIONS = 5
_LONGEST_SHUTDOWN = 400  # periods


def run(plant: Plant) -> Result:
    """Plan the plant. With the setting `finite`, the plan keeps to its hours, parts and lead times."""
    if not plant.is_finite:
        return planning.run(plant)
    ordinary = ordinary_plan(plant)
    return replace(_finite(plant, ordinary), ordinary=ordinary, mean_need=ordinary.gross.mean(axis=1))


def ordinary_plan(plant: Plant) -> Result:
    """Plan the plant as if `finite` were not set."""
    return planning.run(replace(plant, inputs=plant.inputs.with_settings(finite=None)))


def _finite(plant: Plant, ordinary: Result) -> Result:
    mean_need = ordinary.gross.mean(axis=1)
    planner = Planner.of(as_finite(plant), mean_need)
    unhindered = planning.run(planner.shop.plant, mean_need)
    is_late = (ordinary.orders.release < 0).any()
    if not (
        is_late or Faults.of(unhindered, planner).has_overtime.any() or (usable_stock(unhindered) < 0).any()
    ):
        return unhindered
    if plant.inputs.settings.horizon:
        return _searched(planner)
    periods, unmet = plant.calendar.periods + _periods_to_catch_up(ordinary), np.inf
    for _ in range(MOST_EXTENSIONS):
        result = _searched(Planner.of(as_finite(with_horizon(plant, periods)), mean_need))
        before, unmet = unmet, _unmet(result)
        if not unmet:
            break
        reopening = _reopening(plant, result)
        if unmet >= before and not reopening:
            break
        periods += max(periods, reopening)
    return cut_to_its_orders(result, plant.calendar.periods, mean_need)


def _searched(planner: Planner) -> Result:
    progress = Search(planner).serve_all()
    result = with_other_dated_lines(planner, carried_out(planner, progress.schedule))
    return using_up_stock(planner, progress, result)


def as_finite(plant: Plant, lead_times: LeadTimes | None = None) -> Plant:
    """Return the plant with its open orders as promised, and with the time that its long lots take."""
    return with_time_for_long_lots(with_supply_as_promised(plant), lead_times)


def _periods_to_catch_up(ordinary: Result) -> int:
    """Estimate the periods beyond the horizon that it takes to get all parts and work off all overloads."""
    plant = ordinary.plant
    lead_time = cumulative_lead_times(plant, np.ceil(plant.usual_sources.lead_periods)).max(initial=0)
    most = plant.resources.capacity + plant.resources.overtime_hours
    usual = usual_hours(most)
    behind = np.divide(
        (load_hours(ordinary) - most).sum(axis=1), usual, out=np.zeros(len(usual)), where=usual > 0
    )
    return int(1.5 * (lead_time + behind.max(initial=0).clip(0))) + 3


def with_horizon(plant: Plant, periods: int) -> Plant:
    """Return the plant with a longer horizon. A resource whose hours go period by period has no more."""
    periods = max(min(periods, MOST_PERIODS, MOST_ITEM_PERIODS // len(plant.nodes)), plant.calendar.periods)
    resources = plant.inputs["resources"]
    by_period = np.setdiff1d(
        resources.texts("resource"), resources.texts("resource")[~resources.given("period")]
    )
    idle = Rows.of("resources", resource=by_period, capacity=np.zeros(len(by_period)))
    inputs = plant.inputs.with_settings(horizon=periods).with_tables(
        Rows.stack("resources", [resources, idle])
    )
    longer = build_plant(inputs, like=plant)
    return replace(plant, calendar=longer.calendar, resources=longer.resources)


def _unmet(result: Result) -> float:
    shipments = result.shipments
    assert shipments is not None
    return float(shipments.quantity[shipments.period >= result.plant.calendar.periods].sum())


def _reopening(plant: Plant, result: Result) -> int:
    """Return the period after the horizon in which a shutdown that leaves demand unmet ends, or else 0."""
    shipments, periods = result.shipments, result.plant.calendar.periods
    assert shipments is not None
    limiting = np.setdiff1d(shipments.limiting_resource[shipments.period >= periods], NONE)
    if not len(limiting):
        return 0
    resources = with_horizon(plant, periods + _LONGEST_SHUTDOWN).resources
    hours = (resources.capacity + resources.overtime_hours)[limiting]
    is_usual = hours[:, periods - 1 :] >= usual_hours(hours)[:, None]
    wait = int(is_usual.argmax(axis=1).max())
    return periods + wait if wait else 0


def cut_to_its_orders(result: Result, least: int, mean_need: Floats) -> Result:
    """Return the plan with a horizon that ends with its last order or shipment, but has `least` periods."""
    plant, orders, shipments = result.plant, result.orders, result.shipments
    assert shipments is not None
    is_met = shipments.period < plant.calendar.periods
    # A margin of stock that expires is replaced for ever, so such orders do not lengthen the horizon.
    nodes, serves = plant.nodes, serving_periods(plant, orders, result.releases)
    has_a_margin = (nodes.safety_stock > 0) | ~np.isnan(nodes.reorder_point)
    has_a_margin[plant.safety_changes.node] = True
    is_endless = with_all_below(plant, has_a_margin & (nodes.shelf_life > 0))[orders.node]
    last = max(serves[~is_endless].max(initial=0), shipments.period[is_met].max(initial=0))
    periods = min(max(int(last) + 1, least), plant.calendar.periods)
    resources = plant.resources
    resources = replace(
        resources,
        capacity=resources.capacity[:, :periods],
        overtime_hours=resources.overtime_hours[:, :periods],
    )
    shorter = replace(plant, calendar=replace(plant.calendar, periods=periods), resources=resources)
    planner = Planner.of(shorter, mean_need)
    schedule = Schedule(
        planner.lots_of(result), replace(shipments, period=np.minimum(shipments.period, periods))
    )
    cut = as_late_as_possible(planner, schedule) if (serves >= periods).any() else planner.carry_out(schedule)
    return result if Faults.of(cut, planner).any() else cut
