"""Rounding a forecast so that its total over time is kept."""

import numpy as np

from mrp.model.arrays import Flags, Floats

_LEAST_TO_ROUND = 10  # units a period; below it, rounding would add noticeably to the error
_PARTS_OF_A_UNIT = 1000


def rounded(forecast: Floats, is_whole: Flags) -> Floats:
    """Round each item's running total: to units for a fast mover in whole units, and else to thousandths.

    A slow mover keeps its fractions. A plan adds them up, and orders a unit whenever they call for one.

    >>> rounded(np.array([[20.4] * 3, [1 / 3] * 3]), np.array([True, True])).tolist()
    [[20.0, 21.0, 20.0], [0.333, 0.334, 0.333]]
    """
    parts = np.where(is_whole & (forecast.mean(axis=1) >= _LEAST_TO_ROUND), 1, _PARTS_OF_A_UNIT)[:, None]
    return np.asarray(np.diff(np.round(forecast.cumsum(axis=1) * parts), prepend=0) / parts)
