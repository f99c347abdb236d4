"""A row for each period, and a column for each item."""

import re

import numpy as np

from mrp.reading.layouts.context import Context
from mrp.reading.listing import Listing
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.matching import Chosen, listing_of
from mrp.reading.naming.vocabulary import is_known
from mrp.reading.sheets.clutter import TOTAL, without_clutter
from mrp.reading.sheets.period_labels import halves_of, kind_named
from mrp.reading.sheets.row_kinds import is_date
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.dates import said_by

_FIGURE = r"^[-(]?[\d.,' ]+\)?$|^[-–—]$"
_BESIDE_PERIODS = ("period", "year", "site", "kind")


def items_in_header(sheet: Sheet, chosen: Chosen, context: Context) -> list[Heading]:
    period = _period_column(sheet, chosen)
    if "item" in chosen or period is None:
        return []
    beside = [period, *(chosen[name] for name in _BESIDE_PERIODS if name in chosen)]
    items = id_headings(sheet, beside, context)
    if any(context.is_id(_item_and_kind(heading.text, context)[0]) for heading in items):
        return items
    is_known_elsewhere = any(context.is_id_across(heading.text) for heading in items)
    has_quantity = any(name in chosen for name in ("quantity", "forecast", "orders"))
    periods = sheet.cells(period)
    has_each_once = len(periods.pool) == periods.filled.sum() or len(set(beside)) > 1
    return items if has_each_once and not has_quantity and (is_known_elsewhere or not context.ids) else []


def are_ids_across(sheet: Sheet, chosen: Chosen, headings: list[Heading], context: Context) -> bool:
    """Products may be called P1 and P2, or 4100 and 4200. Then the periods are those that run down."""
    period = _period_column(sheet, chosen)
    if "item" in chosen or period is None:
        return False
    down = [text for text in sheet.cells(period).distinct[:3] if not re.match(TOTAL, text, re.IGNORECASE)]
    if not down or not all(map(said_by, down)):
        return False
    has_ids_down = all(map(context.is_id, down))
    has_ids_across = any(context.is_id_across(heading.text) for heading in headings)
    has_dates_down = is_date(down[0]) and not down[0].isdigit()
    return not has_ids_down and (has_ids_across or has_dates_down)


def id_headings(sheet: Sheet, taken: list[Heading], context: Context) -> list[Heading]:
    """Headers that are ids of other sheets, or that have no meaning to us and stand over figures."""
    found = []
    for heading in sheet.headings:
        if heading in taken or heading.stated or not heading.text or re.match(TOTAL, heading.text, re.I):
            continue
        is_figure = sheet.cells(heading).pool.matches(_FIGURE)
        has_figures = 2 * is_figure.sum() >= len(is_figure)
        if context.is_id(heading.text) or (has_figures and not is_known(heading)):
            found.append(heading)
    return found


def periods_down(sheet: Sheet, table: str, chosen: Chosen, items: list[Heading], context: Context) -> Listing:
    period = _period_column(sheet, chosen)
    assert period is not None, "there are no items in the header without it"
    sheet = without_clutter(sheet, [period], context.findings)
    beside = {name: chosen[name] for name in _BESIDE_PERIODS if name in chosen} | {"period": period}
    rows = listing_of(sheet, table, beside).take(np.repeat(np.arange(sheet.body.height), len(items)))
    ids, kinds = zip(*(_item_and_kind(heading.text, context) for heading in items), strict=True)
    listing = rows.with_fields(item=sheet.labels_over(items, ids), quantity=sheet.values_under(items))
    if table == "mps" and set(kinds) - {"", "schedule"}:
        listing = listing.with_fields(kind=sheet.labels_over(items, [kind or "schedule" for kind in kinds]))
    return listing.take(listing.filled("quantity")).laid_out_as("periods down")


def _item_and_kind(header: str, context: Context) -> tuple[str, str]:
    """`MUG forecast` is the forecast for MUG, unless an item is called so."""
    if not context.is_id(header):
        for item, rest in halves_of(header):
            kind = kind_named(rest)
            if kind and (kind != "schedule" or context.is_id(item)):
                return item, kind
    return header, ""


def _period_column(sheet: Sheet, chosen: Chosen) -> Heading | None:
    if "period" in chosen:
        return chosen["period"]
    first = sheet.headings[0]
    texts = sheet.cells(first).distinct[:3]
    are_periods = all(said_by(text) and (not text.isdigit() or not first.text) for text in texts)
    return first if texts and are_periods and first not in chosen.values() else None
