"""Listings to `Inputs`."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mrp.model.findings import Findings, nearest_names
from mrp.model.inputs import Inputs, Settings
from mrp.model.rows import Rows, unit_column
from mrp.model.schema import TABLES, Kind
from mrp.model.timeunits import date_of
from mrp.reading.listing import Listing
from mrp.reading.options import ReadOptions
from mrp.reading.tables.bom import combined_bom
from mrp.reading.tables.ids import respelled
from mrp.reading.tables.items import combined_items
from mrp.reading.tables.new_year import across_new_year
from mrp.reading.tables.quantities import in_stock_units, still_to_deliver
from mrp.reading.tables.settings import StatedSettings
from mrp.reading.tables.typing import required_columns, typed_rows, with_months
from mrp.reading.values.conventions import Conventions
from mrp.reading.values.periods import named_bucket

_NUMERIC = (Kind.NUMBER, Kind.SHARE, Kind.DURATION)


def assemble(
    listings: Sequence[Listing],
    options: ReadOptions,
    known: Inputs | None,
    findings: Findings,
    is_saved: bool = False,
) -> Inputs:
    today = datetime.date.today()
    general = Conventions(findings, today, options.decimal, options.date_order, is_saved=is_saved)
    by_file = _conventions(listings, general)
    complete = [listing for listing in listings if _has_its_columns(listing, options.patch, findings)]
    stated = StatedSettings(findings)
    for listing in complete:
        if listing.table == "settings" and "value" in listing:
            stated.add_table(listing, by_file[listing.sheet.place.file], options.settings)
    stated.add_options(options.settings, general)
    start = stated.values.get("start") or (known.settings.start if known else None)
    reference = date_of(start.value) if start and start.is_dated else today
    for conventions in by_file.values():
        conventions.reference_day = reference
    complete = across_new_year(complete, reference, bool(start and not start.is_dated), findings)
    rest = respelled([listing for listing in complete if listing.table != "settings"], known, findings)
    parts = defaultdict(list)
    for listing in rest:
        rows = _rows(listing, by_file[listing.sheet.place.file], options.patch, known)
        parts[listing.table].append((listing, rows))
    tables = {
        own.table: Rows(own.table) for own in listings if own.table != "settings" and not own.is_borrowed
    }
    tables |= _combined(parts, options.patch, known, is_saved, findings)
    settings = Settings(**{"named_bucket": _named_bucket(rest, findings), **stated.values})
    return Inputs(tables, settings, today, setting_places=stated.places)


def _combined(
    parts: Mapping[str, list[tuple[Listing, Rows]]],
    is_patch: bool,
    known: Inputs | None,
    is_saved: bool,
    findings: Findings,
) -> dict[str, Rows]:
    tables = {
        name: Rows.stack(name, [rows for _, rows in own]) for name, own in parts.items() if name != "items"
    }
    if "bom" in parts and not is_saved:
        tables["bom"] = combined_bom(parts["bom"], findings)
    if "items" in parts:
        items = combined_items(parts["items"], tables, None if is_patch else known)
        tables |= {} if items is None else {"items": items}
    units = Rows.stack(
        "items", [own["items"] for own in (tables, known.tables if known else {}) if "items" in own]
    )
    tables = {name: in_stock_units(still_to_deliver(rows), units, findings) for name, rows in tables.items()}
    return tables if is_saved or known else _without_the_only_site(tables)


def _without_the_only_site(tables: dict[str, Rows]) -> dict[str, Rows]:
    """An export of one plant names it on every row, though the planner's own tables do not."""
    with_sites = [name for name, rows in tables.items() if rows.given("site").any()]
    if not with_sites or not {"items", "mps", "inventory", "receipts"}.isdisjoint(with_sites):
        return tables
    sites = {site for name in with_sites for site in tables[name].series("site").unique()}
    return tables | {name: tables[name].without("site") for name in with_sites} if len(sites) == 1 else tables


def _rows(listing: Listing, conventions: Conventions, is_patch: bool, known: Inputs | None) -> Rows:
    rows = typed_rows(listing, conventions, is_patch)
    if listing.table not in ("mps", "history") or conventions.is_saved or "period" not in listing:
        return rows
    was_monthly = known and known[listing.table].says(unit_column("period"), "month").any()
    return with_months(rows, listing, least=1 if was_monthly else 3)


def _conventions(listings: Sequence[Listing], general: Conventions) -> dict[str, Conventions]:
    by_file: dict[str, Conventions] = {}
    for listing in listings:
        own = by_file.setdefault(listing.sheet.place.file, replace(general, grids=[], number_pools=[]))
        own.grids.append(listing.sheet.body)
        numeric = [column.name for column in TABLES[listing.table].columns if column.kind in _NUMERIC]
        own.number_pools += [listing[name].cells.pool for name in numeric if name in listing]
    return by_file


def _has_its_columns(listing: Listing, is_patch: bool, findings: Findings) -> bool:
    sheet = listing.sheet
    if not sheet.headings:
        return False  # an empty file is an empty table
    missing = [column for column in required_columns(listing, is_patch) if column.name not in listing]
    used = {field.heading.index for field in listing.fields.values()}
    spare = [heading.text for heading in sheet.headings if heading.text and heading.index not in used]
    for column in missing:
        theirs = [*nearest_names(column.name, spare, most=1), *spare, "Their name"][0]
        headers = ", ".join(heading.text for heading in sheet.headings[:12] if heading.text)
        message = f"The table {listing.table} needs a column {column.name}. Its header has: {headers}."
        remedy = f'Add the column, or say which it is, as in --column "{theirs}={column.name}".'
        findings.problem(message, remedy, replace(sheet.place, row=sheet.header_row))
    return not missing


def _named_bucket(listings: Sequence[Listing], findings: Findings) -> str | None:
    """Periods that are called days in one table and weeks in another cannot be the same periods."""
    timed = [listing for listing in listings if listing.table in ("mps", "receipts") and "period" in listing]
    named = {bucket: listing for listing in timed if (bucket := named_bucket(listing["period"]))}
    if len(named) > 1:
        (one, first), (other, second), *_ = named.items()
        message = f"Periods are numbered in {other}s here, but in {one}s in {first.sheet.place}."
        findings.problem(message, "Number both alike, or use dates.", second.sheet.place)
    return next((bucket for bucket in named if bucket != "quarter"), None)
