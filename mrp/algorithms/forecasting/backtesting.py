"""A rolling backtest: each recent period is forecast from the periods before it alone."""

from dataclasses import dataclass

import numpy as np

from mrp.algorithms.forecasting.ratios import ratio
from mrp.algorithms.forecasting.season import seasonal_indices
from mrp.algorithms.forecasting.smoothing import fit
from mrp.model.arrays import Floats, Ints

_PERIODS_TESTED = {52: 26, 365: 56}  # by the periods in a year
_USUALLY_TESTED = 12
_SEASON_ESTIMATES = 2  # in the course of the test; one in every period would cost far more


@dataclass(frozen=True, eq=False)
class Backtest:
    """The errors of past forecasts. An error is the forecast less the demand, and NaN if there was none."""

    errors: Floats  # items x tested periods: of the forecast that was made one period before
    naive_errors: Floats  # the same, with the last period's demand as the forecast
    squares_ahead: Floats  # items x 1, 2, 3... periods ahead: the sums of the squared errors
    counts_ahead: Floats  # how many errors each of those sums holds

    @property
    def tested(self) -> Ints:
        """The number of periods on which each item was tested."""
        return np.asarray((~np.isnan(self.errors)).sum(axis=1))

    @property
    def error(self) -> Floats:
        """The root mean squared error one period ahead."""
        return np.sqrt(self._mean(self.errors**2))

    @property
    def bias(self) -> Floats:
        """The mean error one period ahead. It is above 0 if the forecast was too high."""
        return self._mean(self.errors)

    @property
    def naive_error(self) -> Floats:
        """The root mean squared error of the naive forecast."""
        return np.sqrt(self._mean(self.naive_errors**2))

    def _mean(self, values: Floats) -> Floats:
        return ratio(np.nansum(values, axis=1), self.tested, np.nan)


def backtest(history: Floats, periods_a_year: int, periods: int | None = None) -> Backtest:
    """Forecast each of the last `periods` periods from those before it, and note the errors.

    By default those are 12 months, 26 weeks or 56 days.
    """
    items, end = history.shape
    periods = max(min(periods or _PERIODS_TESTED.get(periods_a_year, _USUALLY_TESTED), end - 1), 0)
    first = end - periods
    next_errors = np.full((items, periods), np.nan)
    squares, counts = np.zeros((2, items, periods))
    for origins in filter(len, np.array_split(np.arange(first, end), _SEASON_ESTIMATES)):
        known = history[:, : origins[0]]
        indices = seasonal_indices(known, periods_a_year, end)
        smoother = fit(known, indices, periods_a_year)
        for origin in origins.tolist():
            errors = smoother.blend().ahead(indices[:, origin:]) - history[:, origin:]
            errors[np.isnan(history[:, origin - 1])] = np.nan  # the item had not begun
            next_errors[:, origin - first] = errors[:, 0]
            squares[:, : end - origin] += np.nan_to_num(errors) ** 2
            counts[:, : end - origin] += ~np.isnan(errors)
            smoother.observe(history[:, origin], indices[:, origin])
    return Backtest(next_errors, history[:, first - 1 : -1] - history[:, first:], squares, counts)
