"""The item that a whole sheet is about, from its title, its name or its file's."""

import re
from collections.abc import Container, Iterator

from mrp.reading.layouts.context import Context, id_key
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.vocabulary import vocabulary_of
from mrp.reading.sheets.sheet import Sheet

_LABELS = ("item", "parent", "finished_good")
_LABEL = r"(?:bom|bill of materials|parts(?: list)?|assembly|product|item|recipe|mps|lista de materiales)"
_AFTER_A_LABEL = re.compile(rf"{_LABEL}(?: for| of| de)?[\s:_–-]+(.+)", re.IGNORECASE)
_BEFORE_A_LABEL = re.compile(rf"(.+?)[\s_–-]+{_LABEL}", re.IGNORECASE)
_MOST_WORDS = 6  # of an id inside a longer text


def subject_of(sheet: Sheet, context: Context, excluded: Container[str] = ()) -> str | None:
    """An id that other sheets know too. `excluded` holds the `id_key`s that it cannot be."""
    titles = [text for row in sheet.titles for text in row]
    own_name = [] if sheet.is_block else [sheet.name]
    whole = [*labelled_titles(sheet), *own_name, *(text for text in titles if len(text) > 2)]
    names = [*titles, sheet.name, sheet.file_name]
    labelled = [
        match[1]
        for name in names
        if (match := _AFTER_A_LABEL.fullmatch(name) or _BEFORE_A_LABEL.fullmatch(name))
    ]
    alone = [sheet.file_name] if sheet.is_alone else []
    for text in (*whole, *labelled, *alone, *(part for name in names for part in _parts(name))):
        item = context.id_named(text)
        if item and id_key(item) not in excluded:
            return item
    return None


def labelled_titles(sheet: Sheet) -> Iterator[str]:
    """The values of titles such as `Assembly: PUMP-40`."""
    for above, row in zip([[], *sheet.titles], sheet.titles, strict=False):
        for cell, following in zip(row, [*row[1:], ""], strict=True):
            label, _, value = cell.partition(":")
            if _is_label(label) and (value.strip() or following) and not _is_label(following, any_name=True):
                yield value.strip() or following
        if len(above) == len(row) > 1 and _is_label(above[0]) and _is_label(above[1], any_name=True):
            yield row[0]


def _is_label(text: str, any_name: bool = False) -> bool:
    match = vocabulary_of("bom").match(Heading(0, text)) if text and ":" not in text else None
    return match is not None and (any_name or match.column in _LABELS)


def _parts(text: str) -> list[str]:
    """Its runs of words, the longest first. `C` in `Revision C` and `2027` are too slight to be ids."""
    words = list(re.finditer(r"[^\W_]+", text[:200]))
    runs = [
        text[first.start() : last.end()]
        for at, first in enumerate(words)
        for last in words[at : at + _MOST_WORDS]
    ]
    telling = [run for run in runs if len(run) > 2 and not re.fullmatch(r"20\d\d", run)]
    return [text, *sorted(telling, key=len, reverse=True)] if len(text) > 2 else []
