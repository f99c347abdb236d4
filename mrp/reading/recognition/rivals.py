"""Sheets that claim the same table: which add up, and which are hidden or old copies."""

import re
from collections import defaultdict

import numpy as np

from mrp.model.wording import listed
from mrp.reading.layouts import Context
from mrp.reading.naming.names import words_of
from mrp.reading.naming.table_names import is_nameless, is_stale, is_worked_out
from mrp.reading.recognition.by_headers import UNSURE_LIST, UNSURE_ORDERS
from mrp.reading.recognition.verdict import (
    BY_DEFAULT,
    BY_HEADERS,
    BY_NAME,
    BY_OPTION,
    BY_SHAPE,
    Verdict,
    table_option,
)
from mrp.reading.sheets.period_labels import label_of
from mrp.reading.sheets.sheet import Sheet

Verdicts = dict[Sheet, Verdict]

_ADD_UP = ("mps", "inventory", "receipts", "history")
_READINGS = {
    UNSURE_ORDERS: (("demand", "mps"), ("orders that are on their way", "receipts")),
    UNSURE_LIST: (("stock", "inventory"), ("the parts of an assembly", "bom")),
}
_VERSION = re.compile(
    r"[\s_-]*\b(v|ver|version|rev|revision)[\s._-]*\w{1,3}$|[\s_-](final|new|nuevo|draft)$", re.I
)


def without_rivals(verdicts: Verdicts, context: Context) -> Verdicts:
    verdicts = verdicts | _set_aside(verdicts, context)
    verdicts |= _workings(verdicts, context)
    verdicts |= _unsure_schedules(verdicts, context)
    claims = defaultdict(list)
    for sheet, verdict in verdicts.items():
        if verdict.table is None and verdict.reason in _READINGS:
            verdicts[sheet] = _ask(sheet, verdict.reason, context)
        elif verdict.table and sheet.body.height:
            claims[verdict.table, verdict.kind].append(sheet)
    for (table, _), sheets in claims.items():
        if table in _ADD_UP and len(sheets) > 1 and any(verdicts[own].reason != BY_OPTION for own in sheets):
            _check_they_add_up(table, sheets, context)
    return verdicts


def _set_aside(verdicts: Verdicts, context: Context) -> Verdicts:
    def is_doubtful(sheet: Sheet) -> bool:
        has_stale_name = any(
            is_stale(name) and not context.is_id(name) for name in (sheet.name, sheet.file_name)
        )
        return verdicts[sheet].reason != BY_OPTION and (sheet.body.is_hidden or has_stale_name)

    doubtful = [sheet for sheet in verdicts if is_doubtful(sheet)]
    given = {
        verdict.table for sheet, verdict in verdicts.items() if sheet not in doubtful and sheet.body.height
    }
    aside = {}
    for sheet in sorted(doubtful, key=lambda own: (own.body.is_hidden, is_stale(own.name))):
        table, reason, _ = verdicts[sheet]
        is_unasked = sheet.body.is_hidden and (reason != BY_NAME or is_stale(sheet.name))
        if is_unasked or (table and table in given):
            why = "it is hidden" if sheet.body.is_hidden else "its name says that it is a copy"
            aside[sheet] = Verdict(None, why)
            remedy = f"To use it, add {table_option(sheet, table or 'TABLE')}."
            context.findings.warn(f"This is ignored, since {why}.", remedy, sheet.place, notable=bool(table))
        else:
            given.add(table)
    return aside


def _workings(verdicts: Verdicts, context: Context) -> Verdicts:
    """Beside the schedule and the stock, other grids and summaries are likelier worked out from them."""
    named = {verdict.table for verdict in verdicts.values() if verdict.reason in (BY_NAME, BY_OPTION)}
    aside = {}
    for sheet, (table, reason, _) in verdicts.items():
        is_part = label_of(sheet.name) or re.search(r"20\d\d", sheet.name)
        is_working = (reason == BY_SHAPE and not is_part) or (
            reason == BY_HEADERS and is_worked_out(sheet.name)
        )
        if is_working and table in named:
            message = f"This is ignored, since another sheet is named as the {table} table."
            remedy = f"To add it to that, add {table_option(sheet, table or '')}."
            context.findings.warn(message, remedy, sheet.place, notable=True)
            aside[sheet] = Verdict(None, f"another sheet is named as the {table} table. {remedy}"[:-1])
    return aside


