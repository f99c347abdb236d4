"""Periods whose demand lies far from what the periods around them, and the season, would suggest."""

from dataclasses import dataclass

import numpy as np

from mrp.algorithms.forecasting.patterns import is_intermittent, is_whole, periods_and_sales
from mrp.algorithms.forecasting.season import season_length, seasonal_indices
from mrp.model.arrays import Flags, Floats

_DEVIATIONS = 4  # from the usual demand, beyond which a period is an outlier
_DEVIATION_OF_A_MEDIAN = 1.4826  # a normal distribution's standard deviation over its median deviation
_LEAST_DEVIATION = 0.1  # as a share of the usual demand
_NEIGHBOURS = 3  # on either side
_FEWEST_PERIODS, _FEWEST_SALES = 8, 5
_LEAST_INDEX = 0.3
_ITEMS_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class Outliers:
    """The outliers of a history. All three are grids of items x periods."""

    found: Flags
    usual: Floats  # the demand that would have been no surprise
    capped: Floats  # the history, with each outlier moved to the nearest value that is none


def find_outliers(history: Floats, periods_a_year: int) -> Outliers:
    """Find the periods that are more than four robust standard deviations from the usual demand.

    >>> sales = np.array([[40, 42, 39, 41, 400, 38, 40, 43, 41, 40.0]])
    >>> np.flatnonzero(find_outliers(sales, 12).found).tolist()
    [4]
    """
    # An outlier hides the season, so that is estimated once the worst have been capped.
    length = season_length(periods_a_year)
    rough = _against(history, np.ones(history.shape), length)
    return _against(history, seasonal_indices(rough.capped, periods_a_year, history.shape[1]), length)


def _against(history: Floats, indices: Floats, length: int) -> Outliers:
    periods, sales = periods_and_sales(history)
    sparse = is_intermittent(periods, sales)[:, None]
    # For an intermittent item, a period without a sale is no surprise, and only the sales are compared.
    compared = np.where(sparse & ~(history > 0), np.nan, history / np.maximum(indices, _LEAST_INDEX))
    typical = _median(compared)[:, None]
    level = np.where(sparse, typical, _running_median(np.where(np.isnan(compared), typical, compared)))
    usual = np.maximum(level, 0) * indices
    # Differences show the noise whatever the trend. A running median fits the period itself too well.
    noise = np.where(sparse, compared - typical, np.diff(compared, prepend=np.nan) / np.sqrt(2))
    deviation = _DEVIATION_OF_A_MEDIAN * _median(np.abs(noise))[:, None] * np.maximum(indices, _LEAST_INDEX)
    least = np.where(sparse, usual, np.maximum(_LEAST_DEVIATION * usual, _counting_noise(history, usual)))
    reach = _DEVIATIONS * np.maximum(deviation, least)
    side = np.sign(history - usual) * (np.abs(history - usual) > reach)
    found = (np.abs(side) > 0) & ~np.isnan(compared) & ~_recurs(side, length)
    found &= ((periods >= _FEWEST_PERIODS) & (sales >= _FEWEST_SALES))[:, None]
    return Outliers(found, usual, np.where(found, usual + side * reach, history))


def _counting_noise(history: Floats, usual: Floats) -> Floats:
    """Return the deviation of a Poisson count for the items that sell whole units, and 0 for the others."""
    return np.where(is_whole(history)[:, None], np.sqrt(np.maximum(usual, 1)), 0)


def _recurs(side: Floats, length: int) -> Flags:
    """Flag the periods that stray to the same side as one a cycle earlier or later, which is a season."""
    same = side[:, length:] * side[:, :-length] > 0
    recurs = np.zeros(side.shape, dtype=bool)
    recurs[:, length:] |= same
    recurs[:, :-length] |= same
    return recurs


def _median(grid: Floats) -> Floats:
    """Return the median of each row without its NaN, much sooner than `np.nanmedian` does."""
    ordered, count = np.sort(grid, axis=1), (~np.isnan(grid)).sum(axis=1)
    rows = np.arange(len(grid))
    return np.asarray((ordered[rows, (count - 1) // 2] + ordered[rows, count // 2]) / 2)


def _running_median(grid: Floats) -> Floats:
    padded = np.pad(grid, ((0, 0), (_NEIGHBOURS, _NEIGHBOURS)), mode="reflect")
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * _NEIGHBOURS + 1, axis=1)
    blocks = np.array_split(windows, len(grid) // _ITEMS_AT_ONCE + 1)  # sorting copies each window
    return np.concatenate([np.sort(block, axis=2)[:, :, _NEIGHBOURS] for block in blocks])
