"""A sheet's table from its headers alone."""

from mrp.model.schema import TABLES
from mrp.reading.layouts import Context
from mrp.reading.layouts.bom.columns import bom_columns
from mrp.reading.layouts.bom.matrix import matrix_headings
from mrp.reading.layouts.down import items_in_header
from mrp.reading.layouts.items_across import facts_down
from mrp.reading.layouts.period_columns import periods_in_header
from mrp.reading.layouts.schedule import QUANTITIES
from mrp.reading.layouts.settings import holds_settings
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.matching import chosen_in
from mrp.reading.naming.names import words_of
from mrp.reading.naming.vocabulary import INPUT_TABLES
from mrp.reading.recognition.fitting import fits, has_structure, is_parts_list, is_timed
from mrp.reading.recognition.verdict import BY_DEFAULT, BY_HEADERS, BY_SHAPE, Verdict
from mrp.reading.sheets.sheet import Sheet

UNSURE_ORDERS, UNSURE_LIST = "orders", "list"  # reasons of a verdict that names no table

_OF_SUPPLY = frozenset(
    words_of("""po purchase purchasing supplier vendor received receipt receipts eta arrival wo mo work
        manufacturing ebeln proveedor compra oc llegada recepcion recibida recibido fabricacion""")
)
_OF_CUSTOMERS = frozenset(words_of("customer client sales so sold cliente clientes venta ventas"))
_OF_DEMAND = frozenset(
    words_of("forecast demand mps kind reference requirement requirements demanda pronostico prevision")
)
_OF_STOCK = frozenset(
    (
        "item",
        "site",
        "on_hand",
        "allocated",
        "store",
        "description",
        "uom",
        "unit_cost",
        "available",
        "quantity",
    )
)
_TELLING = {
    "routings": {"setup_hours", "unit_hours"},
    "resources": {"capacity"},
    "substitutes": {"substitute"},
    "suppliers": {"freight"},
}


def by_headers(sheet: Sheet, context: Context) -> Verdict | None:
    if table := _by_own_names(sheet) or ("bom" if has_structure(sheet) else _minor_table(sheet, context)):
        return Verdict(table, BY_HEADERS)
    if facts_down(sheet):
        return Verdict("items", BY_HEADERS)
    across = matrix_headings(sheet, bom_columns(sheet), context)
    is_matrix = 2 * sum(bool(context.id_named(heading.text)) for heading in across) > len(across)
    if is_matrix:  # weeks 1 and 2 across are no matrix, though 1 and 2 are ids
        is_matrix = not items_in_header(sheet, chosen_in(sheet, "mps"), context) and not _counts_periods(
            across
        )
    if not is_matrix and (is_timed(sheet, "mps", context) or is_timed(sheet, "receipts", context)):
        return _demand_or_supply(sheet, context) if _has_items(sheet, context) else None
    if is_matrix or is_parts_list(sheet, context):
        return Verdict("bom", BY_HEADERS)
    chosen = set(chosen_in(sheet, "items"))
    if "item" not in chosen or len(chosen) < 2:
        return None
    if "quantity" in chosen and chosen.isdisjoint(("on_hand", "available")) and chosen <= _OF_STOCK:
        return Verdict("inventory", BY_HEADERS) if "store" in chosen else Verdict(None, UNSURE_LIST)
    is_stock = chosen <= _OF_STOCK and not chosen.isdisjoint(("on_hand", "available"))
    return Verdict("inventory" if is_stock else "items", BY_HEADERS)


def kind_of_orders(sheet: Sheet, reason: str) -> Verdict:
    """Orders may be the customers', or those that supply us."""
    words = {word for heading in sheet.headings for word in heading.words}
    texts = {heading.text for heading in sheet.headings}
    if words & _OF_CUSTOMERS and not words & {"supplier", "vendor", "proveedor"}:
        return Verdict("mps", reason, "" if "forecast" in words or "kind" in texts else "order")
    if words & _OF_SUPPLY or (not words & _OF_DEMAND and texts & {"order", "status"}):
        return Verdict("receipts", reason)
    return Verdict("mps", reason) if words & _OF_DEMAND else Verdict(None, UNSURE_ORDERS)


def _demand_or_supply(sheet: Sheet, context: Context) -> Verdict:
    chosen = chosen_in(sheet, "mps")
    if (
        "period" not in chosen
        or "item" not in chosen
        or not set(QUANTITIES) & set(chosen_in(sheet, "receipts") | chosen)
    ):
        return Verdict("mps", BY_SHAPE)
    verdict = kind_of_orders(sheet, BY_HEADERS)
    if verdict.table == "mps" and "reference" not in chosen:
        return verdict._replace(kind="")
    return verdict if verdict.table else Verdict("mps", BY_DEFAULT)


def _has_items(sheet: Sheet, context: Context) -> bool:
    """`Total demand, 55` is no schedule, though 55 could be a period."""
    chosen = chosen_in(sheet, "mps")
    least_periods = 1 if "item" in chosen else 2
    is_grid = len(periods_in_header(sheet, chosen)) >= least_periods or items_in_header(
        sheet, chosen, context
    )
    return "period" in chosen or bool(is_grid)


def _counts_periods(headings: list[Heading]) -> bool:
    return all(heading.text.isdigit() and len(heading.text) < 3 for heading in headings)


def _by_own_names(sheet: Sheet) -> str | None:
    """The one table that has just these columns, by our own names."""
    texts = {heading.text for heading in sheet.headings}
    tables = [
        name
        for name in INPUT_TABLES
        if {column.name for column in TABLES[name].columns if column.required} <= texts
        and texts <= {column.name for column in TABLES[name].columns}
    ]
    return tables[0] if len(tables) == 1 else None


def _minor_table(sheet: Sheet, context: Context) -> str | None:
    if holds_settings(sheet):
        return "settings"
    for table, telling in _TELLING.items():
        chosen = chosen_in(sheet, table)
        is_of_items = "item" not in chosen and "item" in chosen_in(sheet, "items")
        if telling & set(chosen) and fits(sheet, table, context) and not is_of_items:
            return table
    words = {word for heading in sheet.headings for word in heading.words}
    return (
        "holidays" if words & {"holiday", "festivo", "feriado"} and fits(sheet, "holidays", context) else None
    )
