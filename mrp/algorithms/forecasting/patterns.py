"""The four patterns of demand of Syntetos, Boylan and Croston (2005)."""

import numpy as np

from mrp.algorithms.forecasting.ratios import ratio
from mrp.model.arrays import Flags, Floats, Texts

_LONGEST_REGULAR_INTERVAL = 1.32  # periods from one sale to the next, on average
_MOST_STEADY_VARIATION = 0.49  # the variance of the sales' sizes, over their squared mean
_PATTERNS = np.array(["smooth", "erratic", "intermittent", "lumpy"], dtype=object)


def is_intermittent(periods: Floats, sales: Floats) -> Flags:
    """Flag the items that often sell nothing. `sales` counts those of the `periods` that had demand."""
    return periods > _LONGEST_REGULAR_INTERVAL * sales


def is_whole(history: Floats) -> Flags:
    """Flag the items whose demand has always been in whole units."""
    return np.asarray(~(np.abs(history - np.round(history)) > 1e-9).any(axis=1))


def periods_and_sales(history: Floats) -> tuple[Floats, Floats]:
    """Count each item's periods, and those of them in which it had demand."""
    return np.sum(~np.isnan(history), axis=1, dtype=float), np.sum(history > 0, axis=1, dtype=float)


def demand_patterns(history: Floats) -> Texts:
    """Name each item's pattern, by how often it sells and how much the sizes vary. Empty if it never sold.

    >>> demand_patterns(np.array([[5, 6, 5, 6], [1, 30, 2, 1], [0, 4, 0, 4], [0, 1, 0, 30.0]])).tolist()
    ['smooth', 'erratic', 'intermittent', 'lumpy']
    """
    periods, sales = periods_and_sales(history)
    sizes = np.fmax(history, 0)
    variation = ratio(sales * (sizes**2).sum(axis=1), sizes.sum(axis=1) ** 2) - 1
    pattern = 2 * is_intermittent(periods, sales) + (variation > _MOST_STEADY_VARIATION)
    return np.where(sales > 0, _PATTERNS[pattern], "")
