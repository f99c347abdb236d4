"""Lead times that take two columns: a number and its unit, or one for making and one for buying."""

import numpy as np

from mrp.model.schema import TABLES
from mrp.reading.cells import joined
from mrp.reading.layouts.context import Context, id_key
from mrp.reading.layouts.facts import facts_about
from mrp.reading.listing import Listing
from mrp.reading.naming.matching import candidates_in
from mrp.reading.values.words import parse_choices

_OF_MAKING = frozenset(
    (
        "manufacturing",
        "manufacture",
        "manuf",
        "mfg",
        "make",
        "build",
        "produccion",
        "production",
        "dzeit",
        "fabricacion",
    )
)


def with_lead_time_units(listing: Listing) -> Listing:
    if "time_unit" not in listing or "lead_time" not in listing:
        return listing.without("time_unit")
    times = listing.cells("lead_time")
    is_bare = times.matches(r"^[\d.,]+$") & listing.filled("time_unit")
    with_units = joined(times, " ", listing.cells("time_unit"))
    return listing.with_cells(lead_time=with_units.where(is_bare).or_else(times))


def with_making_times(listing: Listing, context: Context) -> list[Listing]:
    """The listing with the lead times of what is bought, and a second one with those of what is made."""
    headings = candidates_in(listing.sheet, "items").get("lead_time", [])
    making = [heading for heading in headings if _OF_MAKING.intersection(heading.words)]
    buying = [heading for heading in headings if heading not in making]
    if not making or not buying or "item" not in listing:
        return [listing]
    make, buy = listing.sheet.field(making[0]), listing.sheet.field(buying[0])
    items, types = listing.cells("item"), listing.cells("type")
    stated = types.spread(
        np.array(parse_choices(types.distinct, TABLES["items"].column("type"))[0], dtype=object), None
    )
    has_parts = items.spread(
        np.array([id_key(item) in context.parents for item in items.distinct], dtype=bool), False
    )
    is_made = (stated == "make") | ((stated != "buy") & has_parts)
    has_make, has_buy = (field.cells.matches("[1-9]") for field in (make, buy))
    is_made = np.where(has_make == has_buy, is_made, has_make & (is_made | ~has_buy))
    is_made |= (stated == "make") & make.cells.filled
    bought = listing.with_fields(lead_time=buy.holding(buy.cells.where(~is_made)))
    return [bought, *facts_about(listing, "item", {"lead_time": make.holding(make.cells.where(is_made))})]
