"""A can-order policy under random demand, for items that share the cost of an order."""

from dataclasses import dataclass

import numpy as np

from mrp.model.arrays import Floats
from mrp.policy.checks import require_non_negative, require_positive
from mrp.policy.trials.sampling import Experiment

MOST_CELLS = 20_000_000  # of orders on their way: reviews in a lead time x runs x items


@dataclass(frozen=True, eq=False)
class Family:
    """Items that are ordered together; rates are for a period."""

    demand: Floats
    demand_sd: Floats
    holding_cost: Floats
    line_cost: Floats  # of putting the item on an order
    shared_cost: float  # of an order
    lead_time: Floats

    def __post_init__(self) -> None:
        require_non_negative(**vars(self))
        require_positive(demand=self.demand, holding_cost=self.holding_cost)

    def common_cycle_levels(self, reorder_point: Floats) -> Floats:
        """Order-up-to levels for putting every item on every order, which is the policy to beat.

        Each covers the economic cycle, with headroom so that the first of n items runs out at about its end.
        """
        from scipy.special import ndtri

        cycle = np.sqrt(2 * (self.shared_cost + self.line_cost.sum()) / (self.holding_cost @ self.demand))
        headroom = ndtri(len(self.demand) / (len(self.demand) + 1)) * self.demand_sd * np.sqrt(cycle)
        return np.asarray(reorder_point + self.demand * cycle + headroom)


@dataclass(frozen=True, eq=False)
class FamilyTrial:
    """Means a period, runs x items."""

    cost: Floats  # holding and ordering; an order's shared cost is split evenly among its lines
    stock: Floats
    backlog: Floats
    lines: Floats
    fill_rate: Floats  # one for each item, over all runs


def simulate_can_order(
    family: Family,
    reorder_point: Floats,
    can_order_point: Floats,
    order_up_to: Floats,
    experiment: Experiment,
    reviews: int = 1,
    seed: int = 0,
) -> FamilyTrial:
    """When any position is at or below s, raise each item at or below its c to its S.

    Positions are reviewed `reviews` times a period, and lead times are rounded to whole reviews. Demand
    is gamma, and a seed gives every policy the same demand.
    """
    require_positive(reviews=reviews)
    random = np.random.default_rng(seed)
    shape = (experiment.runs, len(family.demand))
    delay = np.floor(family.lead_time * reviews + 0.5).astype(np.int64)
    if (delay.max() + 1) * shape[0] * shape[1] > MOST_CELLS:
        raise ValueError("the trial is too large; ask for fewer runs or fewer reviews a period")
    due = np.zeros((delay.max() + 1, *shape))  # a ring of reviews
    # Runs begin at different points of a cycle, or steady demand would keep them all in step.
    position = order_up_to - random.random((experiment.runs, 1)) * (order_up_to - reorder_point)
    net = position.copy()
    totals = np.zeros((6, *shape))
    for review in range(experiment.length * reviews):
        demand = _gamma(random, family.demand / reviews, family.demand_sd**2 / reviews, shape)
        met, midway = np.clip(net, 0, demand), net - demand / 2
        position = position - demand
        triggered = (position <= reorder_point).any(axis=1, keepdims=True)
        joins = (
            triggered & (position <= np.maximum(can_order_point, reorder_point)) & (position < order_up_to)
        )
        due[(review + delay) % len(due), :, np.arange(len(delay))] = np.where(
            joins, order_up_to - position, 0
        ).T
        position = np.where(joins, order_up_to, position)
        net = net - demand + due[review % len(due)]
        if review >= experiment.warm_up * reviews:
            share = joins / np.maximum(joins.sum(axis=1, keepdims=True), 1)
            totals += (demand, met, np.maximum(midway, 0), np.maximum(-midway, 0), joins, share)
    demand, met, stock, backlog, lines, share = totals / experiment.periods
    cost = family.holding_cost * stock / reviews + family.line_cost * lines + family.shared_cost * share
    asked = demand.sum(axis=0)
    fill_rate = np.divide(met.sum(axis=0), asked, out=np.ones_like(asked), where=asked > 0)
    return FamilyTrial(cost, stock / reviews, backlog / reviews, lines, fill_rate)


def _gamma(random: np.random.Generator, mean: Floats, variance: Floats, shape: tuple[int, int]) -> Floats:
    scale = np.where(variance > 0, variance / mean, 1)
    return np.where(variance > 0, random.gamma(mean / scale, scale, shape), mean)
