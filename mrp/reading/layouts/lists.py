"""Tables with a row for each thing and a column for each fact."""

from dataclasses import replace

from mrp.model.schema import TABLES
from mrp.reading.cells import Cells
from mrp.reading.layouts.context import Context, id_key
from mrp.reading.layouts.facts import with_facts
from mrp.reading.layouts.lead_times import with_lead_time_units, with_making_times
from mrp.reading.layouts.lots import with_lots_apart
from mrp.reading.layouts.orders import receipts_beside
from mrp.reading.layouts.units import with_uom_of
from mrp.reading.listing import Listing
from mrp.reading.naming.headings import TIME_UNIT_NAMES, Heading
from mrp.reading.naming.matching import Chosen, chosen_in, listing_of
from mrp.reading.sheets.clutter import without_clutter
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.dates import said_by


def lay_out_list(sheet: Sheet, table: str, fact: str, context: Context) -> list[Listing]:
    """`fact` is the column of `items` that the sheet is named after, if any."""
    chosen = list_columns(sheet, table)
    if fact and fact not in chosen and (heading := _column_of_fact(sheet, fact, chosen)):
        chosen[fact] = heading
    if table == "holidays" and "date" not in chosen and said_by(sheet.headings[0].text):
        sheet = sheet.without_header()
        chosen = {"date": sheet.headings[0]}
    subject = TABLES[table].columns[0].name
    keys = [chosen[name] for name in (subject, "store", "batch") if name in chosen and subject in chosen]
    sheet = without_clutter(sheet, keys, context.findings, lambda text: id_key(text) in context.planned)
    listing = listing_of(sheet, table, chosen)
    if table not in ("items", "inventory"):
        return [listing]
    listing = with_lead_time_units(listing)
    if (
        "item" in listing
        and (listing.filled("item") | listing.filled("store") | listing.filled("batch")).all()
    ):
        listing = listing.with_cells(item=pivoted(listing.cells("item"), is_likely=True))
    if (
        table == "items"
        and "store" in listing
        and "on_hand" in listing
        and _has_repeats(listing.cells("item"))
    ):
        listing = replace(listing, table="inventory")  # stock in several places adds up
    listing, *others = [*with_making_times(listing, context), *receipts_beside(listing)]
    if listing.table == "inventory":
        return [*with_facts(with_uom_of(listing, "on_hand")), *others]
    return [with_lots_apart(listing), *others]


def list_columns(sheet: Sheet, table: str) -> Chosen:
    chosen = chosen_in(sheet, table)
    if table in ("items", "inventory") and "on_hand" not in chosen:
        if "quantity" in chosen and table == "inventory":
            chosen["on_hand"] = chosen.pop("quantity")
        elif "available" in chosen:
            chosen["on_hand"] = chosen.pop("available")
            chosen.pop("allocated", None)  # it is already taken off
    totals = [own for own in sheet.headings if own.words == ("total",) and not own.stated]
    if table == "inventory" and "on_hand" not in chosen and totals:  # of a column for each store
        chosen["on_hand"] = totals[0]
    return chosen


def pivoted(ids: Cells, is_likely: bool = False) -> Cells:
    """Filled down, if each id stands only on the first row of its group, as in a pivot table."""
    filled = ids.filled
    if filled.all() or not filled[0]:
        return ids
    groups = (filled[:-1] & ~filled[1:]).sum()
    repeats = (filled[1:] & (ids.keys[1:] == ids.keys[:-1])).any()
    return ids.filled_down() if not repeats and (groups > 1 or is_likely) else ids


def _column_of_fact(sheet: Sheet, fact: str, chosen: Chosen) -> Heading | None:
    """On a sheet named after the fact, its header may say only `Weeks` or `Qty`."""
    units = [own for own in sheet.headings if TIME_UNIT_NAMES.meaning(own.text)]
    if units and fact == "lead_time":
        return replace(units[0], text=f"Lead time ({units[0].text})")
    return chosen.get("quantity")


def _has_repeats(cells: Cells) -> bool:
    return bool(len(cells.pool) < cells.filled.sum())
