"""An approximate solver for large linear programs, whose work is limited by a number of steps.

It is the primal-dual method of Chambolle and Pock with diagonal steps, anchored as in Halpern's iteration
and restarted at fixed intervals. Each step is two sparse products, and no result depends on a clock.
"""

import numpy as np
from scipy.sparse import csr_array

from mrp.model.arrays import Floats

_STEPS_BETWEEN_RESTARTS = 250
_NEAR_ENOUGH = 1e-3  # the most by which a row may miss its limit, and the cost may still change as a share
_PRIMAL_WEIGHT = 0.1  # prices of chains of rows are far above 1, so they take the longer steps


def approximate_minimum(
    cost: Floats, matrix: csr_array, limit: Floats, upper: Floats, start: Floats, steps: int
) -> Floats:
    """Return an x that comes near to minimising cost @ x, subject to matrix @ x <= limit and 0 <= x <= upper.

    It may miss the limits by a little. Scale the program so that x, the costs and the rows are of order 1.

    >>> both = csr_array([[1.0, 2.0]])  # x + 2y <= 2
    >>> cost, limit = np.array([-1.0, -1.0]), np.array([2.0])
    >>> approximate_minimum(cost, both, limit, np.ones(2), np.zeros(2), 1000).round(2)
    array([1. , 0.5])
    """
    size = abs(matrix)
    x_step = _PRIMAL_WEIGHT / size.sum(axis=0).clip(1e-9)
    price_step = 1 / _PRIMAL_WEIGHT / size.sum(axis=1).clip(1e-9)
    # The step sizes go into the matrices, and single precision halves what each step has to read.
    by_row = csr_array(matrix.multiply(price_step[:, None]), dtype=np.float32)
    by_column = csr_array(matrix.T.multiply(x_step[:, None]), dtype=np.float32)
    slope, room, most = (
        np.asarray(part, dtype=np.float32) for part in (cost * x_step, limit * price_step, upper)
    )
    x, price, gap = start.astype(np.float32), np.zeros(len(limit), dtype=np.float32), np.inf
    best_corner = upper * (cost < 0)
    for _ in range(max(steps // _STEPS_BETWEEN_RESTARTS, 1)):
        x_anchor, price_anchor = x, price
        for step in range(_STEPS_BETWEEN_RESTARTS):
            new_x = np.minimum(np.maximum(x - slope - by_column @ price, 0), most)
            mirrored = 2 * new_x - x
            new_price = np.maximum(price + by_row @ mirrored - room, 0)
            pull = np.float32(1 / (step + 2))
            x = mirrored + pull * (x_anchor - mirrored)
            price = 2 * new_price - price
            price += pull * (price_anchor - price)
        x, price = new_x, new_price
        before, gap = gap, float((cost * (x - best_corner)).sum())
        if abs(gap - before) <= _NEAR_ENOUGH * gap and (matrix @ x - limit).max(initial=0) <= _NEAR_ENOUGH:
            break
    return x.astype(float)
