"""The series of a chart as Excel draws them: columns, lines, dots, and the bands of a fan."""

from collections.abc import Iterator
from itertools import cycle, pairwise
from typing import Any, NamedTuple

import pandas as pd

from mrp.model.report import Chart
from mrp.reporting.titles import title
from mrp.reporting.workbook.styles import LIMIT_COLOUR, SERIES_COLOURS

_MOST_MARKED_POINTS = 30
_SHADES = ("#D6E3F1", "#A5C1E0", "#7FA6D1")  # from the widest band inwards
_UNSEEN = {"none": True}

Options = dict[str, Any]


class Series(NamedTuple):
    name: str
    values: pd.Series
    kind: str
    look: Options
    in_legend: bool = True


def series_of(chart: Chart) -> list[Series]:
    edges = {edge for band in chart.bands for edge in band}
    drawn = [(str(name), values) for name, values in chart.points.iloc[:, 1:].items() if name not in edges]
    marked = len(chart.points) <= _MOST_MARKED_POINTS and not chart.bands
    series = list(_bands(chart))
    for (name, values), colour in zip(drawn, cycle(SERIES_COLOURS)):
        if name in chart.as_lines:
            look = _look("line", LIMIT_COLOUR if name == chart.as_lines[0] else colour, marked=False)
            series.append(Series(title(name), values, "line", look))
        else:
            series.append(Series(title(name), values, chart.kind, _look(chart.kind, colour, marked)))
    return series


def _look(kind: str, colour: str, marked: bool) -> Options:
    dot = {"type": "circle", "size": 5, "fill": {"color": colour}, "border": {"color": colour}}
    if kind == "column":
        return {"fill": {"color": colour}, "gap": 50}
    if kind == "scatter":
        return {"marker": dot}
    return {"line": {"color": colour, "width": 2}, "marker": dot if marked else {"type": "none"}}


def _bands(chart: Chart) -> Iterator[Series]:
    """Stacked areas on an unseen one. Each band but the narrowest is two, below and above the next."""
    if not chart.bands:
        return
    lows, highs = zip(*chart.bands, strict=True)
    edges = [*lows, *reversed(highs)]
    yield Series(title(lows[0]), chart.points[lows[0]], "area", {"fill": _UNSEEN, "line": _UNSEEN}, False)
    for layer, (below, above) in enumerate(pairwise(edges)):
        band = min(layer, len(edges) - 2 - layer)
        name = f"{title(lows[band])} to {title(highs[band])}"
        look = {"fill": {"color": _SHADES[min(band, len(_SHADES) - 1)]}, "line": _UNSEEN}
        yield Series(name, chart.points[above] - chart.points[below], "area", look, in_legend=band == layer)
