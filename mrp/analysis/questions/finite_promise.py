"""Capable to promise on a finite plan: the extra demand gets the hours and parts that the plan leaves."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.finite.promising import parts_of_extra_demand
from mrp.model.arrays import NONE, Floats, first_served, sum_by
from mrp.model.plant import Demand, DemandKind
from mrp.model.result import Result
from mrp.planning.forecast import net_demand


@dataclass(frozen=True)
class FinitePromise:
    """The first period in which all of the extra demand is there, and what rules out an earlier one."""

    period: int | None
    limiting_node: int  # or NONE, like the next
    limiting_resource: int


def finite_promise(result: Result, node: int, quantity: float, *, consume: bool) -> FinitePromise:
    """Promise a quantity of a node. With `consume`, it takes the supply of the forecast it uses up."""
    extra = Demand.of(DemandKind.SCHEDULE, np.array([node]), np.array([0]), np.array([quantity]))
    parts = parts_of_extra_demand(result, extra)
    met, periods = parts.take(parts.period >= 0), result.plant.calendar.periods
    there, enough = sum_by(met.period, met.quantity, periods).cumsum(), quantity * (1 - 1e-9)
    period = int((there >= enough).argmax()) if there[-1] >= enough else None
    for sooner in range(min(periods, len(there) if period is None else period)) if consume else ():
        freed = _freed_by(result, extra, sooner).cumsum()
        if max(there[sooner] + freed[sooner], (result.stock[node] + freed)[sooner:].min()) >= enough:
            period = sooner
            break
    waiting = np.flatnonzero((parts.period < 0) | (period is not None and parts.period >= max(period, 1)))
    if period == 0 or not len(waiting):
        return FinitePromise(period, NONE, NONE)
    return FinitePromise(
        period, int(parts.limiting_node[waiting[0]]), int(parts.limiting_resource[waiting[0]])
    )


def _freed_by(result: Result, order: Demand, period: int) -> Floats:
    """Return, for each period, the shipments of forecast that a customer's order in this one would use up."""
    plant, calendar = result.plant, result.plant.calendar
    due = np.array([period])
    day = float(calendar.due_day(due)[0]) if calendar.is_dated else np.nan
    order = Demand.of(DemandKind.ORDER, order.node, due, order.quantity, day)
    row = plant.demand.place_for(order)
    left = np.delete(net_demand(replace(plant, demand=plant.demand.with_row(row, order))), row)
    parts = result.as_shipped
    freed = first_served(parts.demand, -parts.period, parts.quantity, np.maximum(result.demand - left, 0))
    return sum_by(parts.period, freed, calendar.periods)[: calendar.periods]
