"""Quantities over time: the schedule, receipts, history and capacity."""

import numpy as np

from mrp.model.schema import TABLES
from mrp.reading.cells import Cells, joined
from mrp.reading.layouts.across import periods_across
from mrp.reading.layouts.context import Context
from mrp.reading.layouts.down import are_ids_across, items_in_header, periods_down
from mrp.reading.layouts.facts import with_facts
from mrp.reading.layouts.lead_times import with_lead_time_units
from mrp.reading.layouts.lists import pivoted
from mrp.reading.layouts.orders import still_open
from mrp.reading.layouts.period_columns import periods_in_header
from mrp.reading.layouts.subject import subject_of
from mrp.reading.layouts.units import with_uom_of
from mrp.reading.layouts.weeks_of_months import run_on_down
from mrp.reading.listing import Listing
from mrp.reading.naming.matching import Chosen, chosen_in, listing_of
from mrp.reading.sheets.clutter import without_clutter
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.dates import bucket_named
from mrp.reading.values.field import Field

TIMED_VALUES = {"mps": "quantity", "receipts": "quantity", "history": "quantity", "resources": "capacity"}
QUANTITIES = ("quantity", "capacity", "open_quantity", "forecast", "orders")
_KIND_COLUMNS = {"mps": "kind", "receipts": "status"}


def lay_out_timed(sheet: Sheet, table: str, kind: str, context: Context) -> list[Listing]:
    chosen, value = chosen_in(sheet, table), TIMED_VALUES[table]
    has_value = any(name in chosen for name in QUANTITIES)
    is_long = has_value and "period" in chosen
    labels = {} if is_long else periods_in_header(sheet, chosen)
    if labels and not are_ids_across(sheet, chosen, list(labels), context):
        listing, *facts = periods_across(sheet, table, value, chosen, labels, context)
    elif table != "resources" and (items := items_in_header(sheet, chosen, context)):
        listing, facts = periods_down(sheet, table, chosen, items, context), []
    else:
        listing, *facts = _long(sheet, table, chosen, context)
    listing = _with_year(run_on_down(listing, context.findings))
    if kind and (name := _KIND_COLUMNS.get(table)):
        listing = _with_default(listing, name, kind)
    return [listing, *facts]


def _long(sheet: Sheet, table: str, chosen: Chosen, context: Context) -> list[Listing]:
    subject = TABLES[table].columns[0].name
    keys = [chosen[name] for name in (subject, "period") if name in chosen]
    keys = keys[:1] if table == "resources" else keys
    listing = listing_of(without_clutter(sheet, keys, context.findings), table, chosen)
    if subject in listing and not context.is_patch:
        listing = listing.with_cells(**{subject: pivoted(listing.cells(subject))})
    if table in ("history", "resources"):
        return [listing]
    listing = still_open(with_lead_time_units(listing), context)
    listing, *facts = with_facts(with_uom_of(listing, "quantity"))
    return [_forecast_and_orders(listing), *facts]


def _forecast_and_orders(listing: Listing) -> Listing:
    """A row for each of the two columns. Beside both, a third quantity is a result worked out from them."""
    kinds = {name: kind for name, kind in (("forecast", "forecast"), ("orders", "order")) if name in listing}
    if "quantity" in listing and len(kinds) == 1:
        is_orders = "forecast" in kinds and any(
            word.startswith("order") for word in listing["quantity"].heading.words
        )
        if not is_orders:
            return listing.without(*kinds)
        listing, kinds = listing.renamed("quantity", "orders"), {"forecast": "forecast", "orders": "order"}
    if not kinds:
        return listing
    sheet, rows = listing.sheet, np.tile(np.arange(len(listing)), len(kinds))
    parts = [listing[name] for name in kinds]
    quantity = Field(
        Cells.join([part.cells for part in parts]),
        parts[0].heading,
        sheet.place,
        np.concatenate([part.rows for part in parts]),
        np.concatenate([part.columns for part in parts]),
        spans=tuple(int(sheet.body.columns[part.heading.index]) for part in parts),
    )
    kind = Cells.of(list(kinds.values())).take(np.repeat(np.arange(len(kinds)), len(listing)))
    stacked = listing.take(rows).with_fields(quantity=quantity, kind=quantity.holding(kind))
    layout = "forecast and orders as two columns" if len(kinds) > 1 else listing.layout
    return stacked.take(quantity.cells.filled).laid_out_as(layout)


def _with_year(listing: Listing) -> Listing:
    """`2027` beside `7` is a week or a month, as the header says."""
    if "year" not in listing or "period" not in listing:
        return listing
    periods, bucket = listing.cells("period"), bucket_named(listing["period"].heading.words)
    years = listing.cells("year").filled_down()
    dated = joined(years, " ", periods).where(
        periods.matches(r"^(\pL{3,}\.?|(w|wk|week|sem|semana|s) ?\d\d?)$")
    )
    if bucket in ("week", "month"):
        numbered = joined(years, f"-{bucket[0]}", periods).where(periods.matches(r"^\d\d?$"))
        dated = dated.or_else(numbered)
    return listing.with_cells(period=dated.or_else(periods))


def _with_default(listing: Listing, name: str, value: str) -> Listing:
    cells = listing.cells(name).or_else(Cells.repeating(value, len(listing)))
    if name in listing:
        return listing.with_cells(**{name: cells})
    return listing.with_constant(name, value)


def with_its_item(listing: Listing, context: Context) -> Listing:
    """A schedule without an item column is for the item in its title or name, or the only top item."""
    if "item" in listing or listing.table not in ("mps", "receipts", "history") or "period" not in listing:
        return listing
    if context.is_patch and ("reference" in listing or "order" in listing):
        return listing
    item = subject_of(listing.sheet, context)
    if (
        item is None
        and listing.table == "mps"
        and len(tops := context.tops) == 1
        and not _has_spare_ids(listing, context)
    ):
        item = tops[0]
        message = f"The schedule names no item, and is taken for {item}, the only top item of the BOM."
        context.findings.warn(message, place=listing.sheet.place)
    return (
        listing.with_constant("item", item).laid_out_as(f"{listing.layout}, all for {item}")
        if item
        else listing
    )


def _has_spare_ids(listing: Listing, context: Context) -> bool:
    """Whether the items stand under a header that we do not know."""
    used = {field.heading.index for field in listing.fields.values()}
    spare = (listing.sheet.cells(heading) for heading in listing.sheet.headings if heading.index not in used)
    return any(
        context.is_id(text)
        for cells in spare
        for text in cells.distinct[:5]
        if len(text) > 2 or text.isalpha()
    )
