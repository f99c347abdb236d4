"""A BOM with a row for each path from the top: `Product, Sub-assembly, Qty, Component, Qty`."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from mrp.model.arrays import Flags, Ints
from mrp.reading.cells import Cells, last_row_with
from mrp.reading.layouts.bom.columns import NAMES_A_LEVEL
from mrp.reading.layouts.bom.lines import as_lines
from mrp.reading.layouts.bom.pairs import Pairs, meaning_of
from mrp.reading.layouts.context import Context
from mrp.reading.listing import Listing
from mrp.reading.naming.headings import Heading
from mrp.reading.pool import BLANK, Codes
from mrp.reading.sheets.clutter import without_clutter
from mrp.reading.sheets.sheet import Sheet


def path_steps(sheet: Sheet) -> Pairs:
    """Each level below the first column, with its quantity. Only a sub-assembly or a level is in between."""
    steps = [
        (left, right)
        for left, right in pairwise(sheet.headings[1:])
        if _is_level(left) and meaning_of(right) in ("quantity", "qty_per")
    ]
    are_between = all(_is_numbered(own) or own.words[0].startswith("sub") for own, _ in steps[:-1])
    return steps if len(steps) > 1 and are_between and _is_level(sheet.headings[0]) else []


def paths(sheet: Sheet, steps: Pairs, context: Context) -> list[Listing]:
    ids = [sheet.headings[0], *(own for own, _ in steps)]
    sheet = without_clutter(sheet, ids, context.findings)
    codes = _with_ancestors(sheet.body.codes[:, [own.index for own in ids]])
    path = np.column_stack([_path_numbers(codes[:, : level + 1]) for level in range(len(ids))])
    # A part may pass over a level, so its parent is the nearest id to its left.
    parent_level = np.maximum.accumulate(np.where(codes[:, :-1] != BLANK, np.arange(len(steps)), 0), axis=1)
    parents = Cells.picked(sheet.body.pool, np.take_along_axis(codes, parent_level, axis=1).ravel())
    fields = {
        "parent": sheet.values_under(ids[:-1]).holding(parents),
        "component": sheet.values_under(ids[1:]).holding(Cells.picked(sheet.body.pool, codes[:, 1:].ravel())),
        "qty_per": sheet.values_under([quantity for _, quantity in steps]),
    }
    copies = (np.take_along_axis(path, parent_level, axis=1) * len(ids) + parent_level).ravel()
    listing = Listing("bom", sheet, fields, "a row for each path", copies=copies, are_copies_whole=True)
    return as_lines(listing.take(_are_lines(codes, path).ravel()), context)


def _are_lines(codes: Codes, path: Ints) -> Flags:
    """The rows of a sub-assembly's parts each repeat its own line."""
    is_filled = codes[:, 1:] != BLANK
    is_last = is_filled.cumsum(axis=1) == is_filled.sum(axis=1, keepdims=True)
    is_repeat = np.column_stack([pd.Series(numbers).duplicated() for numbers in path.T[1:]])
    return np.asarray(is_filled & (is_last | ~is_repeat))


def _with_ancestors(codes: Codes) -> Codes:
    """Blanks before a row's first id stand for the ids of the row above."""
    codes = codes.copy()
    is_blank_so_far = np.logical_and.accumulate(codes == BLANK, axis=1)
    for level in range(codes.shape[1] - 1):
        source = last_row_with(~is_blank_so_far[:, level])
        codes[:, level] = codes[np.maximum(source, 0), level]
    return codes


def _path_numbers(codes: Codes) -> Ints:
    return np.unique(codes, axis=0, return_inverse=True)[1].ravel()


def _is_numbered(heading: Heading) -> bool:
    return bool(re.fullmatch(r"(level|nivel) \d+", " ".join(heading.words)))


def _is_level(heading: Heading) -> bool:
    words = "".join(heading.words[:2]), *heading.words
    is_id = meaning_of(heading) in ("item", "parent", "component", "finished_good")
    return _is_numbered(heading) or is_id or (len(words) < 4 and not NAMES_A_LEVEL.isdisjoint(words))
