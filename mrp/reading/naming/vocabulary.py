"""Which of a table's columns a header names."""

from collections.abc import Iterable
from functools import cache, cached_property
from typing import NamedTuple

from mrp.model.schema import TABLES, Column, Kind
from mrp.model.schema.spellings.phrases import PHRASES
from mrp.reading.naming import roles
from mrp.reading.naming.headings import Heading, Wording, wordings
from mrp.reading.naming.names import Spellings, Words, words_of

IGNORE = "ignore"  # may stand for a column's or a table's name
INPUT_TABLES = tuple(name for name, table in TABLES.items() if not table.internal)
OWN_NAMES = frozenset(column.name for table in TABLES.values() for column in table.columns)
WITH_ITEM_FACTS = ("bom", "mps", "inventory", "receipts")

_ID_WORDS = frozenset(("code", "number", "id", "ref", "reference", "codigo", "numero", "clave", "referencia"))
_NAME_WORDS = frozenset(("name", "nombre"))
_ITEM_WORDS = frozenset(
    ("item", "part", "material", "product", "sku", "article", "articulo", "producto", "pieza", "parte")
)
_COUNT_WORDS = frozenset(("quantity", "cantidad"))
_COUNTED = ("quantity", "on_hand", "allocated", "safety_stock", "lot_size", "min_lot", "max_lot", "multiple")
_OWNERS = {
    "parent": ("parent", "assembly", "padre"),
    "component": ("component", "child", "componente", "hijo", "ingredient", "insumo"),
}
_RATES = ("capacity", "holding_cost", "backlog_cost", "demand", "demand_sd", "production_rate", "quantity")
HOURS_IN = {"hours": 1.0, "minutes": 1 / 60, "seconds": 1 / 3600}
_LATE = 1000  # the rank of a name that yields to all others


class Match(NamedTuple):
    column: str
    rank: int
    owner: str | None = None  # `parent` or `component`, for a fact whose header says whose it is


class Vocabulary:
    """Where two columns share a name, the one that comes first has it."""

    def __init__(self, columns: Iterable[Column]) -> None:
        self.columns: dict[str, Column] = {}
        for column in columns:
            self.columns.setdefault(column.name, column)

    @cached_property
    def _spellings(self) -> Spellings:
        """Not needed, and so not built, for a file with our own headers."""
        own_names = [(name, (name,)) for name in self.columns]
        aliases = [(name, (name, *column.aliases)) for name, column in self.columns.items()]
        return Spellings(own_names + aliases)

    def match(self, heading: Heading) -> Match | None:
        stated = "date" if heading.stated == "period" and "date" in self.columns else heading.stated
        if stated in self.columns:  # if not, the option is meant for a sheet with the same header
            return Match(stated, -2)
        if stated == IGNORE:
            return None
        if heading.text in self.columns:
            return Match(heading.text, 0)
        for way in wordings(heading.text):
            if (
                match := self._find(way)
                or self._find_id(way.words)
                or self._find_owned(way)
                or self._find_phrase(way)
                or self._find_counted(way)
            ):
                return match
        return None

    def _find(self, way: Wording) -> Match | None:
        found = self._spellings.find(way.words)
        return self._with_unit(found, way.time_unit) if found else None

    def _find_phrase(self, way: Wording) -> Match | None:
        words = set(way.words)
        for name, (groups, allowed) in _phrases().items():
            if name in self.columns and words <= allowed and all(words & group for group in groups):
                return self._with_unit((name, _LATE), way.time_unit)
        return None

    def _find_counted(self, way: Wording) -> Match | None:
        """`Lot size qty` is `lot_size`."""
        rest = tuple(word for word in way.words if word not in _COUNT_WORDS)
        match = self._find(way._replace(words=rest)) if len(rest) > 1 else None
        return match._replace(rank=_LATE) if match and match.column in _COUNTED else None

    def _with_unit(self, found: tuple[str, int], unit: str | None) -> Match | None:
        """Nothing, if the header has a unit of time and the column cannot."""
        name = found[0]
        if name == "safety_stock" and unit:
            return Match("safety_time", _LATE)
        takes_unit = self.columns[name].has_unit or name.endswith("_hours") or name == "holding_rate"
        is_rate = name in _RATES and unit != "years"
        return Match(*found) if unit is None or takes_unit or is_rate else None

    def _find_id(self, words: Words) -> Match | None:
        """`Parent item no.` is `parent`. A code is preferred to a bare name, and that to a `name`."""
        for spare in (_ID_WORDS, _ID_WORDS | _ITEM_WORDS, _ID_WORDS | _ITEM_WORDS | _NAME_WORDS):
            found = self._spellings.find(tuple(word for word in words if word not in spare))
            if found and self.columns[found[0]].kind in (Kind.ITEM, Kind.NAME):
                is_name = bool(_NAME_WORDS.intersection(words))
                return Match(found[0], found[1] + _LATE if is_name else min(found[1] - 1, 0))
        return None

    def _find_owned(self, way: Wording) -> Match | None:
        """`Component lead time` is the `lead_time` of the component."""
        for owner, owner_words in _OWNERS.items():
            rest = tuple(word for word in way.words if word not in owner_words)
            match = self._find(way._replace(words=rest)) if rest != way.words else None
            if match and owner in self.columns and match.column in item_facts():
                return match._replace(owner=owner)
        return None


@cache
def _phrases() -> dict[str, tuple[list[set[str]], set[str]]]:
    """The groups of words that each phrase needs, and all that it may have."""
    found = {}
    for name, phrase in PHRASES.items():
        *groups, others = (
            {word for one in text.split() for word in words_of(one)}
            for text in (*phrase.needs, phrase.may_have)
        )
        found[name] = groups, others.union(*groups)
    return found


@cache
def item_facts() -> dict[str, Column]:
    """The columns of `items` that other tables' rows may carry too."""
    return {column.name: column for column in TABLES["items"].columns if column.name not in ("item", "site")}


@cache
def vocabulary_of(table: str) -> Vocabulary:
    columns = [*TABLES[table].columns, *roles.OF_TABLE.get(table, ())]
    if table == "bom":
        columns += [roles.TIME_UNIT, TABLES["items"].column("item")]
    if table in WITH_ITEM_FACTS:
        columns += [
            fact for name, fact in item_facts().items() if table != "mps" or name not in ("demand", "type")
        ]
    return Vocabulary(columns)


def is_known(heading: Heading) -> bool:
    """Whether any table has a column of this name."""
    return bool(heading.stated) or _every_column().match(heading) is not None


@cache
def _every_column() -> Vocabulary:
    declared = [column for table in INPUT_TABLES for column in TABLES[table].columns]
    merged: dict[str, Column] = {}
    for column in (*declared, *(role for some in roles.OF_TABLE.values() for role in some)):
        earlier = merged.get(column.name, column)
        aliases = tuple(dict.fromkeys(earlier.aliases + column.aliases))
        merged[column.name] = Column(column.name, earlier.kind, "", aliases=aliases)
    return Vocabulary(merged.values())


def column_names() -> list[str]:
    """What `--column` may name."""
    return sorted(OWN_NAMES | {role.name for some in roles.OF_TABLE.values() for role in some})
