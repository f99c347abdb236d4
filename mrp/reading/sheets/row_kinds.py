"""What a row of texts looks like: names of columns, periods, or figures."""

import re
from collections.abc import Callable, Sequence

from mrp.reading.naming.headings import Heading
from mrp.reading.naming.vocabulary import is_known
from mrp.reading.sheets.period_labels import period_run
from mrp.reading.values.dates import said_by

Row = list[str]
Stated = Callable[[str], str | None]  # our name for a header, where an option gives one

_FIGURE = re.compile(r"[-+$€£(]?[\d.,/: -]+[%)]?")


def names_in(texts: Sequence[str], stated: Stated) -> int:
    """How many different names of columns the row holds."""
    words = {text for text in texts if text and not _FIGURE.fullmatch(text)}
    return sum(is_known(Heading(0, text, stated(text))) for text in words)


def figures_in(texts: Row, periods: list[int]) -> int:
    return sum(bool(_FIGURE.fullmatch(text)) for at, text in enumerate(texts) if at not in periods)


def is_date(text: str) -> bool:
    said = said_by(text)
    return said is not None and said.form != "number"


def is_header(texts: Row, stated: Stated) -> bool:
    """Whether a row could only be a header: most of its cells are names of columns, or periods."""
    filled = [text for text in texts if text]
    if len(filled) < 2 or filled[0].endswith(":") or not names_in(filled[:3], stated):
        return False
    periods = period_run(texts, is_named=False)
    known = names_in(texts, stated) + len(periods)
    return known > 1 and known >= 0.6 * len(filled) and not figures_in(texts, periods)
