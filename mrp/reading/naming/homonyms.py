"""Headers such as `Type`, `Item` and `Lot size` mean many things. The cells under them tell which."""

from collections import defaultdict
from collections.abc import Mapping
from difflib import get_close_matches

import numpy as np

from mrp.model.schema import Column, Kind
from mrp.reading.naming.headings import TIME_UNIT_NAMES, Heading
from mrp.reading.naming.vocabulary import vocabulary_of
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.numbers import plain_numbers
from mrp.reading.values.words import parse_choices

Found = defaultdict[str, list[Heading]]

_POSITION = r"^\d{1,5}([.,]\d{1,4})*\.?$"
_POSITION_WORDS = frozenset(("item", "number", "id", "articulo", "elemento"))
_NO_FIGURE = r"^(y|n|yes|no|s[ií]|x|true|false|\d{4}-\d\d-\d\d.*|\d\d?/\d\d?/\d+)$"
_DESIGNATORS = (("reference",), ("ref",), ("id",))
_VAGUE = ("type", "source", "category")
_WEIGHTY = frozenset(("forecast", "byproduct", "firm"))
_SAMPLE = 50


def settle_homonyms(sheet: Sheet, table: str, found: Found) -> None:
    """Moves headings between the lists of `found`, or out of them."""
    columns = vocabulary_of(table).columns
    _settle_choices(sheet, columns, found)
    _settle_figures(sheet, columns, found)
    _settle_units(sheet, found)
    _settle_designators(sheet, found)
    if not found["item"] and not found["component"]:
        _find_other_ids(sheet, table, found)
    _settle_names(sheet, found)
    _settle_positions(sheet, found)


def _settle_choices(sheet: Sheet, columns: Mapping[str, Column], found: Found) -> None:
    """`Source` may say make or buy and `Lot size` a rule, while `Type` may say Hardware."""
    for name, other in (("source", "type"), ("lot_size", "lot_rule")):
        if (
            found[name]
            and other in columns
            and not found[name][0].stated
            and _holds_only(sheet, found[name][0], columns[other])
        ):
            found[other].append(found[name].pop(0))
    _find_unnamed_choices(sheet, columns, found)
    for name in ("type", "kind"):
        doubtful = [own for own in found[name] if not own.stated and own.text != name]
        strangers = [own for own in doubtful if not _holds_some(sheet, own, columns[name])]
        found[name] = [own for own in found[name] if own not in strangers]


def _find_unnamed_choices(sheet: Sheet, columns: Mapping[str, Column], found: Found) -> None:
    """To pass over a column that says forecast, by-product or firm would change the plan."""
    named = [own for name, some in found.items() if name not in _VAGUE for own in some]
    for name in ("kind", "status"):
        if found[name] or name not in columns or not columns[name].choices:
            continue
        for heading in (own for own in sheet.headings if own not in named and not own.stated):
            choices = parse_choices(sheet.cells(heading).distinct[:4], columns[name])[0]
            if _WEIGHTY.intersection(choices) and _holds_only(sheet, heading, columns[name]):
                found.update({vague: [own for own in found[vague] if own != heading] for vague in _VAGUE})
                found[name] = [heading]


def _holds_only(sheet: Sheet, heading: Heading, column: Column) -> bool:
    texts = sheet.cells(heading).distinct[:_SAMPLE]
    return bool(texts) and min(map(len, texts)) > 1 and all(parse_choices(texts, column)[0])


def _holds_some(sheet: Sheet, heading: Heading, column: Column) -> bool:
    texts = sheet.cells(heading).distinct[:_SAMPLE]
    has_slips = any(get_close_matches(text.lower()[:40], column.choices, 1, 0.75) for text in texts)
    return not texts or has_slips or any(parse_choices(texts, column)[0])


def _settle_figures(sheet: Sheet, columns: Mapping[str, Column], found: Found) -> None:
    """`Shipped` may hold yes or a date, and Inventor's `Unit QTY` holds Each."""
    for name, headings in found.items():
        if name in columns and columns[name].kind is Kind.NUMBER:
            doubtful = [own for own in headings if not own.stated and "_".join(own.words) != name]
            strangers = [own for own in doubtful if _holds_no_figures(sheet, own, name)]
            found[name] = [own for own in headings if own not in strangers]


def _holds_no_figures(sheet: Sheet, heading: Heading, name: str) -> bool:
    cells = sheet.cells(heading)
    if heading.words == ("unit", "quantity"):
        return bool(cells.matches("^each$").any())
    return cells.all_match("^each$" if name in ("quantity", "qty_per") else _NO_FIGURE)


def _settle_units(sheet: Sheet, found: Found) -> None:
    """A `Unit` of days and weeks is that of the lead time."""
    for heading in list(found["uom"]) if found["lead_time"] else ():
        texts = sheet.cells(heading).distinct[:_SAMPLE]
        if texts and all(map(TIME_UNIT_NAMES.meaning, texts)):
            found["uom"].remove(heading)
            found["time_unit"].append(heading)


def _settle_designators(sheet: Sheet, found: Found) -> None:
    """On a circuit board, a `Reference` such as R1 is a place, and a part may be known only by its value."""
    if any(own.words == ("footprint",) for own in sheet.headings):
        ids = [own for own in found["item"] if own.stated or own.words not in _DESIGNATORS]
        found["item"] = ids or [own for own in sheet.headings if own.words == ("value",) and not own.stated]


def _find_other_ids(sheet: Sheet, table: str, found: Found) -> None:
    """`No.` may hold ids, and some products have names and no codes."""
    numbers = [own for own in found["position"] if not sheet.cells(own).all_match(_POSITION)]
    least_words = 1 if table in ("items", "inventory") else 2  # elsewhere a bare Name may be the customer's
    names = [own for own in found["description"] if {"name", "nombre"} & set(own.words)]
    found["item"] = [*numbers, *(own for own in names if len(own.words) >= least_words)][:1]
    found["description"] = [own for own in found["description"] if own not in found["item"]]


def _settle_names(sheet: Sheet, found: Found) -> None:
    """Beside a part number, an `Item` of several words is a description."""
    ids = found["item"]
    if len(ids) < 2 or len(ids[0].words) > 1 or ids[0].stated:
        return
    has_spaces = [2 * (pool := sheet.cells(own).pool).matches(" ").sum() > len(pool) for own in ids[:2]]
    if has_spaces == [True, False] and {"number", "sku", "code", "codigo"} & set(ids[1].words):
        found["description"].append(ids.pop(0))


def _settle_positions(sheet: Sheet, found: Found) -> None:
    """Beside a part number, an `Item` of small numbers is a position."""
    beside = [*found["item"], *found["component"], *found["parent"]]
    for heading in list(found["item"]):
        others = [other for other in beside if other != heading and "name" not in other.words]
        is_named_so = _POSITION_WORDS.issuperset(heading.words) and not heading.stated
        if is_named_so and others and _are_positions(sheet, heading, others, found):
            found["item"].remove(heading)
            found["position"].insert(0, heading)
            beside.remove(heading)


def _are_positions(sheet: Sheet, heading: Heading, others: list[Heading], found: Found) -> bool:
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
    is_unique = len(cells.pool) == cells.filled.sum() or bool(found["level"])
    return bool(found["component"]) and is_unique and not meets_other
