"""What the name of a sheet or a file says about the table in it."""

import re
from functools import cache
from typing import NamedTuple

from mrp.model.schema import TABLES
from mrp.model.schema.spellings import tables
from mrp.reading.naming.names import Spellings, Words, words_of
from mrp.reading.naming.vocabulary import INPUT_TABLES


class Named(NamedTuple):
    table: str
    kind: str = ""  # of its rows, where they state none


ORDERS = "orders"  # the customers' or our own: only the headers can tell
NAMED = {name: Named(name) for name in INPUT_TABLES} | {
    "forecast": Named("mps", "forecast"),
    "customer_orders": Named("mps", "order"),
    "firm_orders": Named("receipts", "firm"),
}
_NAMELESS = re.compile(
    r"((sheet|hoja|tabelle|feuil|table|tabla|book|libro|data|datos|export|report|input|file) ?)*[\d ]*"
)
_STALE = frozenset(
    words_of("old copy backup bak archive previous prev obsolete anterior copia viejo antiguo respaldo")
)
_MOST_WORDS = 4  # of a table's name


@cache
def _spellings() -> Spellings:
    kinds = {
        "forecast": tables.FORECAST,
        "customer_orders": tables.CUSTOMER_ORDERS,
        "firm_orders": tables.FIRM_ORDERS,
    }
    own = [(name, (name, *TABLES[name].aliases)) for name in INPUT_TABLES]
    return Spellings([*kinds.items(), *own, (ORDERS, tables.ORDERS), ("", tables.NOTES)])


def table_named(text: str) -> str | None:
    """A key of NAMED, or ORDERS; empty for a sheet of notes."""
    return text if text in NAMED else _spellings().meaning(text)


def tables_named_in(text: str) -> list[str]:
    """The same for a name that has other words too, the longest first: `Open POs week 51`."""
    words: Words = words_of(text)[:12]
    if is_worked_out(text):
        return []
    found, taken = [], set[int]()
    for length in range(_MOST_WORDS, 0, -1):
        for start in range(len(words) - length + 1):
            span = range(start, start + length)
            if taken.isdisjoint(span) and (match := _spellings().find(words[start : start + length])):
                found.append(match[0])
                taken.update(span)
    # `Item forecast` is a forecast, and `Demand history` history.
    return sorted(
        filter(None, found), key=lambda name: {"history": 0, "mps": 2, "items": 3, ORDERS: 3}.get(name, 1)
    )


def is_worked_out(text: str) -> bool:
    return not set(words_of(" ".join(tables.RECORDS))).isdisjoint(words_of(text))


def is_nameless(text: str) -> bool:
    return bool(_NAMELESS.fullmatch(" ".join(words_of(text)))) and not re.fullmatch(r"[\d-]{3,}", text)


def is_stale(text: str) -> bool:
    """Whether it calls itself a copy or an old version."""
    return not _STALE.isdisjoint(words_of(text)) or bool(re.search(r" \(\d\)$", text))
