"""Which header of a sheet stands for each of a table's columns."""

from collections import defaultdict
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache

import numpy as np

from mrp.model.schema import TABLES, Column, Kind
from mrp.reading.cells import Cells
from mrp.reading.grid import Grid
from mrp.reading.headings import Heading
from mrp.reading.listing import Listing
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.field import Field
from mrp.reading.values.numbers import plain_numbers
from mrp.reading.values.words import parse_choices
from mrp.reading.vocabulary import vocabulary_of

Candidates = Mapping[str, list[Heading]]  # by our name, the likeliest first
Chosen = dict[str, Heading]

_ADDS_UP = ("quantity", "on_hand", "allocated", "received", "forecast", "orders")
_POSITION = r"^\d{1,5}([.,]\d{1,4})*\.?$"
_NO_FIGURE = r"^(y|n|yes|no|s[ií]|x|true|false|\d{4}-\d\d-\d\d.*|\d\d?/\d\d?/\d+)$"
_POSITION_WORDS = frozenset(("item", "number", "id", "articulo", "elemento"))


def candidates_in(sheet: Sheet, table: str) -> Candidates:
    """A fact that says whose it is stands under a name such as `parent.description`."""
    if table not in sheet.matches:
        sheet.matches[table] = _candidates_in(sheet, table)
    return sheet.matches[table]


def _candidates_in(sheet: Sheet, table: str) -> Candidates:
    ranked = defaultdict(list)
    for heading in sheet.headings:
        if match := _match(table, heading):
            name = f"{match[2]}.{match[0]}" if match[2] else match[0]
            is_empty = sheet.body.height > 0 and not heading.stated and sheet.body.is_empty(heading.index)
            ranked[name].append((is_empty, match[1], heading.index))
    found = {name: [sheet.headings[index] for *_, index in sorted(ranks)] for name, ranks in ranked.items()}
    return _without_positions(sheet, _by_their_cells(sheet, table, found))


def chosen_in(sheet: Sheet, table: str) -> Chosen:
    return {name: headings[0] for name, headings in candidates_in(sheet, table).items()}


def listing_of(sheet: Sheet, table: str, chosen: Chosen) -> Listing:
    fields = {name: _field(sheet, name, heading) for name, heading in chosen.items()}
    return Listing(table, sheet, fields or {"": sheet.constant("")})


def own_listing(grid: Grid, table: str) -> Listing:
    """A table that mrp wrote: its first row has our names, so nothing is guessed."""
    sheet, names = Sheet.plain(grid), grid.headers()
    declared = [column.name for column in TABLES[table].columns]
    added = [own for own in sheet.headings if names[own.index] not in declared]  # by hand, since
    chosen = {match[0]: own for own in added if (match := _match(table, own)) and match[0] in declared}
    chosen |= {name: sheet.headings[names.index(name)] for name in declared if name in names}
    return listing_of(sheet, table, chosen)


@lru_cache(maxsize=20_000)
def _match(table: str, heading: Heading) -> tuple[str, int, str | None] | None:
    return vocabulary_of(table).match(heading) if heading.text or heading.stated else None


def _by_their_cells(sheet: Sheet, table: str, found: dict[str, list[Heading]]) -> dict[str, list[Heading]]:
    """Headers such as `Type`, `Source` and `Item` mean many things."""
    columns = vocabulary_of(table).columns
    if (
        "source" in found
        and "type" in columns
        and _holds_choices(sheet, found["source"][0], columns["type"], every=True)
    ):
        found["type"] = [*found.pop("source"), *found.get("type", [])]
    for name in {"type", "kind"}.intersection(found):
        found[name] = [
            heading
            for heading in found[name]
            if heading.stated or heading.text == name or _holds_choices(sheet, heading, columns[name])
        ]
    _drop_what_holds_no_figures(sheet, table, found)
    sizes = found.get("lot_size", [])
    if sizes and _holds_choices(sheet, sizes[0], columns["lot_rule"], every=True):
        found.setdefault("lot_rule", [sizes.pop(0)])
    if "position" in found and not {"item", "component"} & set(found):  # `No.`
        found["item"] = [own for own in found["position"] if not sheet.cells(own).all_match(_POSITION)]
    if not found.get("item") and "component" not in found:  # products that have names and no codes
        least = 1 if table in ("items", "inventory") else 2  # elsewhere a bare Name may be the customer's
        names = [own for own in found.get("description", []) if {"name", "nombre"} & set(own.words)]
        found["item"] = [own for own in names if len(own.words) >= least][:1]
        found["description"] = [own for own in found.get("description", []) if own not in found["item"]]
    ids = found.get("item", [])
    if len(ids) > 1 and len(ids[0].words) == 1 and not ids[0].stated:
        has_spaces = [
            sheet.cells(own).pool.matches(" ").sum() * 2 > len(sheet.cells(own).pool) for own in ids[:2]
        ]
        if has_spaces == [True, False] and ids[1].words[-1] in ("number", "sku", "code", "codigo"):
            found["item"] = ids[1:]
            found.setdefault("description", ids[:1])
    return found


