"""A lot rule and its size in one cell, as textbooks and planners write them: `L4L`, `FOQ 200`, `Min 50`."""

import re

import numpy as np

from mrp.model.schema import TABLES
from mrp.reading.cells import Cells
from mrp.reading.listing import Listing
from mrp.reading.naming.names import Spellings
from mrp.reading.values.words import parse_choices

_WITH_NUMBER = re.compile(r"(\D*?)[\s=:(,-]*(\d[\d.,]*(?: ?[^\W\d][^\d)]*)?)\)?")
_LIMITS = Spellings(
    {
        "min_lot": ("min", "moq", "mínimo", "at least"),
        "multiple": ("multiple", "multiples", "mult", "múltiplo", "múltiplos"),
        "lot_size": ("", "q", "lot", "lot size", "lote"),
    }.items()
)
_PARAMETERS = {"fixed": "lot_size", "periods": "lot_periods"}


def with_lots_apart(listing: Listing) -> Listing:
    for name in ("lot_size", "lot_rule"):
        cells = listing.cells(name)
        if not cells.pool.matches(r"\pL" if name == "lot_size" else r"\d").any():
            continue
        parts = [_parts(text, name) for text in cells.distinct]
        field, listing = (
            listing[name],
            listing.with_cells(**{name: cells.where(np.zeros(len(cells), dtype=bool))}),
        )
        for column in {column for own in parts for column in own}:
            values = Cells.of([own.get(column, "") for own in parts]).copied_from(
                cells.codes.astype(np.int64)
            )
            own = listing.fields.get(column, field)
            listing = listing.with_fields(**{column: own.holding(listing.cells(column).or_else(values))})
    return listing


def _parts(text: str, column: str) -> dict[str, str]:
    if _rule(text) and not re.search(r"\d\)?$", text):
        return {"lot_rule": text}
    if not (match := _WITH_NUMBER.fullmatch(text)):
        return {column: text}
    word, number = match.groups()
    rule = _rule(re.sub(r"[\s,(]+[pqPQ]$", "", word))
    if rule in _PARAMETERS:
        return {"lot_rule": rule, _PARAMETERS[rule]: number}
    limit = _LIMITS.meaning(word) if word else "lot_size"
    return {limit: number} if limit else {column: text}


def _rule(text: str) -> str | None:
    return parse_choices([text], TABLES["items"].column("lot_rule"))[0][0] if text else None
