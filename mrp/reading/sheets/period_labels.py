"""Headers that are periods: `Week 7`, `Mar 2027`, `Mar 2027 forecast`."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from mrp.model.schema.spellings import choices, columns
from mrp.model.units import is_countable
from mrp.reading.naming.names import Spellings
from mrp.reading.values.dates import Said, said_by


class Label(NamedTuple):
    period: str
    said: Said
    kind: str = ""  # of demand


@cache
def _kinds() -> Spellings:
    named = [(kind, (kind, *spellings)) for kind, spellings in choices.DEMAND_KINDS.items()]
    return Spellings([*named, ("schedule", ("quantity", *columns.DEMAND))])


def kind_named(text: str) -> str | None:
    """The kind of demand that a row's or a column's label names."""
    return _kinds().meaning(text)


@lru_cache(maxsize=20_000)
def label_of(text: str) -> Label | None:
    """
    >>> label_of("Forecast Mar 2027")[::2]
    ('Mar 2027', 'forecast')
    """
    if said := said_by(text):
        return Label(text, said)
    with_unit = re.fullmatch(r"(.+?) ?\((\w+)\)", text[:60])
    if with_unit and is_countable(with_unit[2]) is not None and (said := said_by(with_unit[1])):
        return Label(with_unit[1], said)
    for period, rest in halves_of(text):
        if (said := said_by(period)) and (kind := kind_named(rest)):
            return Label(period, said, kind)
    return None


def halves_of(text: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a header in two, either way round."""
    for gap in re.finditer(r"[\s_:(-]+", text[:60]):
        left, right = text[: gap.start()], text[gap.end() :].rstrip(")")
        yield from ((left, right), (right, left))


def period_run(texts: list[str], is_named: bool) -> list[int]:
    """Which cells of a row are periods. Bare numbers must rise: by one, unless the row `is_named`."""
    labels = {at: label for at, text in enumerate(texts) if text and (label := label_of(text))}
    bare = {at: label.said.day for at, label in labels.items() if _is_bare(label)}
    steps = [later - earlier for earlier, later in pairwise(bare.values())]
    turns = [step for step in steps if step != 1 and step not in (-11, -51, -52)]
    rises = bool(steps) and not turns if not is_named else all(step > 0 for step in turns)
    return [at for at in labels if at not in bare or (rises and 2 * len(bare) > len(labels))]


def _is_bare(label: Label) -> bool:
    return label.said.form == "number" and not label.kind and not label.period[0].isalpha()
