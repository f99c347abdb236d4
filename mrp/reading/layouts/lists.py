"""Tables with a row for each thing and a column for each fact."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from mrp.model.schema import TABLES
from mrp.reading.cells import Cells, Pool
from mrp.reading.layouts.context import Context
from mrp.reading.layouts.facts import with_facts
from mrp.reading.listing import Listing
from mrp.reading.matching import Chosen, chosen_in, listing_of
from mrp.reading.sheets.clutter import without_clutter
from mrp.reading.sheets.sheet import Sheet


def lay_out_list(sheet: Sheet, table: str, context: Context) -> list[Listing]:
    chosen = list_columns(sheet, table)
    keys = [chosen[column.name] for column in TABLES[table].columns[:1] if column.name in chosen]
    listing = listing_of(without_clutter(sheet, keys, context.findings), table, chosen)
    if table not in ("items", "inventory"):
        return [listing]
    listing = with_lead_time_units(listing)
    if "item" in listing:
        listing = listing.with_cells(item=pivoted(listing.cells("item"), is_likely="store" in listing))
    if (
        table == "items"
        and "store" in listing
        and "on_hand" in listing
        and _has_repeats(listing.cells("item"))
    ):
        listing = replace(listing, table="inventory")  # stock in several places adds up
    return with_facts(listing) if listing.table == "inventory" else [listing]


def list_columns(sheet: Sheet, table: str) -> Chosen:
    chosen = chosen_in(sheet, table)
    if table in ("items", "inventory") and "on_hand" not in chosen:
        if "quantity" in chosen and table == "inventory":
            chosen["on_hand"] = chosen.pop("quantity")
        elif "available" in chosen:
            chosen["on_hand"] = chosen.pop("available")
            chosen.pop("allocated", None)  # it is already taken off
    return chosen


def with_lead_time_units(listing: Listing) -> Listing:
    """A lead time whose unit has a column of its own."""
    if "time_unit" not in listing or "lead_time" not in listing:
        return listing.without("time_unit")
    times = listing.cells("lead_time")
    is_bare = times.matches(r"^[\d.,]+$") & listing.filled("time_unit")
    with_units = joined(times, " ", listing.cells("time_unit"))
    return listing.with_cells(lead_time=with_units.where(is_bare).or_else(times))


def joined(left: Cells, between: str, right: Cells) -> Cells:
    """Blank where either is."""
    parts = [pa.array(cells.series(), pa.large_string()) for cells in (left, right)]
    texts = pc.binary_join_element_wise(*parts, pa.scalar(between, pa.large_string())).dictionary_encode()
    return Cells(Pool.of_texts(texts.dictionary), texts.indices.fill_null(-1).to_numpy())


def pivoted(ids: Cells, is_likely: bool = False) -> Cells:
    """Filled down, if each id stands only on the first row of its group, as in a pivot table."""
    filled = ids.filled
    if filled.all() or not filled[0]:
        return ids
    groups = (filled[:-1] & ~filled[1:]).sum()
    repeats = (filled[1:] & (ids.keys[1:] == ids.keys[:-1])).any()
    return ids.filled_down() if not repeats and (groups > 1 or is_likely) else ids


def _has_repeats(cells: Cells) -> bool:
    return bool(len(cells.pool) < cells.filled.sum())
