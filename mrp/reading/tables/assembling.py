"""Listings to `Inputs`."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from mrp.model.findings import Findings
from mrp.model.inputs import Inputs, Settings
from mrp.model.rows import Rows
from mrp.model.schema import TABLES, Kind
from mrp.model.timeunits import date_of
from mrp.reading.listing import Listing
from mrp.reading.options import ReadOptions
from mrp.reading.tables.bom import combined_bom
from mrp.reading.tables.buckets import bucket_of_numbered_periods, with_months
from mrp.reading.tables.ids import respelled
from mrp.reading.tables.items import combined_items
from mrp.reading.tables.new_year import across_new_year
from mrp.reading.tables.quantities import in_stock_units, still_to_deliver
from mrp.reading.tables.required import has_required_columns
from mrp.reading.tables.settings import StatedSettings
from mrp.reading.tables.typed_rows import typed_rows
from mrp.reading.values.conventions import Conventions

Parts = Mapping[str, list[tuple[Listing, Rows]]]  # by table
ByFile = Mapping[str, Conventions]

_NUMERIC = (Kind.NUMBER, Kind.SHARE, Kind.DURATION)
_DEFINE_SITES = ("items", "mps", "inventory", "receipts")


@dataclass(frozen=True)
class Assembler:
    options: ReadOptions
    findings: Findings
    known: Inputs | None = None
    is_saved: bool = False  # mrp wrote the listings, so they need no guesses

    def inputs(self, listings: Sequence[Listing]) -> Inputs:
        today, findings = datetime.date.today(), self.findings
        by_file = self._conventions(listings, today)
        complete = [own for own in listings if has_required_columns(own, self.options.patch, findings)]
        stated = self._settings([own for own in complete if own.table == "settings"], by_file)
        start = stated.values.get("start") or (self.known.settings.start if self.known else None)
        reference = date_of(start.value) if start and start.is_dated else today
        for conventions in by_file.values():
            conventions.reference_day = reference
        rest = [own for own in complete if own.table != "settings"]
        rest = across_new_year(rest, reference, bool(start and not start.is_dated), findings)
        # A table that could not be read was still given, so that it is not also reported as missing.
        given = {own.table for own in listings if not own.is_borrowed} - {"settings"}
        tables = {name: Rows(name) for name in sorted(given)} | self._combined(self._parts(rest, by_file))
        settings = {"named_bucket": bucket_of_numbered_periods(rest, findings), **stated.values}
        return Inputs(tables, Settings(**settings), today, setting_places=stated.places)

    def _conventions(self, listings: Sequence[Listing], today: datetime.date) -> ByFile:
        """Those of the options stand under the empty name."""
        options = self.options
        general = Conventions(
            self.findings, today, options.decimal, options.date_order, is_saved=self.is_saved
        )
        by_file = {"": general}
        for listing in listings:
            own = by_file.setdefault(listing.sheet.place.file, replace(general, grids=[], number_pools=[]))
            own.grids.append(listing.sheet.body)
            numeric = [column.name for column in TABLES[listing.table].columns if column.kind in _NUMERIC]
            own.number_pools += [listing[name].cells.pool for name in numeric if name in listing]
        return by_file

    def _settings(self, listings: Sequence[Listing], by_file: ByFile) -> StatedSettings:
        stated = StatedSettings(self.findings)
        for listing in listings:
            stated.add_table(listing, by_file[listing.sheet.place.file], self.options.settings)
        stated.add_options(self.options.settings, by_file[""])
        return stated

    def _parts(self, listings: Sequence[Listing], by_file: ByFile) -> Parts:
        parts = defaultdict(list)
        for listing in respelled(listings, self.known, self.findings):
            rows = typed_rows(listing, by_file[listing.sheet.place.file], self.options.patch)
            parts[listing.table].append(
                (listing, rows if self.is_saved else with_months(rows, listing, self.known))
            )
        return parts

    def _combined(self, parts: Parts) -> dict[str, Rows]:
        stacked = (name for name in parts if self.is_saved or name not in ("bom", "items"))
        tables = {name: Rows.stack(name, [rows for _, rows in parts[name]]) for name in stacked}
        if self.is_saved:
            return tables
        if "bom" in parts:
            tables["bom"] = combined_bom(parts["bom"], self.findings)
        saved = None if self.options.patch else self.known
        if "items" in parts and (items := combined_items(parts["items"], tables, saved)) is not None:
            tables["items"] = items
        lists = [own["items"] for own in (tables, self.known.tables if self.known else {}) if "items" in own]
        units = Rows.stack("items", lists)
        tables = {
            name: in_stock_units(still_to_deliver(rows), units, self.findings)
            for name, rows in tables.items()
        }
        return tables if self.known else _without_the_only_site(tables)


def _without_the_only_site(tables: dict[str, Rows]) -> dict[str, Rows]:
    """An export of one plant names it on every row, though the planner's own tables do not."""
    with_sites = [name for name, rows in tables.items() if rows.given("site").any()]
    if not with_sites or any(name in _DEFINE_SITES for name in with_sites):
        return tables
    sites = {site for name in with_sites for site in tables[name].series("site").unique()}
    return tables | {name: tables[name].without("site") for name in with_sites} if len(sites) == 1 else tables
