"""A history for a new item, borrowed from an item that is like it."""

import numpy as np

from mrp.algorithms.forecasting.ratios import ratio
from mrp.algorithms.forecasting.season import seasonal_indices
from mrp.model.arrays import Floats, Ints


def with_borrowed_history(history: Floats, lender: Ints, periods_a_year: int) -> Floats:
    """Fill the periods before each item's first sale with the demand of its `lender`, which is a row or -1.

    Once an item has sold, the loan is scaled to its own level: its sales so far, over the lender's in the
    year before them, both without the season. So it keeps the lender's season and trend, and not its size.

    >>> with_borrowed_history(np.array([[8, 8, 8], [np.nan, np.nan, 2]]), np.array([-1, 0]), 12)[1].tolist()
    [2.0, 2.0, 2.0]
    """
    borrowers, periods = np.flatnonzero(lender >= 0), history.shape[1]
    if not len(borrowers):
        return history
    own, lent = history[borrowers], history[lender[borrowers]]
    indices = seasonal_indices(history, periods_a_year, periods)[lender[borrowers]]
    is_own = np.logical_or.accumulate(own > 0, axis=1)
    launch = periods - is_own.sum(axis=1, keepdims=True)
    year_before = ~is_own & ~np.isnan(lent) & (np.arange(periods) >= launch - periods_a_year)
    own_level = ratio(own.sum(axis=1, where=is_own), indices.sum(axis=1, where=is_own), np.nan)
    lent_level = ratio(lent.sum(axis=1, where=year_before), indices.sum(axis=1, where=year_before))
    scale = np.nan_to_num(ratio(own_level, lent_level, np.nan), nan=1).clip(0)
    filled = history.copy()
    filled[borrowers] = np.where(is_own | np.isnan(lent), own, lent * scale[:, None])
    return filled
