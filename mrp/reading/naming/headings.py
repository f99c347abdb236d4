"""A column's header: its name, and the unit that it may carry."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from mrp.model.schema.spellings.choices import TIME_UNITS
from mrp.model.units import conversion_factor, is_countable
from mrp.reading.naming.names import Spellings, Words, words_of

TIME_UNIT_NAMES = Spellings((unit, (unit, *spellings)) for unit, spellings in TIME_UNITS.items())
_OTHER_TIMES = Spellings(
    {
        "hours": ("h", "hr", "hrs", "hour", "hours", "hora", "horas"),
        "minutes": ("min", "mins", "minute", "minutes", "minutos"),
        "seconds": ("sec", "secs", "seconds", "seg", "segundos"),
        "years": ("year", "years", "yr", "yearly", "annual", "annum", "año", "años", "anual"),
        "weeks": ("weekly", "semanal"),
        "months": ("monthly", "mensual"),
        "days": ("daily", "diario", "diaria"),
    }.items()
)
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_OF_ORDER_LINES = re.compile(r"^(order[ _]lines?|líneas del? (pedido|la orden))/", re.IGNORECASE)
_OF_CONFIGURATION = re.compile(
    r"^.+/(?=(qty|cant)\.$)|^(default|predeterminado)/", re.IGNORECASE
)  # SolidWorks
_SCALE = re.compile(r"\b(x? ?1[,.]?000s?|'?000'?s?|k|thousands?|millions?|miles|millones|per 100)\b", re.I)
_MONEY = frozenset(
    ("usd", "eur", "gbp", "mxn", "cad", "aud", "inr", "chf", "cop", "ars", "clp", "pesos", "euros")
)
_COUNTS = frozenset(("units", "pcs", "ea", "unidades", "uds", "pzas"))
_MEASURES = frozenset(
    ("kg", "g", "lb", "lbs", "ml", "kilos", "gramos", "grams", "litres", "liters", "litros")
)


class Wording(NamedTuple):
    """One way to read a header: the words of the name, and the unit of time that was taken off it."""

    words: Words
    time_unit: str | None = None


@dataclass(frozen=True)
class Heading:
    index: int  # of the grid's column
    text: str
    stated: str | None = None  # our column, where an option names it

    @property
    def words(self) -> Words:
        return words_of(self.text)

    @property
    def is_percent(self) -> bool:
        return "percent" in self.words

    @property
    def is_scaled(self) -> bool:
        """Whether it says that the cells are in thousands or the like."""
        return any(_SCALE.search(aside) for aside in _BRACKETS.findall(self.text))

    @property
    def time_unit(self) -> str | None:
        return next((way.time_unit for way in wordings(self.text) if way.time_unit), None)

    @property
    def uom(self) -> str | None:
        """The weight, length or volume that it names: `Qty (kg)`."""
        units = [*_BRACKETS.findall(self.text), *(word for word in self.words if word in _MEASURES)]
        measures = (
            unit for unit in units if is_countable(unit) is False and not conversion_factor(unit, "h")
        )
        return next(measures, None)


@lru_cache(maxsize=20_000)
def wordings(text: str) -> tuple[Wording, ...]:
    """The header as it stands, then with less and less of what surrounds its name."""
    unprefixed = _OF_CONFIGURATION.sub("", _OF_ORDER_LINES.sub("", text))
    whole, outside = words_of(text), words_of(_BRACKETS.sub(" ", unprefixed))
    asides = (words_of(aside) for aside in _BRACKETS.findall(text))
    unit = next(filter(None, (_time_unit(aside) or _split_time_unit(aside)[1] for aside in asides)), None)
    bare = tuple(word for word in outside if word != "percent" and word not in _MONEY | _MEASURES)
    name, own_unit = _split_time_unit(bare)
    ways = [
        Wording(whole),
        Wording(outside, unit),
        Wording(bare, unit),
        Wording(tuple(word for word in bare if word not in _COUNTS), unit),
        Wording(name, own_unit or unit),
    ]
    return tuple(dict.fromkeys(ways))


def _time_unit(words: Words) -> str | None:
    found = TIME_UNIT_NAMES.find(words) or _OTHER_TIMES.find(words)
    return found[0] if found else None


def _split_time_unit(words: Words) -> tuple[Words, str | None]:
    """`lead time working days` as `lead time` and its unit."""
    for length in (2, 1):
        for name, unit in ((words[:-length], words[-length:]), (words[length:], words[:length])):
            if name and (found := _time_unit(unit)):
                return (name[:-1] if name[-1] in ("per", "por") else name), found
    return words, None
