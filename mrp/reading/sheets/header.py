"""Where the header of a grid stands, and what it says if it takes two rows."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from mrp.model.units import is_countable
from mrp.reading.cells import BLANK
from mrp.reading.grid import Grid
from mrp.reading.headings import Heading
from mrp.reading.names import words_of
from mrp.reading.sheets.period_labels import kind_named, label_of, period_run
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.dates import bucket_named, said_by
from mrp.reading.vocabulary import OWN_NAMES, is_known

_MOST_TITLE_ROWS = 40
_FIGURE = re.compile(r"[-+$€£(]?[\d.,/: -]+[%)]?")
_ASIDE = re.compile(r"[(\[]\D*[)\]]|[-%$€£]|usd|eur|mxn", re.IGNORECASE)
_YEAR = re.compile(r"(?:fy ?)?(20\d\d)", re.IGNORECASE)

Stated = Callable[[str], str | None]  # our name for a header, where an option gives one


def find_sheet(grid: Grid, stated: Stated) -> Sheet:
    """The header is the row that names the most columns and periods."""
    first = grid.row_texts(0)
    if OWN_NAMES.issuperset(first) and len(first) > 1 and (grid.height == 1 or grid.codes[1, 0] != BLANK):
        return _sheet(grid, 0, 1, first, stated)
    searched = min(grid.height, _MOST_TITLE_ROWS)
    is_plain = all(first) and grid.rows[searched - 1] - grid.rows[0] < searched and is_header(first, stated)
    rows = [grid.row_texts(row) for row in range(min(searched, 2) if is_plain else searched)]
    top = _likeliest_header(rows, stated)
    if top == grid.height - 1 or not names_in(rows[top], stated):
        if upturned := _with_last_row_first(grid, stated):
            return _sheet(upturned, 0, 1, upturned.row_texts(0), stated)
    for upper in (top - 1, top):
        if 0 <= upper < len(rows) - 1 and (texts := _broken_names(rows[upper], rows[upper + 1], stated)):
            return _sheet(grid, upper, upper + 2, texts, stated)
    texts, body = rows[top], top + 1
    if body < len(rows) and _is_second_row(texts, rows[body]):
        texts, body = _joined(texts, rows[body]), body + 1
    elif top and grid.rows[top] - grid.rows[top - 1] == 1:
        texts = _completed_from_above(rows[top - 1], texts)
    return _sheet(grid, top, body, texts, stated)


def names_in(texts: Sequence[str], stated: Stated) -> int:
    """How many different names of columns the row holds."""
    words = {text for text in texts if text and not _FIGURE.fullmatch(text)}
    return sum(is_known(Heading(0, text, stated(text))) for text in words)


def _sheet(grid: Grid, top: int, body: int, texts: list[str], stated: Stated) -> Sheet:
    titles = [[text for text in grid.row_texts(row) if text] for row in range(top)]
    rest = grid.take(slice(body, None))
    if top:  # a title may stand in a column of its own
        is_used = np.vstack([rest.filled, [bool(text) for text in texts]]).sum(axis=0) > 0
        rest, texts = (
            rest.take_columns(is_used),
            [text for text, used in zip(texts, is_used, strict=True) if used],
        )
    headings = [Heading(index, text, stated(text)) for index, text in enumerate(texts)]
    return Sheet(rest, headings, int(grid.rows[top]), titles, grid)


def _likeliest_header(rows: list[list[str]], stated: Stated) -> int:
    best, most = 0, (False, -1.0, 0)
    for row in range(len(rows)):
        merit = _merit(rows, row, stated, rival=best if most[1] >= 1 else None)
        if merit > most:
            best, most = row, merit
    return best


def _merit(rows: list[list[str]], row: int, stated: Stated, rival: int | None) -> tuple[bool, float, int]:
    texts = rows[row]
    filled, names = sum(map(bool, texts)), names_in(texts, stated)
    periods = _periods_over_figures(rows, row, stated, rival)
    figures = sum(bool(_FIGURE.fullmatch(text)) for at, text in enumerate(texts) if at not in periods)
    is_lone_number = len(periods) == 1 and (texts[periods[0]].isdigit() or filled == 1)
    score = max(names + len(periods) - figures - is_lone_number, names / 10)
    # Labels with their values, such as `Material, PUMP-40`, make a title. A header spans the rows under it.
    widest = max(sum(map(bool, other)) for other in rows[row : row + 8])
    return filled > 1 or widest == 1, score * min(1, 1.5 * filled / widest), (filled if not figures else 0)


def _periods_over_figures(rows: list[list[str]], row: int, stated: Stated, rival: int | None) -> list[int]:
    """A row of data may hold a few dates too, or quantities that happen to rise. `rival` is a header above."""
    texts = rows[row]
    cells = [text for text in texts if text]
    has_name, has_no_label = names_in(cells[:1], stated) > 0, label_of(cells[0]) is not None
    periods = period_run(texts, is_named=(has_name or has_no_label) and rival is None)
    if 2 * len(periods) < len(cells) - names_in(cells, stated):
        return []
    if rival is not None and any(texts[at].isdigit() for at in periods):
        return periods if has_name or (has_no_label and rival == row - 1) else []
    is_over_dates = row + 1 < len(rows) and _has_dates(rows[row + 1], periods)
    return [] if is_over_dates and not has_name and rival is not None else periods


def _with_last_row_first(grid: Grid, stated: Stated) -> Grid | None:
    """A drawing's parts list may grow upwards from its header."""
    last = grid.height - 1
    is_upturned = last > 0 and grid.rows[last] - grid.rows[last - 1] == 1 and grid.is_full(last - 1)
    return (
        grid.take(slice(None, None, -1)) if is_upturned and is_header(grid.row_texts(last), stated) else None
    )


