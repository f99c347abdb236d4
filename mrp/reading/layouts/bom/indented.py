"""A BOM in which a row's parent is the nearest row above that is one level higher."""

import re
from dataclasses import replace

import numpy as np

from mrp.model.arrays import Flags, Ints
from mrp.reading.cells import Cells
from mrp.reading.layouts.bom.levels import (
    NO_LEVEL,
    UNREAD,
    indents_of,
    levels_by_indent,
    levels_of,
    rows_above,
    unindented,
)
from mrp.reading.layouts.bom.top_item import missing_top
from mrp.reading.layouts.context import Context
from mrp.reading.listing import Listing
from mrp.reading.values.field import Fault, quoted
from mrp.reading.values.numbers import plain_numbers

_NOT_A_LEVEL = Fault("is not a level", "Type a number (2), dots (..2) or an outline number (1.2).")


def indented(listing: Listing, context: Context) -> Listing:
    """Adds `parent`, which is blank in the rows of top items."""
    if "level" in listing:
        level, layout = levels_of(listing.cells("level"), is_outline="outline" in listing)
        _check_levels(listing, level, context)
    else:
        level, layout = levels_by_indent(indents_of(listing.cells("component"))), "indented by its ids"
    listing = listing.with_cells(component=unindented(listing.cells("component"), level))
    level = np.where(_is_top_without_level(listing, level), 0, level)
    listing, level = listing.take(level >= 0), level[level >= 0]
    if "level" in listing and layout == "indented by outline number":
        listing, level = _in_outline_order(listing, level)
    above, component = rows_above(level), listing["component"]
    is_root = level == level.min(initial=np.iinfo(np.int64).max)
    _refuse_orphans(listing, (above < 0) & ~is_root, context)
    parent = component.cells.copied_from(above)
    copies = above
    if len(level) and level.min() > 0:
        top = _top_of_roots(listing, is_root, above, context)
        parent = parent.or_else(top.where(is_root))
    listing = listing.with_fields(parent=component.holding(parent))
    _warn_of_top_quantities(listing, context)
    listing = _per_parent(listing, above)
    layout = layout if listing.layout == "a list" else listing.layout
    return replace(listing, copies=copies, are_copies_whole=True, layout=layout)


def _is_top_without_level(listing: Listing, level: Ints) -> Flags:
    is_first: Flags = np.arange(len(level)) == 0
    has_no_level: Flags = (level == NO_LEVEL) & listing.filled("component")
    return has_no_level & (is_first | ~listing.filled("qty_per"))


def _check_levels(listing: Listing, level: Ints, context: Context) -> None:
    field = listing["level"]
    unread = np.unique(field.cells.codes[level == UNREAD]).tolist()
    field.report("level", dict.fromkeys(unread, _NOT_A_LEVEL), context.findings)
    is_missing = (level == NO_LEVEL) & listing.filled("component") & ~_is_top_without_level(listing, level)
    for row in np.flatnonzero(is_missing)[:20].tolist():
        context.findings.problem("level is empty.", "Fill it in, or delete the row.", field.place(row))


def _in_outline_order(listing: Listing, level: Ints) -> tuple[Listing, Ints]:
    """An outline number names its parent, so the rows may have been sorted by anything else."""
    texts = [re.sub(r"([.,]0)?\.?$", "", text) for text in listing.cells("level").series().fillna("0")]
    if len(set(texts)) < len(texts) or not np.isnan(listing.cells("level").pool.numbers).all():
        return listing, level  # several trees, or number cells in which 1.10 has become 1.1
    keys = [tuple(map(int, re.split("[.,-]", text))) for text in texts]
    known = set(keys)
    if any(len(key) > 1 and key[:-1] not in known for key in keys):
        return listing, level
    order = np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)
    return listing.take(order), level[order]


def _refuse_orphans(listing: Listing, is_orphan: Flags, context: Context) -> None:
    field = listing["level" if "level" in listing else "component"]
    for row in np.flatnonzero(is_orphan)[:20].tolist():
        part = quoted(listing.cells("component").text(row))
        message = f"{part} has no parent: no row above it is one level higher."
        remedy = "Correct its level, or put the rows back in the order of the explosion."
        context.findings.problem(message, remedy, field.place(row), field.cells.text(row))


def _top_of_roots(listing: Listing, is_root: Flags, above: Ints, context: Context) -> Cells:
    if listing.filled("finished_good").any():
        tops = listing.cells("finished_good").filled_down()
        return tops.where((tops.series() != listing.cells("component").series()).to_numpy())
    has_parts = np.isin(np.arange(len(above)), above)
    return Cells.repeating(missing_top(listing, is_root, has_parts, context) or "", len(listing))


def _warn_of_top_quantities(listing: Listing, context: Context) -> None:
    quantities = listing.cells("qty_per")
    is_odd = ~listing.filled("parent") & quantities.matches("[1-9]") & ~quantities.matches(r"^1([.,]0*)?\D*$")
    for row in np.flatnonzero(is_odd)[:1].tolist():
        top, quantity = listing.cells("component").text(row), quantities.text(row)
        message = f"The top item {top} has the quantity {quantity}, but the rows under it are read for one."
        remedy = f"If they are for {quantity}, add a column batch_size."
        context.findings.warn(message, remedy, listing["qty_per"].place(row), notable=True)


def _per_parent(listing: Listing, above: Ints) -> Listing:
    """From quantities for one finished good, if the sheet has no others."""
    if "total_quantity" not in listing:
        return listing
    totals = listing.cells("total_quantity")
    numbers = totals.spread(plain_numbers(totals.pool), np.nan)
    if (np.isnan(numbers) & totals.filled).any() or (numbers[above[above >= 0]] == 0).any():
        return listing
    of_parent = np.nan_to_num(np.where(above < 0, 1, numbers[above]), nan=1)
    return listing.with_cells(total_quantity=Cells.of((numbers / of_parent).tolist())).renamed(
        "total_quantity", "qty_per"
    )
