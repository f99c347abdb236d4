"""Names as they are compared: without letter case, accents, punctuation, word order or abbreviations."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_IN_FULL = {
    "quantity": "qty qnty qtty quant quan quantities",
    "number": "no nr num nbr nro",
    "description": "desc descr",
    "component": "comp",
    "assembly": "assy asm",
    "material": "mat matl",
    "minimum": "min",
    "maximum": "max",
    "required": "req reqd",
    "received": "rcvd recd",
    "delivery": "deliv delv",
    "planned": "pl plnd",
    "standard": "std",
    "level": "lvl lev lv",
    "inventory": "inv",
    "percent": "pct percentage porcentaje",
    "cantidad": "cant ctd cdad",
    "codigo": "cod",
    "part number": "pn partno partnum",
    "item number": "itemno",
    "finished good": "fg",
    "raw material": "rm",
    "on hand": "onhand",
    "lead time": "leadtime",
    "lot size": "lotsize",
    "available": "avail avl",
    "scheduled": "sched",
    "order": "ord",
}
_ABBREVIATIONS = {short: full.split() for full, shorts in _IN_FULL.items() for short in shorts.split()}
_FILLERS = frozenset(("of", "the", "in", "de", "del", "la", "el", "en"))
_SIGNS = str.maketrans({"#": " number ", "%": " percent "})
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_SIGN_WORDS = re.compile(r"\bp/n\b|\bn\.?[°º]|№")
_WORD = re.compile(r"[^\W\d_]+|\d+")

Words = tuple[str, ...]


def plain(text: str) -> str:
    """
    >>> plain("Código")
    'codigo'
    """
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=20_000)
def words_of(text: str) -> Words:
    """
    >>> words_of("PerAssemblyQty"), words_of("Nº de artículo")
    (('per', 'assembly', 'quantity'), ('number', 'articulo'))
    """
    text = _CAMEL_HUMP.sub(" ", text[:200]).lower()
    text = _SIGN_WORDS.sub(lambda sign: " pn " if "/" in sign[0] else " number ", text).translate(_SIGNS)
    found = [word for word in _WORD.findall(plain(text)) if word not in _FILLERS]
    return tuple(full for word in found for full in _ABBREVIATIONS.get(word, (word,)))


def keys_of(words: Words) -> tuple[str, str]:
    """The words run together, as they came and sorted: `leadtime` and `time, lead` both find `lead time`."""
    return "".join(words), " ".join(sorted(words))


class Spellings:
    """Finds what a name means, and how early in that meaning's list it stands."""

    def __init__(self, meanings: Iterable[tuple[str, Iterable[str]]]) -> None:
        self._found: dict[str, tuple[str, int]] = {}
        for meaning, spellings in meanings:
            for rank, spelling in enumerate(spellings):
                for key in keys_of(words_of(spelling)):
                    self._found.setdefault(key, (meaning, rank))

    def find(self, words: Words) -> tuple[str, int] | None:
        together, any_order = keys_of(words)
        return (self._found.get(together) or self._found.get(any_order)) if words else None

    def meaning(self, text: str) -> str | None:
        found = self.find(words_of(text))
        return found[0] if found else None