def _broken_names(upper: list[str], lower: list[str], stated: Stated) -> list[str] | None:
    """`Lead` over `time`."""
    if (
        any(character.isdigit() for text in (*upper, *lower) for character in text)
        or sum(map(bool, upper)) < 2
    ):
        return None
    texts = [f"{over} {under}".strip() for over, under in zip(upper, lower, strict=True)]
    pairs = [text for text, over, under in zip(texts, upper, lower, strict=True) if over and under]
    is_better = names_in(texts, stated) > max(names_in(upper, stated), names_in(lower, stated))
    return texts if is_better and 2 * names_in(pairs, stated) > len(pairs) else None


def _has_dates(texts: list[str], columns: list[int]) -> bool:
    return any((said := said_by(texts[column])) and said.form != "number" for column in columns)


def _is_second_row(header: list[str], below: list[str]) -> bool:
    """Units under names, dates under week numbers, or Forecast and Orders under each period."""
    cells = [text for text in below if text]
    periods = period_run(below, is_named=True)
    dates = [at for at in periods if _has_dates(below, [at]) and not below[at].isdigit()]
    if len(dates) >= max(len(cells) - 1, 2) and not any(
        header[at] and is_known(Heading(0, header[at])) for at in dates[1:]
    ):
        return len(dates) == len(cells) or names_in(cells, lambda _: None) == 1
    under_first = next(under for over, under in zip(header, below, strict=True) if over)
    if under_first and not _ASIDE.fullmatch(under_first):
        return False
    return all(map(_is_unit, cells)) or (all(map(kind_named, cells)) and any(map(label_of, header)))


def _is_unit(text: str) -> bool:
    return bool(_ASIDE.fullmatch(text) or Heading(0, f"({text})").time_unit or is_countable(text) is not None)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    texts = []
    for over, spanning, under in zip(upper, _filled_right(upper), lower, strict=True):
        said = said_by(under)
        if said and said.form != "number":
            texts.append(_with_year(under, spanning) if said.year or not said_by(over) else over)
        elif kind_named(under) and not _is_unit(under):
            texts.append(f"{spanning} {under}")
        else:
            texts.append(f"{over} ({under.strip('()[]')})" if over and under else over or under)
    return texts


def _completed_from_above(upper: list[str], header: list[str]) -> list[str]:
    """Names that span both rows, a year over its months, `Week` over numbers, dates over week numbers."""
    texts = []
    is_dated = len(period_run(upper, is_named=True)) > 1
    for over, spanning, text in zip(upper, _filled_right(upper), header, strict=True):
        said, above = said_by(text), said_by(over)
        if not text and over and is_known(Heading(0, over)):
            text = over
        elif said and said.form == "number" and is_dated and above and above.form in ("day", "slashed"):
            text = over if above.year and all(upper[header.index(text) :][:2]) else text
        elif said:
            bucket = bucket_named(words_of(spanning)) if len(words_of(spanning)) < 3 else ""
            text = _with_year(f"{bucket} {text}" if bucket and text.isdigit() else text, spanning)
        elif kind_named(text) and is_dated and label_of(spanning):
            text = f"{spanning} {text}"
        texts.append(text)
    return texts


def _with_year(label: str, above: str) -> str:
    said, year = said_by(label), _YEAR.fullmatch(above)
    lacks_year = said and said.year is None and (said.form != "number" or said.bucket == "week")
    return f"{label} {year[1]}" if year and lacks_year and said_by(f"{label} {year[1]}") else label


def _filled_right(texts: list[str]) -> list[str]:
    filled: list[str] = []
    for text in texts:
        filled.append(text or (filled[-1] if filled else ""))
    return filled


def is_header(texts: list[str], stated: Stated) -> bool:
    """Whether a row could only be a header: nearly all of its cells are names of columns, or periods."""
    filled = [text for text in texts if text]
    if len(filled) < 2 or not names_in(filled[:3], stated):
        return False
    periods = period_run(texts, is_named=False)
    has_figures = any(_FIGURE.fullmatch(text) for at, text in enumerate(texts) if at not in periods)
    known = names_in(texts, stated) + len(periods)
    return known > 1 and not has_figures and known >= 0.6 * len(filled) and not filled[0].endswith(":")
