"""Facts about items that stand on the rows of another table."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mrp.model.schema import TABLES
from mrp.reading.layouts.lots import with_lots_apart
from mrp.reading.listing import Listing
from mrp.reading.naming.vocabulary import item_facts
from mrp.reading.values.field import Field

# An order's price and supplier are its own, and a price in the schedule is what the item sells for.
_NOT_OF_THE_ITEM = {
    "mps": {"unit_cost", "type", "supplier"},
    "receipts": set(item_facts()) - {"description", "uom"},
}


def with_facts(listing: Listing) -> list[Listing]:
    """The listing, and a listing of `items` if it has facts that its own table has no column for."""
    own = {column.name for column in TABLES[listing.table].columns}
    foreign = [name for name in listing.fields if name in item_facts() and name not in own]
    facts = {name: listing[name] for name in foreign if name not in _NOT_OF_THE_ITEM.get(listing.table, ())}

    spent = [name for name in foreign if name != "uom"]  # the quantity may have to be converted
    return [listing.without(*spent), *facts_about(listing, "item", facts)]


def facts_about(listing: Listing, owner: str, facts: Mapping[str, Field]) -> list[Listing]:
    if not facts or owner not in listing:
        return []
    site = {"site": listing["site"]} if "site" in listing else {}
    fields = {"item": listing[owner], **site, **facts}
    items = replace(listing, table="items", fields=fields, is_borrowed=True, copies=None)
    has_facts = np.any([field.cells.filled for field in facts.values()], axis=0)
    return [with_lots_apart(items.take(has_facts & items.filled("item")))]
