"""A quantity's unit, where it stands in the cell (`250 mm`) or the header (`Qty (kg)`)."""

import re

import numpy as np

from mrp.model.units import is_countable
from mrp.reading.cells import Cells
from mrp.reading.listing import Listing

_WITH_UNIT = re.compile(r"([-\d.,]*\d) ?([^\W\d]\w{0,11})\.?")


def with_uom_of(listing: Listing, name: str) -> Listing:
    if name not in listing:
        return listing
    field = listing[name]
    units = listing.cells("uom")
    if field.cells.pool.matches(r"^[-\d.,]+ ?\pL").any():
        parts = [_split(text) for text in field.cells.distinct]
        rows = field.cells.codes.astype(np.int64)
        numbers, own_units = (Cells.of(own).copied_from(rows) for own in zip(*parts, strict=True))
        listing, units = listing.with_cells(**{name: numbers}), own_units.or_else(units)
    if uom := field.heading.uom:
        units = units.or_else(Cells.repeating(uom, len(listing)))
    if not len(units.pool):
        return listing
    return listing.with_fields(uom=listing.fields.get("uom", field).holding(units))


def _split(text: str) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(text)
    return (match[1], match[2]) if match and is_countable(match[2]) is False else (text, "")
