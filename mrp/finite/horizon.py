"""The horizon of a finite plan: it grows until all demand is met, and is then cut back to the orders."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mrp.building import build_plant
from mrp.finite.backward import as_late_as_possible
from mrp.finite.faults import Faults
from mrp.finite.shop import usual_hours
from mrp.finite.work import Planner, Schedule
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


def until_all_is_met(plant: Plant, ordinary: Result, plan: Callable[[Plant], Result]) -> Result:
    """Plan ever longer horizons, until all demand is met or more periods do not help."""
    periods, unmet = plant.calendar.periods + _periods_to_catch_up(ordinary), np.inf
    for _ in range(MOST_EXTENSIONS):
        result = plan(with_horizon(plant, periods))
        before, unmet = unmet, _unmet(result)
        if not unmet:
            break
        reopening = _reopening(plant, result)
        if unmet >= before and not reopening:
            break
        periods += max(periods, reopening)
    return result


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
