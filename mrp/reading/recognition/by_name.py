"""A sheet's table from its name, its title or its file's name, if its headers bear that out."""

from mrp.model.findings import nearest_names
from mrp.reading.layouts import Context
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.matching import chosen_in
from mrp.reading.naming.names import words_of
from mrp.reading.naming.table_names import NAMED, ORDERS, is_nameless, table_named, tables_named_in
from mrp.reading.naming.vocabulary import INPUT_TABLES, vocabulary_of
from mrp.reading.recognition.by_headers import by_headers, kind_of_orders
from mrp.reading.recognition.fitting import fits, widened
from mrp.reading.recognition.verdict import BY_HEADERS, BY_NAME, BY_TITLE, Verdict, table_option
from mrp.reading.sheets.sheet import Sheet

_FACT_SHEETS = ("lead_time", "safety_stock", "lot_size", "min_lot", "multiple", "allocated")
_MAIN_TABLES = ("bom", "mps", "items", "inventory", "receipts")


def recognised(sheet: Sheet, context: Context) -> Verdict:
    name = sheet.file_name if sheet.is_alone and is_nameless(sheet.name) else sheet.name
    name = "" if sheet.is_block else name
    exact = table_named(name)
    if not sheet.headings:
        return _empty(sheet, exact, context)
    if exact == "":
        return _notes(sheet, name, context)
    if not exact and (verdict := _named_after_an_item(sheet, context)):
        return verdict
    if exact in (None, "items") and (verdict := _named_after_a_fact(sheet, name)):
        return verdict
    hints = [(table, BY_NAME) for table in ([exact] if exact else tables_named_in(name))]
    hints += [(table, BY_TITLE) for row in sheet.titles[:5] for table in tables_named_in(row[0])]
    # Where a sheet or a file holds several tables, its name is only a last resort.
    around = [(table, BY_NAME) for text in (sheet.name, sheet.file_name) for table in tables_named_in(text)]
    hints += around if sheet.is_alone else []
    if verdict := _first_that_fits(sheet, hints, context):
        return verdict
    if exact and name.lower() in NAMED:
        return Verdict.of(NAMED[exact], BY_NAME)  # laying it out names the column that it lacks
    verdict = by_headers(sheet, context)
    if verdict is None or verdict.reason != BY_HEADERS:
        verdict = _first_that_fits(sheet, around, context) or verdict
    claimed = next((NAMED[table] for table, _ in hints if table in NAMED and (exact or sheet.is_alone)), None)
    if claimed and claimed.table in _MAIN_TABLES and sheet.body.width > 1 and _is_weak(verdict, sheet):
        return Verdict.of(claimed, BY_NAME)
    return verdict or _unknown(sheet, context)


def _is_weak(verdict: Verdict | None, sheet: Sheet) -> bool:
    """Nearly any table has ids and descriptions, so those do not outweigh a name."""
    if verdict is None or verdict.table is None:
        return True
    return verdict.table == "items" and {*_FACT_SHEETS, "on_hand"}.isdisjoint(chosen_in(sheet, "items"))


def _notes(sheet: Sheet, name: str, context: Context) -> Verdict:
    if "".join(words_of(name)) not in ("readme", "leeme"):
        context.findings.warn("The sheet is taken for notes, and is ignored.", place=sheet.place)
    return Verdict(None, "it holds notes")


def _empty(sheet: Sheet, name: str | None, context: Context) -> Verdict:
    """An empty sheet is usual. An empty file is more likely an export that failed."""
    if not sheet.body.sheet and name in ("bom", "mps"):
        context.findings.problem("The file is empty.", "Export it again, or leave it out.", sheet.place)
    elif not sheet.body.sheet:
        context.findings.warn("The file is empty.", place=sheet.place, notable=True)
    return Verdict.of(NAMED[name], BY_NAME) if name in NAMED else Verdict(None, "it is empty")


def _named_after_an_item(sheet: Sheet, context: Context) -> Verdict | None:
    """`Stock pot` may be a product, with its parts on the sheet."""
    verdict = by_headers(sheet, context) if context.is_id(sheet.name) else None
    return verdict if verdict and verdict.table == "bom" else None


def _named_after_a_fact(sheet: Sheet, name: str) -> Verdict | None:
    """The quantities on a sheet called Safety stock are no stock."""
    match, chosen = vocabulary_of("items").match(Heading(0, name)), chosen_in(sheet, "items")
    if match is None or match.column not in _FACT_SHEETS or "item" not in chosen:
        return None
    return Verdict("items", BY_NAME, match.column)


def _first_that_fits(sheet: Sheet, hints: list[tuple[str, str]], context: Context) -> Verdict | None:
    for name, reason in hints:
        if name == ORDERS:
            if fits(sheet, "mps", context):
                return kind_of_orders(sheet, reason)
        elif (table := widened(sheet, NAMED[name].table, context)) != NAMED[name].table:
            return Verdict(table, BY_HEADERS)
        elif fits(sheet, table, context):
            return Verdict.of(NAMED[name], reason)
    return None


def _unknown(sheet: Sheet, context: Context) -> Verdict:
    nearest = nearest_names(sheet.name, INPUT_TABLES, most=1)
    option = table_option(sheet, nearest[0] if nearest else "TABLE")
    remedy = f"If it is {nearest[0]}, add {option}." if nearest else f"To use it, add {option}."
    has_figures = sheet.body.width > 1 and sheet.body.pool.matches(r"^\d[\d.,]*$").any()
    message = "Neither its name nor its headers are those of a table, so it is ignored."
    context.findings.warn(
        message, remedy, sheet.place, notable=bool(has_figures and not sheet.body.is_hidden)
    )
    return Verdict(None, f"it is no known table. {remedy}".removesuffix("."))
