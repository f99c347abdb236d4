"""What goes on the page of a report."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from mrp.analysis.plan import Plan
from mrp.model.report import Report, Sheet
from mrp.model.wording import listed
from mrp.reporting.html.figures import figures_of, lists_measures
from mrp.reporting.html.plan import plan_facts, with_plan_tables
from mrp.reporting.html.tables import Table, columns_of, table_of
from mrp.reporting.titles import is_saved_input

_TOLD_WHEN_EMPTY = ("changes", "actions")


@dataclass(frozen=True, eq=False)
class Contents:
    report: Report
    tables: list[Table]
    notice: str = ""
    plan: dict[str, object] = field(default_factory=dict)

    def outline(self) -> dict[str, object]:
        """What the page reads first. It names the input files without their folders: it will be sent on."""
        summaries = [sheet.table for sheet in self.report.sheets if sheet.name == "summary"]
        files = dict.fromkeys(Path(file).name for file in self.report.input_files)
        return {
            "title": self.report.title,
            "inputs": listed(list(files)),
            "figures": figures_of(summaries[0]) if summaries and lists_measures(summaries[0]) else [],
            "tables": [table.outline() for table in self.tables],
            "plan": self.plan or None,
            "notice": self.notice,
        }


def contents_of(report: Report) -> Contents:
    sheets = [sheet for sheet in report.sheets if _is_for_reading(sheet)]
    tables = [table_of(sheet) for sheet in sheets]
    if isinstance(report.subject, Plan):
        tables, notice = with_plan_tables(tables, report.subject)
        return Contents(report, tables, notice, plan_facts(report.subject))
    return Contents(report, [*tables, *_item_index(sheets)])


def _is_for_reading(sheet: Sheet) -> bool:
    if is_saved_input(sheet.name):
        return False
    return bool(len(sheet.table) or sheet.charts or sheet.name in _TOLD_WHEN_EMPTY)


def _item_index(sheets: list[Sheet]) -> list[Table]:
    """The items that any table names, for the search box."""
    named = [sheet.table.reindex(columns=["item", "site"]) for sheet in sheets if "item" in sheet.table]
    if not named:
        return []
    items = pd.concat([table.drop_duplicates().astype("str") for table in named]).dropna(subset="item")
    return [Table("item_index", columns_of(items.drop_duplicates()), listed=False)]
