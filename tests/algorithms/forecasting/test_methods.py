"""The methods, on demand whose true mean and spread are known."""

import numpy as np
import pytest

from mrp.algorithms.forecasting import (
    backtest,
    find_outliers,
    forecast_demand,
    interval_coverage,
    predict,
    with_borrowed_history,
)

SEASON = np.array([5, 6, 8, 11, 14, 16, 15, 12, 10, 9, 8, 6]) / 10


def one(values):
    return np.array([values], dtype=float)


def noisy(mean, deviation=10, items=300):
    return np.random.default_rng(1).normal(mean, deviation, (items, len(mean)))


def distance(forecast, truth):
    return np.sqrt(np.mean((forecast - truth) ** 2))


@pytest.mark.parametrize("periods", [1, 2, 3, 7, 18, 36])
def test_steady_demand_is_forecast_as_it_is(periods):
    assert predict(one([40] * periods), 3, 12) == pytest.approx(40)


@pytest.mark.parametrize("periods", [8, 24, 40])
def test_a_straight_line_goes_on(periods):
    line = 100 + 5.0 * np.arange(periods + 6)
    assert predict(one(line[:periods]), 6, 12)[0] == pytest.approx(line[periods:], rel=1e-3)


def test_a_falling_line_stops_at_zero():
    assert predict(one(range(120, 0, -10)), 3, 12)[0] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("periods", [18, 24, 31])
def test_a_season_repeats_in_step(periods):
    demand = 100 * np.tile(SEASON, 5)
    assert predict(one(demand[:periods]), 12, 12)[0] == pytest.approx(demand[periods : periods + 12])


def test_an_item_that_sells_only_at_christmas_has_not_stopped_by_november():
    year = [0] * 10 + [50, 200]
    assert predict(one(year * 3 + year[:10]), 4, 12)[0] == pytest.approx([50, 200, 0, 0], abs=1)


def test_days_follow_the_week():
    week = [10, 10, 10, 10, 20, 0, 0]
    assert predict(one(week * 6), 7, 365)[0] == pytest.approx(week, abs=1e-6)


def test_noise_is_not_taken_for_a_season_or_a_trend():
    # The mean of all 36 periods, which is the best there is, misses by 10 / 6. Each month's own mean by 5.8.
    assert distance(predict(noisy(np.full(36, 100.0)), 12, 12), 100) < 3.2


def test_a_faint_season_is_found_with_the_help_of_other_items():
    truth = 100 * (1 + 0.25 * (SEASON - 1))
    history = noisy(np.tile(truth, 2), items=40)
    alone = np.vstack([predict(row[None], 12, 12) for row in history])
    assert distance(predict(history, 12, 12), truth) < 0.75 * distance(alone, truth)


def test_a_steady_item_takes_no_season_from_the_others():
    history = np.vstack([noisy(100 * np.tile(SEASON, 3), items=30), np.full(36, 40.0)])
    assert predict(history, 12, 12)[-1] == pytest.approx(40)


def test_the_level_follows_a_step():
    history = noisy(np.r_[np.full(28, 100.0), np.full(8, 200.0)])
    assert predict(history, 1, 12).mean() == pytest.approx(200, rel=0.05)


def test_slow_movers_are_forecast_without_bias():
    history = np.random.default_rng(1).poisson(0.4, (2000, 36)).astype(float)
    assert predict(history, 12, 12).mean() == pytest.approx(0.4, rel=0.05)


def test_an_item_that_stopped_falls_to_nothing_but_a_shutdown_is_no_stop():
    assert predict(one([50] * 30 + [0] * 6), 1, 12)[0, 0] < 0.5
    assert forecast_demand(one([50] * 30 + [0] * 2), 1, 52).blend.still_selling == 1


def test_the_periods_before_a_launch_do_not_count():
    history = noisy(np.full(10, 100.0), items=3)
    later = np.c_[np.full((3, 30), np.nan), history]
    assert predict(later, 4, 12) == pytest.approx(predict(history, 4, 12))


