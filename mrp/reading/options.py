"""What the caller says about how to read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from mrp.model.findings import Findings, Place
from mrp.reading.values.conventions import DAY_FIRST, MONTH_FIRST

_DECIMALS = {".": ".", "point": ".", "dot": ".", "period": ".", ",": ",", "comma": ","}
_DATE_ORDERS = dict.fromkeys(("dmy", "day", "dayfirst", "day-first", "d/m/y"), DAY_FIRST)
_DATE_ORDERS |= dict.fromkeys(("mdy", "month", "monthfirst", "month-first", "m/d/y"), MONTH_FIRST)


@dataclass(frozen=True)
class ReadOptions:
    settings: Mapping[str, object] = field(default_factory=dict)  # raw values; they win over the table
    columns: Mapping[str, str] = field(default_factory=dict)  # their header, or `sheet:header` -> our column
    tables: Mapping[str, str] = field(default_factory=dict)  # their sheet or file -> our table
    decimal: str | None = None
    date_order: str | None = None
    patch: bool = False  # the rows change saved ones, so only their keys are needed

    def checked(self, findings: Findings) -> Self:
        """With the decimal mark and the date order in our spelling."""
        decimal = _choice(self.decimal, _DECIMALS, "--decimal", "point or comma", findings)
        order = _choice(self.date_order, _DATE_ORDERS, "--date-order", "dmy or mdy", findings)
        return replace(self, decimal=decimal, date_order=order)


def _choice(
    given: str | None, known: dict[str, str], option: str, hint: str, findings: Findings
) -> str | None:
    if given is None:
        return None
    found = known.get(str(given).strip().lower().replace("_", "-"))
    if found is None:
        findings.problem(f'"{given}" is not known.', f"Use {hint}.", Place(option), given)
    return found
