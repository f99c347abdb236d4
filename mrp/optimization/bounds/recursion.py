"""Wagner and Whitin's recursion, with costs that change from period to period."""

from collections.abc import Callable

import numpy as np

from mrp.model.arrays import Flags, Floats
from mrp.optimization.clock import Clock

# Given the quantities of the lots that end in one period (items x first periods), what more they cost.
Surcharge = Callable[[Floats], Floats]


def cheapest_setups(
    need: Floats, setup_cost: Floats, unit_cost: Floats, clock: Clock, surcharge: Surcharge | None = None
) -> tuple[Flags, Floats]:
    """When to order each item, and what that costs. `need` is cumulative; a setup may cost infinity.

    best[e + 1] = min over s of best[s] + setup_cost[s] + unit_cost[s] x (need[e] - need[s - 1])
    """
    items, periods = need.shape
    before, item = np.pad(need, ((0, 0), (1, 0))), np.arange(items)
    best = np.zeros((items, periods + 1))
    begins = np.zeros((items, periods), dtype=np.int64)
    for stop in range(1, periods + 1):
        clock.check()
        quantity = before[:, stop, None] - before[:, :stop]
        lot = setup_cost[:, :stop] + unit_cost[:, :stop] * quantity
        if surcharge:
            lot += surcharge(quantity)
        options = best[:, :stop] + np.where(quantity > 0, lot, 0)
        # The latest of equals, so that nothing is ordered sooner than it pays.
        lowest = options.min(axis=1)
        begins[:, stop - 1] = (
            stop - 1 - (options <= (lowest + 1e-12 * np.abs(lowest))[:, None])[:, ::-1].argmax(axis=1)
        )
        best[:, stop] = lowest
    ordering, stops = np.zeros(need.shape, dtype=bool), np.full(items, periods)
    while len(item):
        first = begins[item, stops - 1]
        ordering[item, first] = before[item, stops] > before[item, first]
        item, stops = item[first > 0], first[first > 0]
    return ordering, best[:, -1]
