"""From lots to jobs: their dates, their sizes, and the parts that they draw."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.finite.shop import Shop
from mrp.model.arrays import (
    Columns,
    Floats,
    Ints,
    expand_ranges,
    first_served,
    increments,
    sum_on_grid,
)
from mrp.model.result import Lots, Orders, Result
from mrp.planning.explosion import Draws


@dataclass(frozen=True, eq=False)
class Parts(Columns):
    """What the jobs draw, by job."""

    job: Ints
    node: Ints
    period: Ints  # if the job keeps its date
    offset: Ints  # the periods from its release to that
    quantity: Floats


def brought_forward(
    lots: Lots, totals: Floats, shop: Shop, rows: slice, *, beyond_needs: bool = False
) -> Lots:
    """Return a level's lots with as much due earlier as it takes to reach the `totals` by each period."""
    shape = rows.stop - rows.start, shop.periods
    own = sum_on_grid(lots.node - rows.start, lots.due, lots.quantity, shape).cumsum(axis=1)
    step, tolerance = shop.sizes.step[rows, None], shop.sizes.tolerance[rows]
    aimed = np.where(step > 0, np.round(totals[rows] / np.where(step > 0, step, 1)) * step, totals[rows])
    grid = np.zeros(shop.plant.shape)
    grid[rows] = increments(
        np.maximum(own, aimed if beyond_needs else np.minimum(aimed, own[:, -1:])), tolerance
    )
    return shop.as_lots(grid, rows)


def in_sizes_that_fit(lots: Lots, shop: Shop) -> Lots:
    """Split the lots that are too large for one period, where more orders mean more units or more parts."""
    sizes, node, lines = shop.sizes, lots.node, shop.plant.lines
    quantity = sizes.rounded_up(node, lots.quantity)
    is_sensitive = (sizes.least[node] > sizes.step[node]) | np.isin(node, lines.parent[lines.fixed > 0])
    if not is_sensitive.any():
        return replace(lots, quantity=quantity)
    most, least = np.minimum(shop.most_at_once[node], quantity), sizes.least[node]
    count = np.where(is_sensitive, np.ceil(quantity / most - 1e-9), 1).astype(np.int64)
    quantity = np.maximum(quantity, count * least)
    row, place = expand_ranges(np.zeros_like(count), count)
    room = np.where(count > 1, most - least, quantity)[row]
    extra = np.clip((quantity - count * least)[row] - place * room, 0, room)
    return replace(lots.take(row), quantity=least[row] + extra)


def parts_of(drawn: Draws, jobs: Orders, result: Result) -> Parts:
    """Return the draws as parts. What a replaced node has passed on is drawn from its successor."""
    nodes, periods = result.plant.nodes, result.plant.calendar.periods
    offset = drawn.period - np.maximum(jobs.release[drawn.order], 0)
    parts = Parts(drawn.order, drawn.node, drawn.period, offset, drawn.quantity)
    passed = result.passed_on
    for level in np.unique(nodes.level[passed.node]):
        here = passed.take(nodes.level[passed.node] == level)
        rows = np.flatnonzero(np.isin(parts.node, here.node))
        cells = sum_on_grid(here.node, here.period, here.quantity, result.plant.shape).ravel()
        moved = np.zeros(len(parts))
        moved[rows] = first_served(
            parts.node[rows] * periods + parts.period[rows], -rows, parts.quantity[rows], cells
        )
        successor, ratio = nodes.successor[parts.node], nodes.successor_ratio[parts.node]
        parts = Parts.join(
            [
                replace(parts, quantity=parts.quantity - moved),
                replace(parts, node=successor, quantity=moved * ratio).take(moved > 0),
            ]
        )
    parts = parts.take(parts.quantity > result.tolerance[parts.node])
    return parts.take(np.argsort(parts.job, kind="stable"))
