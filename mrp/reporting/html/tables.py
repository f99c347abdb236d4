"""The tables of a page, and the charts that go with them."""

from dataclasses import dataclass

import pandas as pd

from mrp.model.report import Chart, Sheet
from mrp.reporting.html.columns import Column, column_of, kind_of, values_of
from mrp.reporting.html.figures import figures_table, lists_measures
from mrp.reporting.titles import title

_TITLES = {"item_index": "Items"}  # a report may have a table `items` of its own


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: list[Column]
    charts: tuple[Chart, ...] = ()
    listed: bool = True  # has a tab of its own

    def outline(self) -> dict[str, object]:
        """All that the page knows of the table before it unpacks the rows."""
        return {
            "name": self.name,
            "title": _TITLES.get(self.name) or title(self.name),
            "length": len(self.columns[0].codes) if self.columns else 0,
            "listed": self.listed,
            "columns": [column.outline() for column in self.columns],
            "charts": [
                _chart(chart) for chart in self.charts if len(chart.points) and chart.points.shape[1] > 1
            ],
        }


def table_of(sheet: Sheet) -> Table:
    if not lists_measures(sheet.table):
        return Table(sheet.name, columns_of(sheet.table), sheet.charts)
    figures = figures_table(sheet.table)
    columns = [
        column_of(name, cells, "text" if name == "measure" else "figure") for name, cells in figures.items()
    ]
    return Table(sheet.name, columns, sheet.charts)


def columns_of(table: pd.DataFrame) -> list[Column]:
    """Without the columns that say nothing: those that are blank, and periods that a date stands beside."""
    columns = (column_of(name, cells) for name, cells in table.items())
    filled = [column for column in columns if column.codes.any()]
    said_by_date = {column.name.removesuffix("date") + "period" for column in filled if column.kind == "date"}
    return [column for column in filled if column.name not in said_by_date]


def _chart(chart: Chart) -> dict[str, object]:
    x, *series = (_series(name, cells.infer_objects()) for name, cells in chart.points.items())
    return {
        "title": chart.title,
        "kind": chart.kind,
        "x": x,
        "series": series,
        "xTitle": chart.x_title,
        "yTitle": chart.y_title,
        "asLines": chart.as_lines,
        "bands": chart.bands,
    }


def _series(name: object, cells: pd.Series) -> dict[str, object]:
    return {
        "name": str(name),
        "title": title(str(name)),
        "kind": kind_of(name, cells),
        "values": values_of(cells),
    }