def _drop_what_holds_no_figures(sheet: Sheet, table: str, found: dict[str, list[Heading]]) -> None:
    """`Shipped` may hold yes or a date, and Inventor's `Unit QTY` holds Each."""
    columns = vocabulary_of(table).columns
    for name, headings in found.items():
        if name in columns and columns[name].kind is Kind.NUMBER:
            doubtful = [own for own in headings if not own.stated and "_".join(own.words) != name]
            words = _NO_FIGURE if name not in ("quantity", "qty_per") else "^each$"
            found[name] = [
                own for own in headings if own not in doubtful or not sheet.cells(own).all_match(words)
            ]


def _holds_choices(sheet: Sheet, heading: Heading, column: Column, every: bool = False) -> bool:
    texts = sheet.cells(heading).distinct[:50]
    choices = parse_choices(texts, column)[0] if column.choices else texts
    if every:
        return bool(texts) and all(
            choice and len(text) > 1 for text, choice in zip(texts, choices, strict=True)
        )
    return (
        not texts
        or any(choices)
        or any(get_close_matches(text.lower(), column.choices, 1, 0.75) for text in texts)
    )


def _without_positions(sheet: Sheet, found: dict[str, list[Heading]]) -> Candidates:
    """Beside a part number, `Item` is a position."""
    ids = found.get("item", [])
    beside = [*ids, *found.get("component", []), *found.get("parent", [])]
    for heading in ids:
        others = [other for other in beside if other != heading and "name" not in other.words]
        is_named_so = _POSITION_WORDS.issuperset(heading.words) and not heading.stated
        if is_named_so and others and _are_positions(sheet, heading, others, found):
            found["item"] = [other for other in found["item"] if other != heading]
            found["position"] = [heading, *found.get("position", [])]
    return {name: headings for name, headings in found.items() if headings}


def _are_positions(sheet: Sheet, heading: Heading, others: list[Heading], found: Candidates) -> bool:
    cells = sheet.cells(heading)
    is_position = cells.pool.matches(_POSITION)
    if not len(is_position) or is_position.mean() < 0.7:
        return False
    if not (np.nan_to_num(plain_numbers(cells.pool), nan=np.inf) <= 10).any():
        return False
    if len(others) > 1 or others[0] in found["item"]:
        return True
    # With one other column of ids, these may be the ids of the parents or of the components.
    meets_other = not set(cells.distinct).isdisjoint(sheet.cells(others[0]).distinct)
    is_unique = len(cells.pool) == cells.filled.sum() or "level" in found
    return "component" in found and is_unique and not meets_other


def _field(sheet: Sheet, name: str, heading: Heading) -> Field:
    """A merged cell speaks for each of its rows, unless rows add up."""
    field, body = sheet.field(heading), sheet.body
    column = body.columns[heading.index]
    merges = [
        merge for merge in body.merges if merge.first_column == column and merge.first_row < merge.last_row
    ]
    if not merges or (name in _ADDS_UP and "parent" not in chosen_in(sheet, "bom")):
        return field
    source = np.arange(body.height)
    for merge in merges:
        first, stop = np.searchsorted(body.rows, [merge.first_row, merge.last_row + 1])
        if merge.first_row > sheet.header_row:
            source[first:stop] = first
    cells: Cells = field.cells.copied_from(source)
    return field.holding(cells)
