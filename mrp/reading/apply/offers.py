"""Rows that each give one supplier's terms for an item, as the table `item_suppliers`."""

from collections.abc import Container
from dataclasses import replace

import numpy as np
import pandas as pd

from mrp.model.schema import TABLES
from mrp.model.schema.buying import TERMS
from mrp.reading.apply.facts import are_made
from mrp.reading.apply.listing import Listing
from mrp.reading.apply.rows import first_rows_only, preference_ranks
from mrp.reading.cells import Cells


def with_priorities(listing: Listing) -> Listing:
    """Turn `preference`, which may be a mark such as yes or Primary, into the priority."""
    if "preference" not in listing:
        return listing
    ranks, marks = preference_ranks(listing.cells("preference")), listing["preference"]
    priorities = marks.holding(Cells.of(ranks.tolist()).where(np.isfinite(ranks)))
    return listing.without("preference").with_fields(priority=listing.fields.get("priority", priorities))


def offers_apart(listing: Listing, parents: Container[str]) -> list[Listing]:
    """Give an item list with one row for each item, and the terms of those that have several suppliers.

    `parents` holds the `id_key` of each item that has components.
    """
    keys = pd.DataFrame({name: listing.cells(name).keys for name in ("item", "site", "supplier")})
    suppliers = keys["supplier"].where(listing.filled("supplier")).groupby([keys["item"], keys["site"]])
    is_offer = (suppliers.transform("nunique") > 1).to_numpy() & listing.filled("supplier")
    is_offer &= ~are_made(listing, parents)
    kept = ("uom", "preference", *(column.name for column in TABLES["item_suppliers"].columns))
    fields = {name: field for name, field in listing.fields.items() if name in kept}
    offers = first_rows_only(replace(listing, table="item_suppliers", fields=fields).take(is_offer))
    # The item's values stand in for blank cells, and one supplier's minimum is not another's.
    general = (
        ("lead_time",) if "price_per" in listing or "currency" in listing else ("lead_time", "unit_cost")
    )
    own = {
        name: listing.cells(name).where(~is_offer)
        for name in TERMS
        if name in listing and name not in general
    }
    return [first_rows_only(listing.with_cells(**own)), with_priorities(offers)]
