"""Seasonal indices: ratios to a moving average, each kept only as far as it repeats.

Two or three years give a noisy estimate of a season, and noise that is taken for a season is forecast again
each year. So the estimate is shrunk, as by James and Stein, towards the season that the other items show.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrp.algorithms.forecasting.patterns import is_intermittent, periods_and_sales
from mrp.algorithms.forecasting.ratios import ratio
from mrp.model.arrays import Flags, Floats

_DAYS_A_WEEK, _DAYS_A_YEAR = 7, 365
_FEWEST_CYCLES = 1.5
_KEPT_AFTER_A_YEAR = 0.8  # of a ratio's weight, since seasons drift
_WEIGHT_AT_THE_ENDS = 0.3  # where the moving average is extrapolated
_CAUTION = 1.2  # noise is taken to be this many times what was measured
_FEWEST_PEERS = 5
_LEAST_SPREAD_OF_STRENGTHS = 0.05  # as a variance
# An intermittent item has a season of its own only if chance could hardly give what it shows.
_MOST_UNEXPLAINED, _FEWEST_SALES, _FEWEST_SALES_TO_FOLLOW_PEERS = 0.4, 6, 30


def season_length(periods_a_year: int) -> int:
    """Return the periods in a season's cycle: a week for days, and else a year."""
    return _DAYS_A_WEEK if periods_a_year == _DAYS_A_YEAR else periods_a_year


@dataclass(frozen=True, eq=False)
class _Swings:
    """Demand over its moving average, less 1. Both arrays are items x cycles x places in the cycle."""

    values: Floats
    weights: Floats

    @cached_property
    def _total_weight(self) -> Floats:
        return np.asarray(self.weights.sum(axis=1))

    @cached_property
    def _own_weight(self) -> Floats:
        """The part of each place's weight that estimating its mean uses up."""
        return ratio((self.weights**2).sum(axis=1), self._total_weight)

    @cached_property
    def mean(self) -> Floats:
        """The mean swing in each place of the cycle."""
        return ratio((self.weights * self.values).sum(axis=1), self._total_weight)

    @cached_property
    def repeats(self) -> Floats:
        """The degrees of freedom that are left to measure the noise with."""
        return ratio((self._total_weight - self._own_weight).sum(axis=1), self._own_weight.mean(axis=1))

    @cached_property
    def variance(self) -> Floats:
        """The variance of one swing around the mean of its place."""
        squares = (self.weights * (self.values - self.mean[:, None]) ** 2).sum(axis=(1, 2))
        return ratio(squares, (self._total_weight - self._own_weight).sum(axis=1))

    @cached_property
    def noise(self) -> Floats:
        """The variance that chance gives to `mean`."""
        return np.asarray(self.variance * ratio(self._own_weight, self._total_weight).mean(axis=1))

    @property
    def is_clear(self) -> Flags:
        """Whether every place was seen more than once, and the means explain most of the swings."""
        total = ratio((self.weights * self.values**2).sum(axis=(1, 2)), self._total_weight.sum(axis=1))
        is_repeated = ((self.weights > 0).sum(axis=1) > 1).mean(axis=1) > 0.9
        return np.asarray(is_repeated & (self.variance < _MOST_UNEXPLAINED * total))

    def shrunk(self, towards: Floats | float = 0.0) -> Floats:
        """Return the mean swings, with each harmonic cut by the share of it that noise accounts for.

        A harmonic's power is averaged with its neighbours', since one figure is too noisy to judge by.
        """
        length = self.mean.shape[1]
        harmonics = np.fft.rfft(self.mean - towards)
        harmonics[:, 0] = 0
        log_frequency = np.log(np.arange(1, harmonics.shape[1]))
        nearness = np.exp(-0.5 * np.subtract.outer(log_frequency, log_frequency) ** 2)
        power = np.abs(harmonics[:, 1:]) ** 2 / length @ (nearness / nearness.sum(axis=0))
        noise = _CAUTION * self.noise * (1 + 2 / np.maximum(self.repeats, 1))
        harmonics[:, 1:] *= np.clip(1 - ratio(noise[:, None], power), 0, 1)
        return towards + np.fft.irfft(harmonics, length)


