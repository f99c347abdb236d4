"""The ways in which people lay a table out. Each layout is one function from a sheet to a plain listing."""

from mrp.reading.layouts.bom import lay_out_bom
from mrp.reading.layouts.context import Context
from mrp.reading.layouts.items_across import facts_down, items_across
from mrp.reading.layouts.lists import lay_out_list
from mrp.reading.layouts.schedule import TIMED_VALUES, lay_out_timed
from mrp.reading.layouts.settings import lay_out_settings
from mrp.reading.listing import Listing
from mrp.reading.sheets.sheet import Sheet

__all__ = ["Context", "lay_out"]


def lay_out(sheet: Sheet, table: str, kind: str, context: Context) -> list[Listing]:
    """The table's rows, and any facts about items that they carry. `kind` is what the sheet's name adds."""
    if not sheet.headings:
        return [Listing(table, sheet, {"": sheet.constant("")}, "empty")]
    if table == "bom":
        return lay_out_bom(sheet, context)
    if table == "settings":
        return [lay_out_settings(sheet)]
    if table in TIMED_VALUES:
        return lay_out_timed(sheet, table, kind, context)
    if table in ("items", "inventory") and (rows := facts_down(sheet)):
        return [items_across(sheet, rows, context.findings)]
    return lay_out_list(sheet, table, kind, context)
