"""Which header of a sheet stands for each of a table's columns."""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from mrp.model.schema import TABLES
from mrp.reading.grid import Grid
from mrp.reading.listing import Listing
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.homonyms import settle_homonyms
from mrp.reading.naming.preferences import settle_preferences
from mrp.reading.naming.vocabulary import Match, vocabulary_of
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.field import Field

Candidates = Mapping[str, list[Heading]]  # by our name, the likeliest first
Chosen = dict[str, Heading]

_ADD_UP = ("quantity", "on_hand", "allocated", "received", "forecast", "orders")


def candidates_in(sheet: Sheet, table: str) -> Candidates:
    """A fact that says whose it is stands under a name such as `parent.description`."""
    if table not in sheet.matches:
        found = _by_their_names(sheet, table)
        settle_homonyms(sheet, table, found)
        settle_preferences(sheet, found)
        sheet.matches[table] = {name: headings for name, headings in found.items() if headings}
    return sheet.matches[table]


def chosen_in(sheet: Sheet, table: str) -> Chosen:
    return {name: headings[0] for name, headings in candidates_in(sheet, table).items()}


def listing_of(sheet: Sheet, table: str, chosen: Chosen) -> Listing:
    fields = {name: _field(sheet, name, heading) for name, heading in chosen.items()}
    return Listing(table, sheet, fields or {"": sheet.constant("")})


def own_listing(grid: Grid, table: str) -> Listing:
    """A table that mrp wrote: its first row has our names, so nothing is guessed."""
    sheet, names = Sheet.plain(grid), grid.headers()
    declared = [column.name for column in TABLES[table].columns]
    added_by_hand = [own for own in sheet.headings if names[own.index] not in declared]
    chosen = {match.column: own for own in added_by_hand if (match := _match(table, own))}
    chosen |= {name: sheet.headings[names.index(name)] for name in declared if name in names}
    return listing_of(sheet, table, {name: own for name, own in chosen.items() if name in declared})


def _by_their_names(sheet: Sheet, table: str) -> defaultdict[str, list[Heading]]:
    ranked = []
    for heading in sheet.headings:
        if match := _match(table, heading):
            name = f"{match.owner}.{match.column}" if match.owner else match.column
            is_empty = not heading.stated and sheet.body.is_empty(heading.index)
            ranked.append((is_empty, match.rank, heading.index, name))
    found = defaultdict(list)
    for _, _, index, name in sorted(ranked):
        found[name].append(sheet.headings[index])
    return found


@lru_cache(maxsize=20_000)
def _match(table: str, heading: Heading) -> Match | None:
    return vocabulary_of(table).match(heading) if heading.text else None


def _field(sheet: Sheet, name: str, heading: Heading) -> Field:
    """A merged cell speaks for each of its rows, unless rows add up."""
    field, body = sheet.field(heading), sheet.body
    merges = [merge for merge in body.merges if merge.first_column == body.columns[heading.index]]
    if not merges or (name in _ADD_UP and "parent" not in candidates_in(sheet, "bom")):
        return field
    source = np.arange(body.height)
    for merge in (merge for merge in merges if merge.first_row > sheet.header_row):
        first, stop = np.searchsorted(body.rows, [merge.first_row, merge.last_row + 1])
        source[first:stop] = first
    return field.holding(field.cells.copied_from(source))