def _unsure_schedules(verdicts: Verdicts, context: Context) -> Verdicts:
    """Items, periods and quantities under no telling name are the schedule only if nothing else could be."""
    unsure = [sheet for sheet, verdict in verdicts.items() if verdict.reason in (BY_DEFAULT, UNSURE_ORDERS)]
    has_schedule = any(verdict.table == "mps" for sheet, verdict in verdicts.items() if sheet not in unsure)
    if not has_schedule and len(unsure) == 1:
        return {unsure[0]: Verdict("mps", BY_DEFAULT)}
    are_alike = len({tuple(heading.words for heading in sheet.headings) for sheet in unsure}) == 1
    are_parts = are_alike and not has_schedule and len({sheet.body.file for sheet in unsure}) == 1
    settled = {}
    for sheet in unsure:
        is_part = (
            label_of(sheet.name) or context.is_id(sheet.name) or (are_parts and not is_nameless(sheet.name))
        )
        is_schedule = is_part and verdicts[sheet].table and not is_nameless(sheet.name)
        settled[sheet] = Verdict("mps", BY_HEADERS) if is_schedule else Verdict(None, UNSURE_ORDERS)
    return settled


def _ask(sheet: Sheet, doubt: str, context: Context) -> Verdict:
    (one, one_table), (other, other_table) = _READINGS[doubt]
    also = ["customer_orders"] if doubt == UNSURE_ORDERS else []
    options = [table_option(sheet, table) for table in (one_table, *also, other_table, "ignore")]
    remedy = f"Add {', '.join(options[:-1])} or {options[-1]}."
    context.findings.problem(f"This may be {one}, or {other}.", remedy, sheet.place)
    return Verdict(None, f"it may be {one_table} or {other_table}. {remedy}".removesuffix("."))


def _check_they_add_up(table: str, sheets: list[Sheet], context: Context) -> None:
    by_content: dict[object, Sheet] = {}
    by_name: dict[object, Sheet] = {}
    for sheet in sheets:
        name = sheet.file_name if sheet.is_alone else sheet.name
        plain_name = _VERSION.sub("", name.replace("_", " "))
        same = by_content.setdefault(_content(sheet), sheet)
        namesake = by_name.setdefault(words_of(plain_name), sheet)
        is_version = namesake is not sheet and any(
            _VERSION.search(own.name.replace("_", " ")) for own in (sheet, namesake)
        )
        is_twin = same is not sheet and _has_item_column(sheet, context)
        if is_twin or is_version:
            other, what = (
                (same, "the same rows as") if is_twin else (namesake, "the name of another version of")
            )
            remedy = f"Add {table_option(sheet, 'ignore')}; or, to add them up, name both with --table."
            context.findings.problem(f"This has {what} {other.place}.", remedy, sheet.place)
    if all(context.is_id(sheet.name) for sheet in sheets):
        return
    places = listed([sheet.name for sheet in sheets])
    remedy = f"To leave one out, add {table_option(sheets[-1], 'ignore')}."
    context.findings.warn(f"{places} are all read as {table}, and add up.", remedy, notable=True)


def _content(sheet: Sheet) -> object:
    ends = np.unique([0, sheet.body.height // 2, sheet.body.height - 1])
    if sheet.body.height > 2000:
        return sheet.body.codes.shape, *(tuple(sheet.body.row_texts(row)) for row in ends)
    rows = tuple(tuple(sheet.cells(heading).series().fillna("")) for heading in sheet.headings)
    return rows, tuple(label.said for heading in sheet.headings if (label := label_of(heading.text)))


def _has_item_column(sheet: Sheet, context: Context) -> bool:
    return sheet.body.height > 1 and not context.is_id(sheet.name) and not sheet.is_block
