"""Capable to promise on a finite plan: the extra demand gets the hours and parts that the plan leaves."""

from dataclasses import dataclass

import numpy as np

from mrp.finite.promising import parts_of_extra_demand
from mrp.model.arrays import NONE, Floats, sum_by
from mrp.model.plant import Demand, DemandKind
from mrp.model.result import Result


@dataclass(frozen=True)
class FinitePromise:
    """The first period in which all of the extra demand is there, and what rules out an earlier one."""

    period: int | None
    limiting_node: int  # or NONE, like the next
    limiting_resource: int


def finite_promise(result: Result, node: int, quantity: float, *, consume: bool) -> FinitePromise:
    """Promise a quantity of a node. With `consume`, it may take what is made for its period's forecast."""
    extra = Demand.of(DemandKind.SCHEDULE, np.array([node]), np.array([0]), np.array([quantity]))
    parts = parts_of_extra_demand(result, extra)
    met, periods = parts.take(parts.period >= 0), result.plant.calendar.periods
    there = sum_by(met.period, met.quantity, periods).cumsum()
    if consume:
        there[:periods] += _forecast_on_time(result, node)
    enough = np.flatnonzero(there >= quantity * (1 - 1e-9))
    period = int(enough[0]) if len(enough) else None
    waiting = np.flatnonzero((parts.period < 0) | (period is not None and parts.period >= max(period, 1)))
    if period == 0 or not len(waiting):
        return FinitePromise(period, NONE, NONE)
    return FinitePromise(
        period, int(parts.limiting_node[waiting[0]]), int(parts.limiting_resource[waiting[0]])
    )


def _forecast_on_time(result: Result, node: int) -> Floats:
    """Return the node's forecast that the plan meets in its own period, for each period."""
    demand, periods, shipments = result.plant.demand, result.plant.calendar.periods, result.shipments
    met = result.demand
    if shipments is not None:
        met = sum_by(
            shipments.demand,
            shipments.quantity * (shipments.period == demand.period[shipments.demand]),
            len(demand),
        )
    rows = (demand.node == node) & (demand.kind == DemandKind.FORECAST) & (demand.period < periods)
    return sum_by(demand.period[rows], met[rows], periods)
