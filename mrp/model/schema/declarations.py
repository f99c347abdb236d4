"""What it takes to declare a table and its columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Self


class Kind(Enum):
    """What a column holds. The value is how the manual says it."""

    ITEM = "item id"
    NAME = "id"  # of a site, resource, supplier or order
    TEXT = "text"
    NUMBER = "number"
    SHARE = "fraction or percentage"
    DURATION = "duration"
    PERIOD = "period or date"
    CHOICE = "choice"


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    help: str
    required: bool = False
    default: float | str | None = None  # what a blank cell means
    least: float | None = None
    above: float | None = None
    most: float | None = None
    whole: bool = False
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # each with its other spellings
    aliases: tuple[str, ...] = ()

    @property
    def holds_text(self) -> bool:
        return self.kind in (Kind.ITEM, Kind.NAME, Kind.TEXT, Kind.CHOICE)

    @property
    def has_unit(self) -> bool:
        return self.kind in (Kind.DURATION, Kind.PERIOD)


@dataclass(frozen=True)
class Table:
    name: str
    help: str
    columns: tuple[Column, ...]
    aliases: tuple[str, ...] = ()
    internal: bool = False  # written by mrp into a saved plan, and read from nowhere else

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def extended(self, *columns: Column) -> Self:
        return replace(self, columns=self.columns + columns)
