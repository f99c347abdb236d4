"""A BOM in which a row's parent is the nearest row above that is one level higher."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from mrp.model.arrays import Ints
from mrp.reading.cells import Cells, Pool
from mrp.reading.layouts.bom.top_item import missing_top
from mrp.reading.layouts.context import Context
from mrp.reading.listing import Listing
from mrp.reading.values.field import Fault, quoted
from mrp.reading.values.numbers import plain_numbers

NO_LEVEL, _UNREAD = -1, -2
_MARKS = r"[\s.·•*+>|_│├└─—–-]"
_LEADING_MARKS = rf"^{_MARKS}*[\s.·•*+>|│├└─—–-]{_MARKS}*"
_NUMBERED = re.compile(rf"{_MARKS}*(?:level|lvl|nivel|l|n)? ?(\d{{1,3}})(?:[.,]0)?{_MARKS}*", re.IGNORECASE)
_OUTLINE = re.compile(r"\d+([.,-]\d+)*\.?")
_NOT_A_LEVEL = Fault("is not a level", "Type a number (2), dots (..2) or an outline number (1.2).")


def indented(listing: Listing, context: Context) -> Listing:
    """Adds `parent`, which is blank in the rows of top items."""
    if "level" in listing:
        level, layout = levels_of(listing.cells("level"), is_outline="outline" in listing)
        _check_levels(listing, level, context)
    else:
        level, layout = _levels_by_indent(indents_of(listing.cells("component"))), "indented by its ids"
    listing = listing.with_cells(component=_unindented(listing.cells("component"), level))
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
    listing = _per_parent(listing, above)
    layout = layout if listing.layout == "a list" else listing.layout
    return replace(listing, copies=copies, are_copies_whole=True, layout=layout)


def levels_of(cells: Cells, is_outline: bool = False) -> tuple[Ints, str]:
    """Each row's level, and the name of the layout."""
    texts = cells.distinct
    # A spreadsheet turns SAP's `.1` into 0.1.
    is_dotted = all(text in ("0.1", "0,1", "0") or not _OUTLINE.fullmatch(text) for text in texts)
    outlines = [re.sub(r"([.,]0)?\.?$", "", text) for text in texts]
    is_outline |= not is_dotted and any(_OUTLINE.fullmatch(text) and not text.isdigit() for text in outlines)
    levels = [_depth(text) for text in outlines] if is_outline else [_level(text) for text in texts]
    layout = "indented by outline number" if is_outline else "indented by level"
    return cells.spread(np.array(levels, dtype=np.int64), NO_LEVEL), layout


def rows_above(level: Ints) -> Ints:
    """For each row, the row of its parent; -1 if the levels above it give none."""
    above, path = [], list[tuple[int, int]]()
    for row, own in enumerate(level.tolist()):
        while path and path[-1][1] >= own >= 0:
            path.pop()
        above.append(path[-1][0] if path and path[-1][1] == own - 1 else -1)
        if own >= 0:
            path.append((row, own))
    return np.array(above, dtype=np.int64)


def indents_of(ids: Cells) -> Ints:
    """How far each id is pushed in by spaces or dots; all 0 if that looks like stray spaces."""
    bare = pc.replace_substring_regex(ids.pool.texts, _LEADING_MARKS, "")
    marks = pc.subtract(pc.utf8_length(ids.pool.texts), pc.utf8_length(bare)).to_numpy()
    indents = ids.spread(ids.pool.indents + marks, 0).astype(np.int64)
    steps = indents[ids.filled] - indents[ids.filled][:1]
    is_stray = steps.max(initial=0) < 2 and (steps > 0).sum() < 2 and not marks.any()
    return np.zeros_like(indents) if is_stray or steps.min(initial=0) < 0 or not steps.any() else indents


def _levels_by_indent(indents: Ints) -> Ints:
    return np.unique(indents, return_inverse=True)[1].astype(np.int64) + 1


def _level(text: str) -> int:
    if text in ("0.1", "0,1"):
        return 1
    if number := _NUMBERED.fullmatch(text):
        return int(number[1])
    return len(text.replace(" ", "")) if re.fullmatch(f"{_MARKS}+", text) else _UNREAD


def _depth(outline: str) -> int:
    parts = re.split("[.,-]", outline)
    return len(parts) - (parts[0] == "0") if _OUTLINE.fullmatch(outline) else _UNREAD


def _unindented(ids: Cells, level: Ints) -> Cells:
    is_marked = ids.matches(_LEADING_MARKS)
    if (
        not is_marked.any()
        or not is_marked[(level > level.min() + 1) & ids.filled].all()
        or is_marked.sum() < 2
    ):
        return ids
    return Cells(Pool.of_texts(pc.replace_substring_regex(ids.pool.texts, _LEADING_MARKS, "")), ids.codes)


def _is_top_without_level(listing: Listing, level: Ints) -> np.ndarray:
    is_first = np.arange(len(level)) == 0
    return (
        np.asarray(level == NO_LEVEL) & listing.filled("component") & (is_first | ~listing.filled("qty_per"))
    )


def _check_levels(listing: Listing, level: Ints, context: Context) -> None:
    field = listing["level"]
    unread = np.unique(field.cells.codes[level == _UNREAD]).tolist()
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


def _refuse_orphans(listing: Listing, is_orphan: np.ndarray, context: Context) -> None:
    field = listing["level" if "level" in listing else "component"]
    for row in np.flatnonzero(is_orphan)[:20].tolist():
        part = quoted(listing.cells("component").text(row))
        message = f"{part} has no parent: no row above it is one level higher."
        remedy = "Correct its level, or put the rows back in the order of the explosion."
        context.findings.problem(message, remedy, field.place(row), field.cells.text(row))


def _top_of_roots(listing: Listing, is_root: np.ndarray, above: Ints, context: Context) -> Cells:
    if listing.filled("finished_good").any():
        tops = listing.cells("finished_good").filled_down()
        return tops.where((tops.series() != listing.cells("component").series()).to_numpy())
    has_parts = np.isin(np.arange(len(above)), above)
    return Cells.repeating(missing_top(listing, is_root, has_parts, context) or "", len(listing))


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
