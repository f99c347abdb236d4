"""What a sheet is taken for, and why."""

from pathlib import Path
from typing import NamedTuple, Self

from mrp.reading.naming.table_names import Named
from mrp.reading.sheets.sheet import Sheet

BY_OPTION, BY_NAME, BY_TITLE, BY_HEADERS = "as stated", "by its name", "by its title", "by its headers"
BY_SHAPE = "as a grid of items and periods"
BY_DEFAULT = "as the only table of items, periods and quantities"


class Verdict(NamedTuple):
    table: str | None
    reason: str = ""
    kind: str = ""

    @classmethod
    def of(cls, named: Named, reason: str) -> Self:
        return cls(named.table, reason, named.kind)


def table_option(sheet: Sheet, table: str) -> str:
    name = sheet.name if sheet.body.sheet and not sheet.is_alone else Path(sheet.body.file).name
    return f'--table "{name}={table}"'
