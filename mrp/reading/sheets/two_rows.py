"""Headers that take two rows."""

import re

from mrp.model.units import is_countable
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.names import words_of
from mrp.reading.naming.vocabulary import is_known
from mrp.reading.sheets.period_labels import kind_named, label_of, period_run
from mrp.reading.sheets.row_kinds import Row, Stated, is_date, names_in
from mrp.reading.values.dates import bucket_named, said_by

_ASIDE = re.compile(r"[(\[]\D*[)\]]|[-%$€£]|usd|eur|mxn", re.IGNORECASE)
_YEAR = re.compile(r"(?:fy ?)?(20\d\d)", re.IGNORECASE)


def broken_names(upper: Row, lower: Row, stated: Stated) -> Row | None:
    """The names, if they are written as `Lead` over `time`."""
    if sum(map(bool, upper)) < 2 or re.search(r"\d", "".join(upper + lower)):
        return None
    texts = [f"{over} {under}".strip() for over, under in zip(upper, lower, strict=True)]
    pairs = [text for text, over, under in zip(texts, upper, lower, strict=True) if over and under]
    is_better = names_in(texts, stated) > max(names_in(upper, stated), names_in(lower, stated))
    return texts if is_better and 2 * names_in(pairs, stated) > len(pairs) else None


def is_second_row(header: Row, below: Row) -> bool:
    """Dates under week numbers, units under names, or Forecast and Orders under each period."""
    cells = [text for text in below if text]
    dates = [at for at, text in enumerate(below) if is_date(text) and not text.isdigit()]
    if len(dates) >= max(len(cells) - 1, 2) and not any(_is_name(header[at]) for at in dates[1:]):
        return len(dates) == len(cells) or any(map(_is_name, cells))
    under_first = next(under for over, under in zip(header, below, strict=True) if over)
    if under_first and not _ASIDE.fullmatch(under_first):
        return False
    return all(map(_is_unit, cells)) or (all(map(kind_named, cells)) and any(map(label_of, header)))


def with_second_row(header: Row, below: Row) -> Row:
    texts = []
    for over, spanning, under in zip(header, _filled_right(header), below, strict=True):
        said = said_by(under)
        if said and said.form != "number":
            texts.append(_with_year(under, spanning) if said.year or not said_by(over) else over)
        elif kind_named(under) and not _is_unit(under):
            texts.append(f"{spanning} {under}")
        else:
            has_unit = _is_name(over) and under not in ("", "-")
            texts.append(f"{over} ({under.strip('()[]')})" if has_unit else over or under.strip("-"))
    return texts


def completed_from_above(above: Row, header: Row) -> Row:
    """Names that span both rows, a year over its months, `Week` over numbers, dates over week numbers."""
    numbered = [at for at, text in enumerate(header) if said_by(text) and not is_date(text)]
    has_dates_above = len(numbered) > 1 and all(_is_whole_date(above[at]) for at in numbered)
    texts = []
    for at, (over, spanning, text) in enumerate(zip(above, _filled_right(above), header, strict=True)):
        if (not text and _is_name(over)) or (has_dates_above and at in numbered):
            texts.append(over)
        elif said_by(text):
            texts.append(_with_year(_with_bucket(text, spanning), spanning))
        elif kind_named(text) and spanning and (header.count(text) > 1 or _is_period_among(spanning, above)):
            texts.append(f"{spanning} {text}")
        else:
            texts.append(text)
    return texts


def _is_period_among(text: str, row: Row) -> bool:
    return label_of(text) is not None and len(period_run(row, is_named=True)) > 1


def _is_name(text: str) -> bool:
    return bool(text) and is_known(Heading(0, text))


def _is_unit(text: str) -> bool:
    return bool(_ASIDE.fullmatch(text) or Heading(0, f"({text})").time_unit or is_countable(text) is not None)


def _is_whole_date(text: str) -> bool:
    said = said_by(text)
    return said is not None and said.form in ("day", "slashed") and said.year is not None


def _with_bucket(label: str, above: str) -> str:
    words = words_of(above)
    bucket = bucket_named(words) if len(words) < 3 and label.isdigit() and not is_date(label) else ""
    return f"{bucket} {label}".strip()


def _with_year(label: str, above: str) -> str:
    said, year = said_by(label), _YEAR.fullmatch(above)
    lacks_year = said and said.year is None and (said.form != "number" or said.bucket == "week")
    return f"{label} {year[1]}" if year and lacks_year and said_by(f"{label} {year[1]}") else label


def _filled_right(texts: Row) -> Row:
    filled: Row = []
    for text in texts:
        filled.append(text or (filled[-1] if filled else ""))
    return filled
