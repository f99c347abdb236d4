"""The level of each row of an indented BOM, however it is written, and the row's parent."""

import re

import numpy as np
import pyarrow.compute as pc

from mrp.model.arrays import Ints
from mrp.reading.cells import Cells
from mrp.reading.pool import Pool

NO_LEVEL, UNREAD = -1, -2
_MARKS = r"[\s.·•*+>|_│├└─—–-]"
_LEADING_MARKS = rf"^{_MARKS}*[\s.·•*+>|│├└─—–-]{_MARKS}*"
_NUMBERED = re.compile(rf"{_MARKS}*(?:level|lvl|nivel|l|n)? ?(\d{{1,3}})(?:[.,]0)?{_MARKS}*", re.IGNORECASE)
_OUTLINE = re.compile(r"\d+([.,-]\d+)*\.?")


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


def levels_by_indent(indents: Ints) -> Ints:
    return np.unique(indents, return_inverse=True)[1].astype(np.int64) + 1


def _level(text: str) -> int:
    if text in ("0.1", "0,1"):
        return 1
    if number := _NUMBERED.fullmatch(text):
        return int(number[1])
    return len(text.replace(" ", "")) if re.fullmatch(f"{_MARKS}+", text) else UNREAD


def _depth(outline: str) -> int:
    parts = re.split("[.,-]", outline)
    return len(parts) - (parts[0] == "0") if _OUTLINE.fullmatch(outline) else UNREAD


def unindented(ids: Cells, level: Ints) -> Cells:
    is_marked = ids.matches(_LEADING_MARKS)
    if (
        not is_marked.any()
        or not is_marked[(level > level.min() + 1) & ids.filled].all()
        or is_marked.sum() < 2
    ):
        return ids
    return Cells(Pool.of_texts(pc.replace_substring_regex(ids.pool.texts, _LEADING_MARKS, "")), ids.codes)
