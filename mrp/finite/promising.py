"""How soon a finite plan can meet one more demand, from the hours and parts that it leaves."""

from dataclasses import replace

import numpy as np

from mrp.finite.horizon import MOST_EXTENSIONS, with_horizon
from mrp.finite.repair import served_again
from mrp.finite.work import Planner, Schedule
from mrp.model.graph import cumulative_lead_times
from mrp.model.plant import Demand
from mrp.model.result import Result, Shipments


def parts_of_extra_demand(result: Result, extra: Demand) -> Shipments:
    """Return the parts in which one more row of demand can be met. No other demand and no order moves for it.

    A part that never comes has a negative period.
    """
    plant, row = result.plant, result.plant.demand.place_for(extra)
    shipments = result.as_shipped.take(result.as_shipped.period < plant.calendar.periods)
    shipments = replace(shipments, demand=shipments.demand + (shipments.demand >= row))
    demand = plant.demand.with_row(row, extra)
    wanted = Shipments.unhindered(np.array([row]), extra.period, extra.quantity)
    lead_time = cumulative_lead_times(plant, np.ceil(plant.usual_sources.lead_periods))[extra.node[0]]
    periods, unmet = plant.calendar.periods + 2 * int(lead_time) + 8, np.inf
    for _ in range(MOST_EXTENSIONS):
        planner = Planner.of(replace(with_horizon(plant, periods), demand=demand), result.gross.mean(axis=1))
        settled = Schedule(planner.shop.on_grid(planner.own_lots(result)), shipments)
        parts = served_again(planner, settled, wanted, may_start_early=True).shipments
        parts = parts.take(parts.demand == row)
        never = parts.period >= planner.shop.periods
        before, unmet = unmet, parts.quantity[never].sum()
        if not 0 < unmet < before:
            break
        periods *= 4
    return replace(parts, period=np.where(never, -1, parts.period))
