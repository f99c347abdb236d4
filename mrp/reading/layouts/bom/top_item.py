"""The parent of rows that name none."""

import re
from dataclasses import replace

import numpy as np

from mrp.model.arrays import Flags
from mrp.reading.layouts.context import Context, id_key, ids_of
from mrp.reading.layouts.subject import labelled_titles, subject_of
from mrp.reading.listing import Listing
from mrp.reading.naming.table_names import is_nameless, tables_named_in
from mrp.reading.sheets.sheet import Sheet

_NAME_THE_TOP = "Put the top item in a first row of level 0, or name the sheet or the file after it."


def parts_list(listing: Listing, context: Context) -> Listing:
    """A list of parts belongs to the item that its sheet is about. That may head the list itself."""
    sheet, parts = listing.sheet, listing.cells("component")
    listed = ids_of(parts.distinct[1:])
    top = subject_of(sheet, context, listed) or _unknown_top(sheet, context)
    if top is None and "component" not in listing["component"].heading.words:  # else Parent is missing
        top = _only_unlisted(listing, context)
    if top is None:
        return listing
    is_part = np.array([id_key(text) != id_key(top) for text in parts.distinct], dtype=bool)
    parent = sheet.constant(top)
    listing = listing.with_fields(parent=parent.holding(parent.cells.where(parts.spread(is_part, True))))
    return replace(listing, layout=f"the parts of {top}")


def missing_top(listing: Listing, is_root: Flags, has_parts: Flags, context: Context) -> str | None:
    """The item above an indented BOM that has no level 0; None if its highest rows are top items."""
    sheet, parts = listing.sheet, listing.cells("component")
    listed, roots = ids_of(parts.distinct), ids_of(parts.take(is_root).distinct)
    named = subject_of(sheet, context, listed.keys() - roots.keys())
    if named and id_key(named) in roots:
        return None
    is_one_tree = is_root.sum() == 1 and bool(has_parts[is_root].all())
    is_scheduled = not roots.keys().isdisjoint(context.scheduled)
    has_quantities = (listing.filled("qty_per") | listing.filled("total_quantity"))[is_root].any()
    if not has_quantities:
        return None
    if named:
        return named
    if has_parts[is_root].all() and (is_scheduled or not context.scheduled):
        return None
    if not is_one_tree and not list(labelled_titles(sheet)) and (top := _only_unlisted(listing, context)):
        return top
    if is_one_tree or is_scheduled:
        return next((top for top in labelled_titles(sheet) if id_key(top) not in listed), None)
    if not (top := _unknown_top(sheet, context)):
        context.findings.problem("Nothing says which item this BOM is for.", _NAME_THE_TOP, sheet.place)
    return top


def _only_unlisted(listing: Listing, context: Context) -> str | None:
    explained = {*ids_of(listing.cells("component").distinct), *context.parents_so_far}
    items = [item for key, item in context.scheduled.items() if key not in explained]
    reason = "the only item of the schedule that has no BOM"
    return _assumed(items[0], reason, listing.sheet, context) if len(items) == 1 else None


def _unknown_top(sheet: Sheet, context: Context) -> str | None:
    """A top item that no other table mentions."""
    if labelled := next(labelled_titles(sheet), None):
        return labelled
    name = sheet.file_name if is_nameless(sheet.name) else sheet.name
    name = re.sub(r"^bom[ _-]+|[ _-]+bom$", "", name, flags=re.IGNORECASE)
    if is_nameless(name) or tables_named_in(name):
        return None
    return _assumed(name, "after the name of its sheet or file", sheet, context)


def _assumed(top: str, reason: str, sheet: Sheet, context: Context) -> str:
    message = f"This BOM names no top item, and is taken for that of {top}, {reason}."
    context.findings.warn(message, _NAME_THE_TOP, sheet.place, notable=True)
    return top
