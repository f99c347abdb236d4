from collections.abc import Mapping
from typing import NamedTuple

from mrp.model.schema import TABLES
from mrp.reading.layouts import Context
from mrp.reading.names import Spellings
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.vocabulary import INPUT_TABLES

TABLE_NAMES = INPUT_TABLES


class Verdict(NamedTuple):
    table: str | None
    reason: str = ""
    kind: str = ""


def recognise(stated: Mapping[Sheet, str | None], context: Context) -> dict[Sheet, Verdict]:
    names = Spellings((name, (name, *TABLES[name].aliases)) for name in INPUT_TABLES)
    return {
        sheet: Verdict(
            (table or names.meaning(sheet.name) or names.meaning(sheet.file_name)) if sheet.headings else None
        )
        for sheet, table in stated.items()
    }
