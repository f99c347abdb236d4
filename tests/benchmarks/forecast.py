"""The forecast's speed and accuracy: python -m tests.benchmarks.forecast --help"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from mrp.algorithms.forecasting import forecast_demand, since_launch
from tests.benchmarks.__main__ import run_mrp


def generated(items, months):
    """Poisson demand of sizes from slow to fast, with a season and a drifting level."""
    random = np.random.default_rng(1)
    size, strength, phase = random.lognormal(2, 2, (items, 1)), *random.random((2, items, 1))
    season = 1 + 0.5 * strength * np.sin(2 * np.pi * (np.arange(months) / 12 + phase))
    drift = np.exp(random.normal(0, 0.04, (items, months)).cumsum(axis=1))
    return random.poisson(size * season * drift).astype(float)


def series_in(path):
    """Read lines of a name and its figures, oldest first, and move all to end in the same period."""
    series = [np.array(line.split()[1:], dtype=float) for line in path.read_text().splitlines()]
    longest = max(map(len, series))
    return np.array([np.pad(one, (longest - len(one), 0), constant_values=np.nan) for one in series])


def accuracy(demand, hold, periods_a_year):
    """Judge the forecast of the last `hold` periods. RMSSE is the error over that of the naive forecast."""
    varies = np.nanmean(np.diff(demand[:, :-hold]) ** 2, axis=1) > 0
    past, actual = demand[varies, :-hold], demand[varies, -hold:]
    naive, forecast = (
        np.nanmean(np.diff(past) ** 2, axis=1),
        forecast_demand(since_launch(past), hold, periods_a_year),
    )

    def rmsse(expected):
        return np.sqrt(((expected - actual) ** 2).mean(axis=1) / naive).mean()

    return {
        "items": len(past),
        "rmsse": rmsse(forecast.expected),
        "rmsse of the last 12's mean": rmsse(np.nanmean(past[:, -12:], axis=1, keepdims=True)),
        "bias": forecast.expected.sum() / actual.sum() - 1,
        "within interval": np.mean((forecast.low <= actual) & (actual <= forecast.high)),
    }


def speed(demand, folder):
    """Time `mrp forecast` beside `mrp check` on the same file, in CPU seconds."""
    items, months = demand.shape
    names, periods = (
        [f"I{item}" for item in range(items)],
        pd.period_range(end="2025-12", periods=months, freq="M"),
    )
    table = pd.DataFrame({"item": np.repeat(names, months), "period": np.tile(periods.astype(str), items)})
    table.assign(quantity=demand.ravel()).to_csv(folder / "history.csv", index=False)

    def least(*arguments):
        return min(run_mrp(arguments[0], folder / "history.csv", *arguments[1:])[0] for _ in range(3))

    checking = least("check")
    for output in (["out", "--format", "csv"], ["out.xlsx"], ["out.html"]):
        seconds = least("forecast", "-o", folder / output[0], *output[1:])
        print(
            f"-o {' '.join(output)}: {seconds:.2f} s, {seconds / checking:.1f} times check's {checking:.2f} s"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=10_000, help="of the generated history")
    parser.add_argument("--series", type=Path, help="judge this file: on each line a name, then its figures")
    parser.add_argument("--hold", type=int, default=12, help="periods held out")
    parser.add_argument("--periods-a-year", type=int, default=12)
    options = parser.parse_args()
    demand = series_in(options.series) if options.series else generated(options.items, 36 + options.hold)
    figures = accuracy(demand, options.hold, options.periods_a_year)
    print(", ".join(f"{name} {round(float(value), 3):g}" for name, value in figures.items()))
    if not options.series:
        with tempfile.TemporaryDirectory() as folder:
            speed(demand[:, :36], Path(folder))


if __name__ == "__main__":
    main()
