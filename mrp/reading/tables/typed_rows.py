"""A listing as typed rows that remember their cells."""

from typing import Any

import numpy as np
import pandas as pd

from mrp.model.rows import COLUMN, ORIGIN, ROW, Origin, Rows
from mrp.model.schema import TABLES, Column, Kind
from mrp.reading.listing import Listing
from mrp.reading.tables.required import complete_rows
from mrp.reading.values.conventions import Conventions
from mrp.reading.values.typed import typed

# Columns that later steps of reading use up.
COPY, UOM, DELIVERED = "_copy", "_uom", "_delivered"
_EXTRAS = {"uom": Column(UOM, Kind.TEXT, ""), "delivered": Column(DELIVERED, Kind.NUMBER, "")}


def typed_rows(listing: Listing, conventions: Conventions, is_patch: bool) -> Rows:
    """Each cell at fault is reported, and so is each row that lacks what the table needs."""
    declared = {column.name: column for column in TABLES[listing.table].columns if column.name in listing}
    if not declared:
        return Rows(listing.table)
    listing = listing.take(np.any([listing.filled(name) for name in declared], axis=0))
    declared |= {name: extra for name, extra in _EXTRAS.items() if name in listing and name not in declared}
    results = {name: typed(listing[name], column, conventions) for name, column in declared.items()}
    columns = {name: values for result in results.values() for name, values in result.columns.items()}
    rows = Rows(listing.table, pd.DataFrame(columns | _origin(listing, declared), copy=False))
    faulty = {name: result.is_faulty for name, result in results.items()}
    return complete_rows(rows, listing, faulty, is_patch, conventions.findings)


def _origin(listing: Listing, declared: dict[str, Column]) -> dict[str, Any]:
    fixed, moving = {}, {}
    for name, column in declared.items() if len(listing) else ():
        positions = listing[name].columns
        if (positions != positions[0]).any():
            moving = {COLUMN: positions}
        elif positions[0] >= 0:
            fixed[column.name] = int(positions[0])
    origin = Origin(listing.sheet.place.file, listing.sheet.place.sheet, fixed)
    copies = {} if listing.copies is None else {COPY: listing.copies}
    return {ORIGIN: np.full(len(listing), origin, dtype=object), ROW: listing.body_rows, **moving, **copies}