def test_the_backtest_is_the_forecast_made_again_from_the_earlier_periods():
    history = noisy(100 + np.arange(16.0), items=4)  # too short for a season, which the test estimates twice
    again = np.hstack([predict(history[:, :end], 1, 12) for end in range(4, 16)])
    test, errors = backtest(history, 12), again - history[:, 4:]
    assert test.errors == pytest.approx(errors)
    assert test.bias == pytest.approx(errors.mean(axis=1))
    assert test.naive_error == pytest.approx(np.sqrt((np.diff(history)[:, -12:] ** 2).mean(axis=1)))


def test_the_backtest_never_sees_the_period_that_it_forecasts():
    history = noisy(100 * np.tile(SEASON, 4), items=20)
    changed = history + 500 * (np.arange(48) >= 44)
    forecasts = [backtest(grid, 12).errors + grid[:, -12:] for grid in (history, changed)]
    assert forecasts[0][:, :9] == pytest.approx(forecasts[1][:, :9])


def test_demand_sd_is_the_noise_and_not_the_season():
    history = noisy(100 * np.tile(SEASON, 4))
    assert history.std(axis=1).mean() > 35
    assert forecast_demand(history, 1, 12).demand_sd.mean() == pytest.approx(10, rel=0.15)


@pytest.mark.parametrize("kind", ["steady", "seasonal", "wandering"])
def test_intervals_hold_about_four_in_five(kind):
    steps = np.random.default_rng(2).normal(0, 5, (300, 48))
    mean = {"steady": 0, "seasonal": 100 * np.tile(SEASON - 1, 4), "wandering": steps.cumsum(axis=1)}[kind]
    demand = noisy(np.full(48, 200.0)) + mean
    forecast = forecast_demand(demand[:, :42], 6, 12)
    within = np.mean((forecast.low <= demand[:, 42:]) & (demand[:, 42:] <= forecast.high))
    assert 0.75 < within < 0.87
    assert interval_coverage(demand, 6, 12) == pytest.approx(within, abs=0.005)


def test_a_spike_is_an_outlier_and_a_yearly_peak_is_not():
    history = np.tile([100.0] * 11 + [400], (2, 3)) + noisy(np.zeros(36), 5, items=2)
    history[1, 15] = 900
    outliers = find_outliers(history, 12)
    assert np.argwhere(outliers.found).tolist() == [[1, 15]]
    assert 100 < outliers.capped[1, 15] < 300


def test_a_slow_movers_sales_are_no_outliers_but_a_huge_one_is():
    history = one([0, 0, 2] * 10 + [0, 60, 0])
    assert np.flatnonzero(find_outliers(history, 12).found).tolist() == [31]


def test_a_new_item_borrows_the_season_at_its_own_size():
    lender = 100 * np.tile(SEASON, 3)
    history = np.vstack([lender, np.r_[np.full(34, np.nan), lender[34:] / 4]])
    assert with_borrowed_history(history, np.array([-1, 0]), 12)[1] == pytest.approx(lender / 4)


@pytest.mark.parametrize("periods_a_year", [12, 52, 365])
@pytest.mark.parametrize("periods", [1, 2, 5, 19, 80])
def test_any_history_gives_a_finite_forecast_within_its_interval(periods, periods_a_year):
    random = np.random.default_rng(periods)
    history = random.normal(1, 1, (60, periods)) * 10.0 ** random.integers(-4, 10, (60, 1))
    history *= random.random(history.shape) < random.random((60, 1))
    history[np.arange(periods) < random.integers(-periods, periods + 1, (60, 1))] = np.nan
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        forecast = forecast_demand(find_outliers(history, periods_a_year).capped, 5, periods_a_year)
    assert np.isfinite(forecast.expected).all()
    assert (forecast.expected >= 0).all()
    assert not ((forecast.low > forecast.expected) | (forecast.high < forecast.expected)).any()
