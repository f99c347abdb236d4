"""Holidays and delivery days: those of the whole plant, and those of one site, supplier or resource."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrp.building.periods import days_covered, is_dated
from mrp.building.row_checks import refuse_conflicts, refuse_rows, warn_once
from mrp.model.arrays import Flags, Ints, Names, each_row, texts_of
from mrp.model.calendar import Calendar
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.options import option
from mrp.model.rows import Rows, common_keys
from mrp.model.schema import TABLES
from mrp.model.source_calendar import EVERY_DAY, DaysOff
from mrp.model.timeunits import WEEKDAYS

_YEAR = 366  # days


@dataclass(frozen=True, eq=False)
class Holidays:
    """The rows of `holidays`, without those whose days cannot be used."""

    rows: Rows
    first: Ints  # of each row, as a day number
    last: Ints

    @classmethod
    def of(cls, inputs: Inputs, findings: Findings) -> "Holidays":
        """Check the rows. In a plant that names no sites, a site's holiday is the plant's."""
        rows = inputs["holidays"]
        first, last = days_covered(rows, "date")
        last = np.where(rows.given("until"), days_covered(rows, "until")[1], last)
        undated = ~is_dated(rows, "date") | (rows.given("until") & ~is_dated(rows, "until"))
        bad = undated | (last < first) | (last - first > _YEAR)

        def message(row: int) -> str:
            days = " until ".join(filter(None, [rows.shown(row, "date"), rows.shown(row, "until")]))
            if not undated[row] and last[row] < first[row]:
                return f"{days} ends before it begins."
            return f"{days} is not a day, or a run of days within a year."

        refuse_rows(findings, rows, bad, "date", message, "Write the first and the last day off as dates.")
        defining = (inputs[table.name] for table in TABLES.values() if table.defines_items)
        if rows.given("site").any() and not any(table.given("site").any() for table in defining):
            warning = "No other table names a site, so the holidays of {} hold for the whole plant."
            warn_once(findings, rows, rows.given("site"), "site", warning, "Remove those that do not.")
            rows = rows.without("site")
        return cls(rows.take(~bad), first[~bad], last[~bad])

    def days(self, supplier: str = "", site: str = "", resource: str = "") -> tuple[int, ...]:
        """Return the days, in rising order, of the rows that name just this supplier, site and resource."""
        return self._by_name.get((supplier, site, resource), ())

    def warn_of_unknown(self, column: str, known: Iterable[str], findings: Findings) -> None:
        """Warn of the rows whose supplier, site or resource is not among the known ones."""
        unknown = self.rows.given(column) & ~self.rows.series(column).isin(known).to_numpy()
        message = f"The plan has no {column} {{}}, so its holidays are not used."
        warn_once(findings, self.rows, unknown, column, message, "Check the spelling.")

    @cached_property
    def _by_name(self) -> dict[tuple[str, str, str], tuple[int, ...]]:
        days: dict[tuple[str, str, str], set[int]] = {}
        names = (self.rows.texts(column) for column in ("supplier", "site", "resource"))
        for first, last, supplier, site, resource in each_row(self.first, self.last, *names):
            # A resource is out of use wherever it stands.
            owner = ("", "", resource) if resource else (supplier, site, "")
            days.setdefault(owner, set()).update(range(first, last + 1))
        return {owner: tuple(sorted(own)) for owner, own in days.items()}


def days_off_of_sources(
    inputs: Inputs, supplier: Names, site: Names, shipping_site: Names, calendar: Calendar, findings: Findings
) -> tuple[tuple[DaysOff, ...], Ints]:
    """Return `Plant.days_off`, and the position in it of each source, which is given by its three names."""
    delivery_days = _delivery_days(inputs["suppliers"], calendar, findings)
    positions = {DaysOff(): 0}
    if not calendar.is_dated or not (delivery_days or len(inputs["holidays"])):
        return tuple(positions), np.zeros(len(supplier), dtype=np.int64)
    holidays = Holidays.of(inputs, Findings())
    holidays.warn_of_unknown(
        "supplier", [*supplier.categories, *inputs["suppliers"].texts("supplier")], findings
    )
    holidays.warn_of_unknown("site", site.categories, findings)
    names = (supplier, site, shipping_site)
    case = common_keys([column.codes for column in names])[0]
    example = np.unique(case, return_index=True)[1]
    labels = (texts_of(column[example]) for column in names)
    found = []
    for vendor, here, there in each_row(*labels):
        closed = {*holidays.days(vendor), *holidays.days(vendor, here)} if vendor else ()
        days_off = DaysOff(
            site=holidays.days(site=here) if here else (),
            shipping_site=holidays.days(site=there) if there else (),
            supplier=tuple(sorted(closed)),
            delivery_days=delivery_days.get(vendor, EVERY_DAY),
        )
        found.append(positions.setdefault(days_off, len(positions)))
    return tuple(positions), np.array(found, dtype=np.int64)[case]


def _delivery_days(rows: Rows, calendar: Calendar, findings: Findings) -> dict[str, str]:
    """Return the suppliers that do not deliver on every working day, each with seven digits from Monday."""
    refuse_conflicts(rows, "delivery_days", findings)
    stated = rows.given("delivery_days")
    if not calendar.is_dated:
        message = "Delivery days are ignored, since periods are numbered."
        remedy = f"Give {option('start')} the date of period 1."
        warn_once(findings, rows, stated, "delivery_days", message, remedy)
        return {}
    worked = [day for day, digit in zip(WEEKDAYS, calendar.weekmask, strict=True) if digit == "1"]
    texts = rows.texts("delivery_days")
    shared = np.array([sum(day in text for day in worked) for text in texts], dtype=np.int64)

    def never(row: int) -> str:
        return f"{rows.shown(row, 'supplier')} delivers only on {texts[row]}, when the plant does not work."

    remedy = f"Add a day of {', '.join(worked)}, or change working_days."
    refuse_rows(findings, rows, stated & (shared == 0), "delivery_days", never, remedy)
    limited: Flags = (shared > 0) & (shared < len(worked))
    return {
        supplier: "".join("01"[day in text] for day in WEEKDAYS)
        for supplier, text in each_row(rows.texts("supplier")[limited], texts[limited])
    }
