"""Rows that are no data: totals, notes, ruled lines and repeated headers."""

from collections.abc import Callable, Sequence

import numpy as np

from mrp.model.arrays import Flags, take_or
from mrp.model.findings import Findings
from mrp.model.wording import listed
from mrp.reading.cells import Cells
from mrp.reading.naming.headings import Heading
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.numbers import plain_numbers

_TOTAL_WORD = r"((grand|gran|sub)[ -]?)?(total(e?s)?|sum|suma|summe|gesamt)"
TOTAL = rf"^({_TOTAL_WORD}( general| units| qty| quantity| unidades)?|overall result) ?:?$"
_NAMED_TOTAL = rf"^{_TOTAL_WORD}[ :]| {_TOTAL_WORD}:?$"
_STARS = r"^\*+$"  # how SAP marks a sum
_RULED = r"^[-=_+|`~ ]{3,}$"
_REMARK = (
    r"^(\*|#\s|//|(notes?|notas?|source|fuente|page|página|printed|prepared|end of)\b.*[ :])|^\S+( \S+){4}"
)


def without_clutter(
    sheet: Sheet, keys: Sequence[Heading], findings: Findings, is_item: Callable[[str], bool] | None = None
) -> Sheet:
    """`keys` are the columns that say what a row is about. The first is the one that every row needs."""
    body = sheet.body
    if not body.height or not keys:
        return sheet
    filled = body.filled
    has_keys = filled[:, [key.index for key in keys]]
    first = Cells.picked(body.pool, body.codes[np.arange(body.height), filled.argmax(axis=1)])
    is_lone = (filled.sum(axis=1) == 1) & (body.width > 1)
    if not is_lone.any() and has_keys.all() and not _may_be_clutter(sheet, keys):
        return sheet
    is_ruled = _are_ruled(sheet, first) | _repeats_header(sheet, keys)
    is_total = _totals(sheet, keys, first, has_keys)
    is_note = is_lone & (first.matches(_REMARK) | _stand_apart(sheet, is_lone, first))
    is_note |= is_lone & ~has_keys.any(axis=1) & first.matches(r"\pL")
    if is_item:
        has_spaces = sheet.cells(keys[0]).matches(" ")
        is_note |= is_lone & has_spaces & ~has_spaces[~is_lone].any() & ~is_lone.all()  # a section's title
        rows = np.flatnonzero(is_total | is_note).tolist()
        rows = [row for row in rows if is_item(sheet.cells(keys[0]).text(row))]
        is_total[rows] = is_note[rows] = False
    for flags, what in ((is_total, "a total"), (is_note & ~is_total & ~is_ruled, "a note")):
        _warn(sheet, flags, first, what, findings)
    return sheet.take(~(is_ruled | is_total | is_note))


def _may_be_clutter(sheet: Sheet, keys: Sequence[Heading]) -> bool:
    suspect = f"{TOTAL}|{_NAMED_TOTAL}|{_STARS}|{_RULED}"
    return any(sheet.cells(key).pool.matches(suspect).any() for key in keys) or bool(
        _repeats_header(sheet, keys).any()
    )


def _are_ruled(sheet: Sheet, first: Cells) -> Flags:
    is_ruled = first.matches(_RULED)
    if is_ruled.any():  # a level may be written as dashes too
        has_words = np.append(sheet.body.pool.matches(r"[\pL\d]"), False)
        is_ruled[is_ruled] = ~has_words[sheet.body.codes[is_ruled]].any(axis=1)
    return is_ruled


def _repeats_header(sheet: Sheet, keys: Sequence[Heading]) -> Flags:
    repeats = sheet.cells(keys[0]).equal_to(keys[0].text)
    others = [heading for heading in sheet.headings if heading.text and heading != keys[0]]
    return repeats & sheet.cells(others[0]).equal_to(others[0].text) if others and repeats.any() else repeats


def _totals(sheet: Sheet, keys: Sequence[Heading], first: Cells, has_keys: Flags) -> Flags:
    """An item may be called Total 5W30, so a longer label needs more proof than a plain Total."""
    lacks_keys = ~has_keys.all(axis=1)
    is_total = (first.matches(TOTAL) & lacks_keys) | (first.matches(_STARS) & ~has_keys.any(axis=1))
    is_likely = first.matches(_NAMED_TOTAL)
    for key in keys:
        is_total |= sheet.cells(key).matches(TOTAL) & (lacks_keys | (len(keys) == 1))
        is_likely |= sheet.cells(key).matches(f"{TOTAL}|{_NAMED_TOTAL}")
    is_total |= is_likely & lacks_keys
    is_likely |= ~has_keys.any(axis=1)
    is_total |= sheet.cells(keys[0]).matches(_STARS) & (lacks_keys | (len(keys) == 1))
    return is_total | _add_up(sheet, is_likely & ~is_total, is_total)


def _add_up(sheet: Sheet, candidates: Flags, is_total: Flags) -> Flags:
    """Which candidates hold the sums of the rows since the last total, or of all rows above."""
    found = np.zeros_like(candidates)
    if not candidates.any():
        return found
    numbers = take_or(np.nan_to_num(plain_numbers(sheet.body.pool)), sheet.body.codes, 0)
    since, overall, start = np.zeros(sheet.body.width), np.zeros(sheet.body.width), 0
    for row in np.flatnonzero(candidates | is_total).tolist():
        run = numbers[start:row].sum(axis=0)
        since, overall, start = since + run, overall + run, row + 1
        stated = numbers[row] != 0
        adds_up = any(np.allclose(sums[stated], numbers[row, stated]) for sums in (since, overall))
        found[row] = adds_up and stated.any()
        if found[row] or is_total[row]:
            since = np.zeros_like(since)
        else:
            since, overall = since + numbers[row], overall + numbers[row]
    return found


def _stand_apart(sheet: Sheet, is_lone: Flags, first: Cells) -> Flags:
    """Words under the table, after an empty row."""
    is_last = np.logical_and.accumulate(is_lone[::-1])[::-1]
    after_gap = np.diff(sheet.body.rows, prepend=sheet.header_row) > 1
    return np.logical_or.accumulate(is_last & after_gap) & first.matches(r"[ :]")


def _warn(sheet: Sheet, flags: Flags, first: Cells, what: str, findings: Findings) -> None:
    rows = np.flatnonzero(flags)
    if len(rows):
        others = f" Likewise: {listed(sheet.body.rows[rows[1:]].tolist())}." if len(rows) > 1 else ""
        message = f'"{first.text(rows[0])[:60]}" is taken for {what}, and its row is left out.{others}'
        findings.warn(message, place=sheet.body.place(int(rows[0])))
