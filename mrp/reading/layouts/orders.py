"""Lists of orders as other programs export them: with closed orders, and with what is left to deliver."""

from functools import cache

import numpy as np

from mrp.model.schema.spellings import choices
from mrp.model.wording import counted, listed
from mrp.reading.layouts.context import Context
from mrp.reading.listing import Listing
from mrp.reading.names import Spellings


def still_open(listing: Listing, context: Context) -> Listing:
    if "open_quantity" in listing:
        listing = listing.renamed("open_quantity", "quantity").without("received", "delivered")
    if "status" not in listing:
        return listing
    status = listing.cells("status")
    is_over = np.array([_ended().meaning(text) is not None for text in status.distinct], dtype=bool)
    closed = status.spread(is_over, False)
    if not closed.any():
        return listing
    if context.is_patch:  # the saved order must go
        nothing = listing.sheet.constant("0").cells.where(closed)
        quantity = listing["quantity"] if "quantity" in listing else listing["status"].holding(nothing)
        listing = listing.with_fields(quantity=quantity.holding(nothing.or_else(quantity.cells)))
        return listing.with_cells(status=status.where(~closed))
    words = listed([text for text, over in zip(status.distinct, is_over, strict=True) if over])
    message = f"Left out for their status ({words}): {counted(int(closed.sum()), 'row')}."
    place = listing["status"].place(int(closed.argmax()))
    context.findings.warn(message, "Change the status of any that still count.", place, notable=True)
    return listing.take(~closed)


@cache
def _ended() -> Spellings:
    return Spellings([("ended", choices.NOT_OPEN)])
