"""`mrp forecast`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mrp.cli import terminal
from mrp.cli.options import InputPaths, Reading
from mrp.cli.output import Output
from mrp.cli.progress import show_progress

if TYPE_CHECKING:
    from mrp.studies.forecasting import Forecast

_MOST_ROWS = 10
_COLUMNS_SHOWN = ["item", "site", "method", "pattern", "error", "bias", "naive_error"]

CapOutliers = Annotated[
    bool, typer.Option("--cap-outliers", help="Limit the history's outliers before learning from it.")
]


def forecast(inputs: InputPaths, output: Output, reading: Reading, cap_outliers: CapOutliers = False) -> None:
    """Forecast demand from the table history (in forecast.xlsx, without -o).

    Here --horizon is the number of periods to forecast (12 if blank), --bucket is their length (months for
    invoice lines), and --start is the first of them (the one after the history).

    \b
    Examples:
      mrp forecast bom_examples/garden --horizon 12 -o forecast.xlsx -o forecast.html
      mrp forecast history.csv forecast.xlsx     again, with the adjustments typed into forecast.xlsx
      mrp plan forecast.xlsx bom_examples/garden
    """
    from mrp.api.forecasting import forecast as forecast_demand
    from mrp.reporting.forecast_report import forecast_report

    replaced = _replaced_forecast(inputs, output.paths(default="forecast"))
    with show_progress() as progress:
        result = forecast_demand(
            *inputs, *replaced, cap_outliers=cap_outliers, progress=progress, **reading.keywords
        )
        report = forecast_report(result)
    terminal.print_warnings(result.findings)
    output.write(report, "forecast")
    _print_summary(result)


def _replaced_forecast(inputs: list[Path], outputs: list[Path]) -> list[Path]:
    """Find the adjustments in an earlier forecast that this one will replace, so that they are not lost."""
    from mrp.reading import kept_adjustments

    in_folders = [book for path in inputs for book in path.glob("*.xlsx")]
    found = [path for path in map(kept_adjustments, outputs) if path]
    if not found or any(map(kept_adjustments, [*inputs, *in_folders])):  # the planner has said which counts
        return []
    # A page cannot be edited, and of the others the planner has last worked on the newest.
    found.sort(key=lambda path: (path.suffix != ".html", path.stat().st_mtime))
    return found[-1:]


def _print_summary(result: "Forecast") -> None:
    from mrp.reporting.titles import meaning, title

    for measure, value in result.summary.itertuples(index=False):
        if value != 0:
            terminal.print_line(f"{title(measure)}: {terminal.cell_text(value, meaning(measure))}")
    terminal.print_line()
    terminal.print_table(result.accuracy.filter(_COLUMNS_SHOWN), most=_MOST_ROWS)
