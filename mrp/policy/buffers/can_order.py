"""Can-order levels (s, c, S): when one item must be ordered, others that are low enough ride along."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import scipy
from numpy.typing import ArrayLike

from mrp.model.arrays import Floats
from mrp.policy.buffers.demand import RandomDemand
from mrp.policy.checks import aligned, require_choice, require_positive

CanOrderMethod = Literal["root", "shortcut"]


@dataclass(frozen=True)
class CanOrderLevels:
    """Once any position is at its reorder point, every item at or below its can-order point is topped up."""

    reorder_points: Floats
    can_order_points: Floats
    order_up_to: Floats
    cycles: Floats
    item_costs: Floats
    """Each item's part of the estimate, without the shared cost."""
    cost: float
    """An optimistic estimate of the cost a period, without that of safety stock."""


def can_order_levels(
    demand: ArrayLike,
    demand_sd: ArrayLike,
    order_cost: ArrayLike,
    holding_cost: ArrayLike,
    shared_cost: float,
    *,
    lead_time: ArrayLike = 0,
    lead_time_sd: ArrayLike = 0,
    service_level: ArrayLike = 0.95,
    distribution: str = "normal",
    method: CanOrderMethod = "root",
) -> CanOrderLevels:
    """A heuristic for items that share the cost of an order; no exact method is known.

    The shortest cycle t minimises the estimate K/t + B t + G √t. The `shortcut` leaves G out of that choice.

    >>> can_order_levels([80, 20], 0, 10, 1, shared_cost=45).order_up_to.round().tolist()
    [80.0, 40.0]
    """
    require_choice("method", method, get_args(CanOrderMethod))
    rate, sd, own_cost, holding, mean_time, time_sd, service = aligned(
        demand, demand_sd, order_cost, holding_cost, lead_time, lead_time_sd, service_level
    )
    require_positive(order_cost=own_cost, holding_cost=holding, shared_cost=shared_cost)
    if not ((service > 0) & (service < 1)).all():
        raise ValueError("service_level must lie between 0 and 1")
    needed = RandomDemand.of(rate, sd, mean_time, time_sd, distribution)
    count = len(rate)

    own_cycles = np.sqrt(2 * own_cost / (holding * rate))
    ratios = own_cycles / own_cycles.min()
    jointness = shared_cost / (shared_cost + own_cost)
    ordering, carrying = own_cost / ratios, holding * rate * ratios / 2
    headroom = holding * jointness * needed.sd * np.sqrt(count * ratios) / 4.6  # √n / 2.3 stands for z
    fixed = shared_cost + ordering.sum()
    cycle = math.sqrt(fixed / carrying.sum())
    if method == "root":
        cycle = scipy.optimize.brentq(
            lambda t: carrying.sum() * t**2 + headroom.sum() / 2 * t**1.5 - fixed, 0, 2 * cycle
        )

    cycles = ratios * cycle
    in_cycle = RandomDemand.of(rate, sd, cycles, 0, distribution).over_lead_time()
    reorder_points = needed.over_lead_time().level(1 - service)
    spare = jointness * (in_cycle.level(1 / (count + 1)) - in_cycle.mean)
    order_up_to = reorder_points + np.maximum(in_cycle.mean + spare, float(in_cycle.whole))
    can_order_points = np.maximum(order_up_to - rate * (cycles - cycle / 2), reorder_points)
    item_costs = ordering / cycle + carrying * cycle + headroom * math.sqrt(cycle)
    cost = shared_cost / cycle + float(item_costs.sum())
    return CanOrderLevels(reorder_points, can_order_points, order_up_to, cycles, item_costs, cost)
