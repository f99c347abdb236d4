"""A BOM with a column for each level."""

from dataclasses import replace

import numpy as np

from mrp.model.arrays import Ints
from mrp.reading.cells import Cells
from mrp.reading.layouts.bom.levels import rows_above
from mrp.reading.layouts.context import Context
from mrp.reading.listing import Listing
from mrp.reading.naming.headings import Heading
from mrp.reading.values.field import quoted


def with_levels_from(listing: Listing, headings: list[Heading], context: Context) -> Listing:
    """A row's level is that of its last filled column. They hold ids, or marks beside a column of ids."""
    sheet, width = listing.sheet, len(headings)
    block = sheet.values_under(headings)
    filled = block.cells.filled.reshape(-1, width)
    depth = np.where(filled.any(axis=1), width - 1 - filled[:, ::-1].argmax(axis=1), -1)
    own = np.arange(len(depth)) * width + np.maximum(depth, 0)
    last = block.take(own)
    first_level = 0 if "0" in headings[0].words else 1
    levels = Cells.of(list(range(first_level, width + first_level))).copied_from(depth)
    has_ids = "component" in listing and listing["component"].heading not in headings
    if has_ids and len(headings) > 1 and not headings[1].text and not last.cells.all_match(r"^\W*\w{0,2}$"):
        has_ids = False
    listing = listing.without("parent").with_fields(level=replace(last, cells=levels))
    listing = listing.laid_out_as("a column for each level")
    if has_ids:
        return listing
    listing = listing.with_fields(component=last)
    has_path = (depth > 0) & block.cells.filled[own - 1]
    if not has_path.any():
        return listing
    # Each row spells out its whole path, so the top item needs no row of its own.
    above = last.cells.copied_from(rows_above(depth))
    parent = block.take(np.maximum(own - 1, 0))
    listing = listing.with_fields(parent=parent.holding(parent.cells.where(has_path).or_else(above)))
    _check_quantities(listing, depth, context)
    tops = block.take(own - np.maximum(depth, 0))
    listing = listing.with_fields(finished_good=tops.holding(tops.cells.filled_down()))
    return listing.with_cells(level=Cells.of(list(range(width))).copied_from(depth))


def _check_quantities(listing: Listing, depth: Ints, context: Context) -> None:
    parents = listing.cells("parent").series()
    is_unlisted = (depth > 1) & (
        parents.notna() & ~parents.isin(listing.cells("component").distinct)
    ).to_numpy()
    for row in np.flatnonzero(is_unlisted & ~parents.duplicated().to_numpy())[:20].tolist():
        message = f"{quoted(parents[row])} has no row of its own, so its quantity is not known."
        context.findings.problem(
            message, "Add a row that ends with it.", listing["parent"].place(row), parents[row]
        )
