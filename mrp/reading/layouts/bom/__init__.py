"""Bills of materials, in each of their layouts."""

import pandas as pd

from mrp.model.arrays import Flags
from mrp.reading.layouts.across import periods_across
from mrp.reading.layouts.bom.columns import bom_columns, level_columns
from mrp.reading.layouts.bom.grouped import with_parent_column
from mrp.reading.layouts.bom.indented import indented
from mrp.reading.layouts.bom.levels import indents_of
from mrp.reading.layouts.bom.lines import as_lines
from mrp.reading.layouts.bom.matrix import matrix, matrix_headings
from mrp.reading.layouts.bom.pairs import component_pairs, components_across
from mrp.reading.layouts.bom.paths import path_steps, paths
from mrp.reading.layouts.bom.staggered import with_levels_from
from mrp.reading.layouts.bom.top_item import parts_list
from mrp.reading.layouts.context import Context
from mrp.reading.layouts.lead_times import with_lead_time_units
from mrp.reading.layouts.orders import receipts_beside
from mrp.reading.layouts.period_columns import periods_in_header
from mrp.reading.listing import Listing
from mrp.reading.naming.matching import Chosen, listing_of
from mrp.reading.sheets.clutter import without_clutter
from mrp.reading.sheets.sheet import Sheet


def lay_out_bom(sheet: Sheet, context: Context) -> list[Listing]:
    if steps := path_steps(sheet):
        return paths(sheet, steps, context)
    if pairs := component_pairs(sheet):
        return components_across(sheet, pairs, context)
    chosen, staggered = bom_columns(sheet), level_columns(sheet)
    if not staggered and (across := matrix_headings(sheet, chosen, context)):
        return matrix(sheet, chosen, across, context)
    keys = [chosen[name] for name in ("parent", "component", "level") if name in chosen]
    sheet = without_clutter(sheet, staggered or keys, context.findings)
    listing = with_lead_time_units(listing_of(sheet, "bom", chosen))
    if staggered:
        listing = with_levels_from(listing, staggered, context)
    if "component" not in listing:
        return [listing]
    if not len(listing):
        return [listing.with_constant("parent", "")]
    if "parent" in listing:
        listing = with_parent_column(listing, context)
    elif "level" in listing or indents_of(listing.cells("component")).any():
        listing = indented(listing, context)
    else:
        listing = parts_list(listing, context)
    orders = receipts_beside(listing.renamed("component", "item"))
    once = [own.take(~_repeats(own)) for own in orders]
    return [*as_lines(listing, context), *_schedule_beside(sheet, chosen, context), *once]


def _repeats(orders: Listing) -> Flags:
    """A part's open order stands on each of its lines."""
    keys = pd.DataFrame({name: orders.cells(name).keys for name in orders.fields})
    return keys.duplicated().to_numpy()


def _schedule_beside(sheet: Sheet, chosen: Chosen, context: Context) -> list[Listing]:
    """One sheet may hold the whole plant, with the demand across on the rows of the top items."""
    labels = periods_in_header(sheet, chosen)
    if len(labels) < 2 or "component" not in chosen or any(own.table == "mps" for own in context.listings):
        return []
    return periods_across(sheet, "mps", "quantity", {"item": chosen["component"]}, labels, context)[:1]
