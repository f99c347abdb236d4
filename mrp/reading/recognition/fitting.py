"""What a sheet's headers allow it to be."""

from mrp.model.schema import TABLES
from mrp.reading.layouts import Context
from mrp.reading.layouts.bom.columns import bom_columns, level_columns
from mrp.reading.layouts.bom.levels import indents_of
from mrp.reading.layouts.bom.matrix import matrix_headings
from mrp.reading.layouts.bom.pairs import component_pairs
from mrp.reading.layouts.bom.paths import path_steps
from mrp.reading.layouts.context import Ids, id_key, ids_of
from mrp.reading.layouts.down import items_in_header
from mrp.reading.layouts.items_across import facts_down
from mrp.reading.layouts.lists import list_columns
from mrp.reading.layouts.period_columns import periods_in_header
from mrp.reading.layouts.schedule import QUANTITIES, TIMED_VALUES
from mrp.reading.layouts.settings import holds_settings
from mrp.reading.layouts.subject import labelled_titles, subject_of
from mrp.reading.naming.matching import candidates_in, chosen_in
from mrp.reading.naming.table_names import is_nameless
from mrp.reading.naming.vocabulary import item_facts
from mrp.reading.sheets.sheet import Sheet


def fits(sheet: Sheet, table: str, context: Context) -> bool:
    if table == "bom":
        chosen = bom_columns(sheet)
        has_lines = "component" in chosen and bool({"qty_per", "total_quantity", "parent"} & set(chosen))
        return has_lines or bool(
            level_columns(sheet) or has_structure(sheet) or matrix_headings(sheet, chosen, context)
        )
    if table == "settings":
        return holds_settings(sheet)
    if table in ("items", "inventory") and facts_down(sheet):
        return True
    chosen = list_columns(sheet, table)
    if all(column.name in chosen for column in TABLES[table].columns if column.required):
        return True
    return table in TIMED_VALUES and is_timed(sheet, table, context)


def widened(sheet: Sheet, table: str, context: Context) -> str:
    """A list of items may hold their structure or their schedule too, and `Suppliers` may list items."""
    if table == "suppliers" and "item" in chosen_in(sheet, "items"):
        return "items"
    if table not in ("items", "inventory") or all(
        own.text in item_facts() or own.text == "item" for own in sheet.headings
    ):
        return table
    if has_structure(sheet) or (table == "items" and is_parts_list(sheet, context)):
        return "bom"
    is_wide = table == "items" and len(periods_in_header(sheet, chosen_in(sheet, "mps"))) > 2
    return "mps" if is_wide and not context.has_named_schedule else table


def is_timed(sheet: Sheet, table: str, context: Context) -> bool:
    chosen = chosen_in(sheet, table)
    if "period" in chosen and (context.is_patch or not set(QUANTITIES).isdisjoint(chosen)):
        return True
    return bool(periods_in_header(sheet, chosen) or items_in_header(sheet, chosen, context))


def has_structure(sheet: Sheet) -> bool:
    chosen = bom_columns(sheet)
    if component_pairs(sheet) or path_steps(sheet):
        return True
    if "qty_per" not in chosen and "total_quantity" not in chosen:
        return False
    if level_columns(sheet):
        return True
    if "component" not in chosen or (
        "period" in chosen_in(sheet, "mps") and "parent" not in candidates_in(sheet, "bom")
    ):
        return False
    return "parent" in chosen or "level" in chosen


def is_parts_list(sheet: Sheet, context: Context) -> bool:
    chosen = bom_columns(sheet)
    if "component" not in chosen or "qty_per" not in chosen or "period" in chosen_in(sheet, "mps"):
        return False
    parts = sheet.cells(chosen["component"])
    found = candidates_in(sheet, "bom")
    if "qty_per" in found or indents_of(parts).any() or next(labelled_titles(sheet), None):
        return True
    if subject_of(sheet, context, ids_of(parts.distinct[1:])):
        return True
    return not is_nameless(sheet.name) and _is_like_its_parts(sheet, ids_of(parts.distinct), context)


def _is_like_its_parts(sheet: Sheet, parts: Ids, context: Context) -> bool:
    """Whether one of the parts has a sheet of its own, with the same header."""
    others = (other for other in context.sheets if other is not sheet and id_key(other.name) in parts)
    return any(other.headings == sheet.headings for other in others)
