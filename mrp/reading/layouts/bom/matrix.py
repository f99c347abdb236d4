"""A BOM with ids both down and across, and quantities where they meet."""

import numpy as np

from mrp.reading.layouts.bom.lines import as_lines
from mrp.reading.layouts.context import Context, id_key
from mrp.reading.layouts.down import id_headings
from mrp.reading.listing import Listing
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.matching import Chosen, listing_of
from mrp.reading.sheets.clutter import without_clutter
from mrp.reading.sheets.sheet import Sheet

_PARENT_WORDS = frozenset(("product", "producto", "model", "modelo", "finished", "end"))
_NO_LINE = r"^(0*[.,]?0*|[-–—]+)$"


def matrix_headings(sheet: Sheet, chosen: Chosen, context: Context) -> list[Heading]:
    """The ids across, if the sheet is a matrix."""
    if {"qty_per", "total_quantity", "level"} & set(chosen) or {"parent", "component"} <= set(chosen):
        return []
    across = id_headings(sheet, [*chosen.values(), _down(sheet, chosen)], context)
    is_named = any(context.is_id(heading.text) for heading in across)
    return across if is_named or len(across) > 1 else []


def matrix(sheet: Sheet, chosen: Chosen, across: list[Heading], context: Context) -> list[Listing]:
    down = _down(sheet, chosen)
    sheet = without_clutter(sheet, [down], context.findings)
    has_parents_down = _has_parents_down(sheet, down, across, chosen, context)
    down_end, across_end = ("parent", "component") if has_parents_down else ("component", "parent")
    beside = {
        name: own for name, own in chosen.items() if name not in ("parent", "component", "finished_good")
    }
    if has_parents_down:
        beside = {_of_parent(name): heading for name, heading in beside.items()}
    cells = np.repeat(np.arange(sheet.body.height), len(across))
    listing = listing_of(sheet, "bom", beside | {down_end: down}).take(cells)
    quantities = sheet.values_under(across)
    has_line = quantities.cells.filled & ~quantities.cells.matches(_NO_LINE)
    labels = sheet.labels_over(across, [heading.text for heading in across])
    ends = {across_end: labels.holding(labels.cells.where(has_line))}
    listing = listing.with_fields(qty_per=quantities.holding(quantities.cells.where(has_line)), **ends)
    is_kept = has_line | (np.diff(cells, prepend=-1) > 0)  # a row without a line may still hold facts
    return as_lines(listing.take(is_kept).laid_out_as(f"a matrix, with {down_end}s down"), context)


def _down(sheet: Sheet, chosen: Chosen) -> Heading:
    named = (chosen[name] for name in ("component", "parent", "finished_good") if name in chosen)
    return next(named, sheet.headings[0])


def _of_parent(name: str) -> str:
    return (
        f"parent.{name.removeprefix('component.')}" if name in ("uom", "lead_time") or "." in name else name
    )


def _has_parents_down(
    sheet: Sheet, down: Heading, across: list[Heading], chosen: Chosen, context: Context
) -> bool:
    """What is scheduled has components. Where that does not tell, the header does."""
    has_line = ~sheet.values_under(across).cells.matches(_NO_LINE).reshape(-1, len(across))
    has_line &= sheet.body.filled[:, [heading.index for heading in across]]
    down_ids = sheet.cells(down).take(has_line.sum(axis=1) > 0).distinct
    across_ids = [
        heading.text for heading, is_used in zip(across, has_line.sum(axis=0), strict=True) if is_used
    ]
    is_down, is_across = (
        any(id_key(text) in context.scheduled for text in ids) for ids in (down_ids, across_ids)
    )
    if "parent" in chosen or "finished_good" in chosen:
        return not (is_across and not is_down)
    if "component" in down.words or "componente" in down.words or is_down == is_across:
        return not _PARENT_WORDS.isdisjoint(down.words) and not is_across
    return is_down
