"""What the caller says about how to read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

IGNORE = "ignore"  # may stand for a column's or a table's name


@dataclass(frozen=True)
class ReadOptions:
    settings: Mapping[str, object] = field(default_factory=dict)  # raw values; they win over the table
    columns: Mapping[str, str] = field(default_factory=dict)  # their header, or `sheet:header` -> our column
    tables: Mapping[str, str] = field(default_factory=dict)  # their sheet or file -> our table
    decimal: str | None = None
    date_order: str | None = None
    patch: bool = False  # the rows change saved ones, so only their keys are needed