def seasonal_indices(history: Floats, periods_a_year: int, periods: int) -> Floats:
    """Return each item's index in `periods` periods from the history's first, which may run past its end.

    Indices average 1 over a cycle. An item without a season has 1 throughout.

    >>> seasonal_indices(np.array([[5, 10, 15, 10] * 3], dtype=float), 4, 4).round(2).tolist()
    [[0.5, 1.0, 1.5, 1.0]]
    """
    length = season_length(periods_a_year)
    indices = np.ones((len(history), length))
    known, sales = periods_and_sales(history)
    long_enough = (known >= _FEWEST_CYCLES * length) & (sales > 0)
    if length > 1 and long_enough.any():
        swings = _swings(history[long_enough], length, periods_a_year)
        swing = _likely_swing(swings, known[long_enough], sales[long_enough])
        found = np.maximum(1 + swing, 0)
        indices[long_enough] = found / found.mean(axis=1, keepdims=True)
    return indices[:, (np.arange(periods) - history.shape[1]) % length]


def _likely_swing(swings: _Swings, periods: Floats, sales: Floats) -> Floats:
    """Return each item's swing in each place of the cycle: its peers', and as much of its own as is sure."""
    is_clear = swings.is_clear & (sales >= _FEWEST_SALES)
    has_own = (swings.repeats > 0) & (~is_intermittent(periods, sales) | is_clear)
    follows = has_own | (sales >= _FEWEST_SALES_TO_FOLLOW_PEERS)
    shared = _swing_of_peers(swings, follows) * follows[:, None]
    return np.where(has_own[:, None], swings.shrunk(towards=shared), shared)


def _swings(history: Floats, length: int, periods_a_year: int) -> _Swings:
    """Measure the swings, and fold them into cycles of which the last ends with the history."""
    demand, periods = np.fmax(history, 0), history.shape[1]
    average, is_centred = _moving_average(demand, np.isnan(history).sum(axis=1), length)
    years_ago = np.arange(periods)[::-1] // length * length / periods_a_year
    weights = np.where(is_centred, 1, _WEIGHT_AT_THE_ENDS) * _KEPT_AFTER_A_YEAR**years_ago
    weights *= ~np.isnan(history) & (average > 0)

    def folded(grid: Floats) -> Floats:
        return np.pad(grid, ((0, 0), (-periods % length, 0))).reshape(len(grid), -1, length)

    return _Swings(folded(ratio(demand, average, 1.0) - 1), folded(weights))


def _moving_average(demand: Floats, first: Floats, length: int) -> tuple[Floats, Flags]:
    """Return the centred average over one cycle, and where it is truly centred.

    Near the ends of an item's history, the nearest average is carried on along the item's overall slope.
    """
    periods = demand.shape[1]
    totals = np.pad(demand.cumsum(axis=1), ((0, 0), (1, 0)))
    averages = (totals[:, length:] - totals[:, :-length]) / length  # by the window's first period
    earliest, latest = first[:, None].astype(np.int64), periods - length
    slope = ratio(averages[:, -1:] - np.take_along_axis(averages, earliest, axis=1), latest - earliest)
    centred, is_centred = np.zeros(demand.shape), np.ones(demand.shape, dtype=bool)
    for behind in (length // 2, (length - 1) // 2):  # a cycle of even length takes two windows to centre
        wanted = np.arange(periods) - behind
        start = np.clip(wanted, earliest, latest)
        nearest = np.take_along_axis(averages, start, axis=1)
        centred += np.maximum(nearest + slope * (wanted - start), nearest / 2) / 2
        is_centred &= start == wanted
    return centred, is_centred


def _swing_of_peers(swings: _Swings, is_peer: Flags) -> Floats:
    """Return the season of the other items, scaled to the strength with which each item follows it."""
    if is_peer.sum() <= _FEWEST_PEERS:
        return np.zeros(swings.mean.shape)
    size = (swings.mean**2).mean(axis=1)
    say = ratio(is_peer, size + np.median(size[is_peer]))  # so that no wild item drowns the others
    weights = swings.weights * say[:, None, None]
    weighted = weights * swings.values
    others = weights.sum(axis=0) - weights
    common = _Swings(ratio(weighted.sum(axis=0) - weighted, others), others).shrunk()

    # A regression gives each item's strength. The less sure it is, the nearer it is drawn to the usual one.
    spread = (common**2).sum(axis=1)
    say = say * (spread > 1e-9)
    if not say.any():
        return np.zeros(swings.mean.shape)
    strength, doubt = ratio((common * swings.mean).sum(axis=1), spread), ratio(swings.noise, spread)
    usual = np.average(strength, weights=say)
    between = max(np.average((strength - usual) ** 2 - doubt, weights=say), _LEAST_SPREAD_OF_STRENGTHS)
    usual = np.clip(usual, 0, 1)
    strength = usual + (strength - usual) * between / (between + doubt)
    return np.asarray(strength[:, None] * common)
