"""Lists of orders as other programs export them: with closed orders, and with what is left to deliver."""

from functools import cache

import numpy as np

from mrp.model.schema.spellings import choices
from mrp.model.wording import counted, listed
from mrp.reading.cells import Cells, last_row_with
from mrp.reading.layouts.context import Context
from mrp.reading.listing import Listing
from mrp.reading.naming.matching import candidates_in
from mrp.reading.naming.names import Spellings, words_of

_OF_RECEIPTS = frozenset(words_of("receipt receipts on incoming po transit recepción recepciones"))


def still_open(listing: Listing, context: Context) -> Listing:
    listing = _with_heads_filled_down(listing)
    if "open_quantity" in listing:
        listing = (
            listing.renamed("quantity", "ordered")
            .renamed("open_quantity", "quantity")
            .without("received", "delivered")
        )
    if "status" not in listing:
        return listing
    status = listing.cells("status")
    is_over = np.array(
        [_ended(listing.table).meaning(text) is not None for text in status.distinct], dtype=bool
    )
    closed = status.spread(is_over, False)
    if not closed.any():
        return listing
    if context.is_patch:  # the saved order must go
        nothing = Cells.repeating("0", len(listing)).where(closed)
        quantity = listing["quantity"] if "quantity" in listing else listing["status"].holding(nothing)
        listing = listing.with_fields(quantity=quantity.holding(nothing.or_else(quantity.cells)))
        return listing.with_cells(status=status.where(~closed))
    words = listed([text for text, over in zip(status.distinct, is_over, strict=True) if over])
    message = f"Left out for their status ({words}): {counted(int(closed.sum()), 'row')}."
    place = listing["status"].place(int(closed.argmax()))
    context.findings.warn(message, "Change the status of any that still count.", place, notable=True)
    return listing.take(~closed)


def receipts_beside(items: Listing) -> list[Listing]:
    """A list of items may give each one's open order and when it is due."""
    sheet = items.sheet
    spare = [own for own in sheet.headings if all(own != field.heading for field in items.fields.values())]
    if not spare or "item" not in items:
        return []
    found = candidates_in(sheet, "receipts")
    quantities = [own for own in found.get("quantity", []) if own in spare and _OF_RECEIPTS & set(own.words)]
    if not quantities or "period" not in found:
        return []
    fields = {name: items[name] for name in ("item", "site") if name in items}
    fields |= {"quantity": sheet.field(quantities[0]), "period": sheet.field(found["period"][0])}
    if len(items) != sheet.body.height:  # the layout has left rows out
        rows = np.searchsorted(sheet.body.rows, items.body_rows)
        fields |= {name: fields[name].take(rows) for name in ("quantity", "period")}
    receipts = Listing("receipts", sheet, fields)
    return [receipts.take(receipts.filled("quantity") & ~receipts.cells("quantity").matches("^[0.,-]+$"))]


def _with_heads_filled_down(listing: Listing) -> Listing:
    """An order's number and date may stand only on the first of its lines."""
    name = "order" if "order" in listing else "reference"
    if (
        name not in listing
        or "item" not in listing
        or listing[name].heading.index > listing["item"].heading.index
    ):
        return listing
    is_head = listing.filled(name)
    if is_head.all() or not is_head[0] or listing.filled("period")[~is_head].any():
        return listing
    heads = [own for own in (name, "period", "status", "site") if own in listing]
    heads = [own for own in heads if not listing.filled(own)[~is_head].any()]
    return listing.with_cells(
        **{own: listing.cells(own).copied_from(last_row_with(is_head)) for own in heads}
    )


@cache
def _ended(table: str) -> Spellings:
    return Spellings([("ended", choices.NOT_OPEN[table])])
