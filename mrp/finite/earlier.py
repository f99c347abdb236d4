"""An earlier finite plan, carried out on today's plant without a search."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.finite.faults import Faults
from mrp.finite.horizon import with_horizon
from mrp.finite.long_lots import LeadTimes
from mrp.finite.planning import as_finite, ordinary_plan
from mrp.finite.shop import Shop
from mrp.finite.work import Planner, Schedule
from mrp.model.arrays import Floats, sum_by, sum_on_grid
from mrp.model.plant import Dated, Plant
from mrp.model.result import Result, Shipments

NEVER_SHIPPED = 10**9  # as a period, whatever the horizon


@dataclass(frozen=True, eq=False)
class EarlierPlan:
    """What the search had settled, in the nodes, periods and rows of demand of today's plant."""

    periods: int  # its horizon
    lots: Dated  # the planned orders that take parts or hours, by due period
    shipments: Shipments
    lead_times: LeadTimes  # of the long lots
    mean_need: Floats  # of each node with economic lots; NaN for the others
    ordinary_lots: Dated | None = None  # of its ordinary plan, if that is known and the hours are the same

    def schedule(self, shop: Shop) -> Schedule:
        """Return the lots and shipments on the shop's grid."""
        lots = self.lots.take((self.lots.period < shop.periods) & shop.has_orders[self.lots.node])
        return Schedule(
            sum_on_grid(lots.node, lots.period, lots.quantity, shop.plant.shape),
            replace(self.shipments, period=np.minimum(self.shipments.period, shop.periods)),
        )


def as_it_was(plant: Plant, earlier: EarlierPlan) -> Result:
    """Return the plan with just the earlier lots and shipments. Nothing is checked."""
    return _carried_out(plant, earlier)[1]


def if_it_holds(plant: Plant, earlier: EarlierPlan) -> Result | None:
    """Return the same, or None if it breaks a limit or its shipments are not those of today's demand."""
    planner, result = _carried_out(plant, earlier)
    shop, faults, demand = planner.shop, Faults.of(result, planner), plant.demand
    shipped = sum_by(earlier.shipments.demand, earlier.shipments.quantity, len(demand))
    wanted = np.maximum(planner.demand, 0) * (demand.period < shop.periods)
    if (
        faults.short.any()
        or faults.is_overloaded.any()
        or earlier.schedule(shop).lots[~shop.can_be_due].any()
        or (np.abs(shipped - wanted) > result.tolerance[demand.node]).any()
    ):
        return None
    return result


def on_horizon(plant: Plant, periods: int) -> Plant:
    """Return the plant with a horizon of at least so many periods, unless its own is stated."""
    is_enough = plant.inputs.settings.horizon or periods <= plant.calendar.periods
    return plant if is_enough else with_horizon(plant, periods)


def _carried_out(plant: Plant, earlier: EarlierPlan) -> tuple[Planner, Result]:
    ordinary = ordinary_plan(plant)
    mean_need = np.where(np.isnan(earlier.mean_need), ordinary.gross.mean(axis=1), earlier.mean_need)
    planner = Planner.of(as_finite(on_horizon(plant, earlier.periods), earlier.lead_times), mean_need)
    result = planner.carry_out(earlier.schedule(planner.shop))
    return planner, replace(result, ordinary=ordinary, mean_need=mean_need)
