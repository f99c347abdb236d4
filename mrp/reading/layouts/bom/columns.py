"""What the columns of a BOM are, where only their neighbours tell."""

import re

import pandas as pd

from mrp.reading.naming.headings import Heading
from mrp.reading.naming.matching import Candidates, Chosen, candidates_in
from mrp.reading.naming.names import words_of
from mrp.reading.naming.vocabulary import item_facts
from mrp.reading.sheets.sheet import Sheet

_OUTLINE = r"^\d+([.,-]\d+)+\.?$"
_LEVEL_COLUMN = re.compile(r"(?:bom )?(?:level|nivel|l|n|stufe) (\d+)(?: (?:item|part|number|code|id))*")
_PRODUCT_WORDS = frozenset(("product", "producto", "sku", "model", "modelo"))
_MATERIAL_WORDS = frozenset(("material", "part", "pieza", "parte", "item", "articulo"))
NAMES_A_LEVEL = frozenset(
    words_of("product assembly subassembly component part producto ensamble subensamble componente pieza")
)
_VAGUE_QUANTITIES = ("factor", "ratio", "usage", "uso", "multiplier", "per")
_PLAIN_QUANTITY = frozenset(("quantity", "cantidad", "menge", "product", "item"))


def bom_columns(sheet: Sheet) -> Chosen:
    found = candidates_in(sheet, "bom")
    chosen = {name: headings[0] for name, headings in found.items()}
    if "level" in chosen and sheet.body.is_empty(chosen["level"].index):
        del chosen["level"]
    if not {"level", "parent"} & set(chosen) and (outline := _outline(sheet, found)):
        chosen["level"] = chosen["outline"] = outline
    _settle_ids(sheet, chosen, found)
    _settle_quantities(sheet, chosen, found)
    _settle_owners(chosen, found)
    return {name: heading for name, heading in chosen.items() if name not in ("item", "position", "quantity")}


def level_columns(sheet: Sheet) -> list[Heading]:
    """`Level 0`, `Level 1`... `Product`, `Assembly`, `Part`; or one header over several columns."""
    numbered = {
        int(match[1]): heading
        for heading in sheet.headings
        if not heading.stated and (match := _LEVEL_COLUMN.fullmatch(" ".join(heading.words)))
    }
    if len(numbered) > 1:
        return [numbered[level] for level in sorted(numbered)]
    found = candidates_in(sheet, "bom")
    ids = [
        own for own in sheet.headings if NAMES_A_LEVEL.intersection(own.words) and "quantity" not in own.words
    ]
    if len(ids) > 2 and ids[-1].index - ids[0].index < len(ids) and _is_one_a_row(sheet, ids):
        return ids
    firsts = found.get("level") or found.get("item") or found.get("component", [])
    for first in [] if "parent" in found else firsts:
        run = [first]
        for heading in sheet.headings[first.index + 1 :]:
            if heading.text:
                break
            run.append(heading)
        if len(run) > 1 and _is_one_a_row(sheet, run):
            return run
    return []


def _is_one_a_row(sheet: Sheet, headings: list[Heading]) -> bool:
    filled = sheet.body.filled[:, [heading.index for heading in headings]]
    return bool(filled.any() and (filled.sum(axis=1) < 2).all())


def _outline(sheet: Sheet, found: Candidates) -> Heading | None:
    unnamed = [heading for heading in sheet.headings[:1] if not heading.text]
    for heading in (*found.get("position", ()), *unnamed):
        pool = sheet.cells(heading).pool
        begins_with_top = heading.text and sheet.cells(heading).distinct[:2] == ["0", "1"]
        if begins_with_top or (pool.matches(_OUTLINE) & ~pool.matches(r"^\d+[.,]0+$")).any():
            return heading
    return None


def _settle_ids(sheet: Sheet, chosen: Chosen, found: Candidates) -> None:
    """A plain `Item` is whichever end of the line has no column of its own."""
    ids = list(found.get("item", ()))
    if len(ids) > 1 and ids[-1].words == ("id",):  # of the record, in an export
        record = ids.pop()
        if sheet.cells(record).all_match("bom"):
            chosen.setdefault("alternative_bom", record)
    if "component" not in chosen and ids:
        products = [own for own in ids if _PRODUCT_WORDS.intersection(own.words) and "name" not in own.words]
        parts = [own for own in ids if _MATERIAL_WORDS.intersection(own.words) and own not in products]
        if "parent" not in chosen and products and parts and _is_heading_of(sheet, products[0], parts[0]):
            chosen["component"], ids = parts[0], products[:1]
        else:
            chosen["component"], ids = ids[0], []
    if "parent" in chosen or "component" not in chosen:
        return
    others = [*ids[:1], *found.get("finished_good", ())]
    if others and ("level" not in chosen or _shares_ids(sheet, others[0], chosen)):
        chosen["parent"] = others[0]
        if chosen.get("finished_good") == others[0]:
            del chosen["finished_good"]
    elif others and others[0].index < chosen["component"].index:
        chosen["finished_good"] = others[-1]


def _is_heading_of(sheet: Sheet, product: Heading, part: Heading) -> bool:
    """`Product, Material` are the ends of a line if one product has several materials."""
    products, parts = sheet.cells(product), sheet.cells(part)
    pairs = pd.DataFrame({"product": products.filled_down().codes, "part": parts.codes}).drop_duplicates()
    return product.index < part.index and bool(pairs["product"].duplicated().any())


def _shares_ids(sheet: Sheet, heading: Heading, chosen: Chosen) -> bool:
    """Whether it changes where the level goes down, as a parent does and a finished good does not."""
    ids, components = sheet.cells(heading).series(), sheet.cells(chosen["component"]).series()
    return bool(ids.dropna().isin(components[components != ids].dropna()).any())


def _settle_quantities(sheet: Sheet, chosen: Chosen, found: Candidates) -> None:
    """Beside a component's quantity, a plain `Quantity` is the batch size."""
    plain = list(found.get("quantity", ()))
    if (
        plain
        and "qty_per" in chosen
        and _is_vague(sheet, chosen["qty_per"])
        and not _is_beside_parent(plain[0], chosen)
    ):
        del chosen["qty_per"]
    if "qty_per" not in chosen and plain:
        is_twice = len(plain) > 1 and "component" in chosen and plain[0].index < chosen["component"].index
        chosen["qty_per"] = plain.pop(int(is_twice and plain[1].index > chosen["component"].index))
    elif "qty_per" not in chosen and "total_quantity" in chosen and _has_one_level(chosen, found):
        chosen["qty_per"] = chosen["total_quantity"]
    if "qty_per" in chosen:
        chosen.pop("total_quantity", None)
    batches = [own for own in plain if _PLAIN_QUANTITY.issuperset(own.words)]
    if batches and "parent" in chosen and "batch_size" not in chosen:
        parents = sheet.cells(chosen["parent"]).filled_down()
        pairs = pd.DataFrame({"parent": parents.codes, "size": sheet.cells(batches[0]).codes})
        is_of_parent = not pairs[pairs["size"] >= 0].drop_duplicates()["parent"].duplicated().any()
        if is_of_parent or _is_beside_parent(batches[0], chosen):
            chosen["batch_size"] = batches[0]


def _has_one_level(chosen: Chosen, found: Candidates) -> bool:
    """Where the parents are finished goods, what one of those takes is what the parent takes."""
    is_for_one = "good" in chosen["total_quantity"].words
    return is_for_one and "level" not in chosen and chosen.get("parent") in found.get("finished_good", ())


def _is_vague(sheet: Sheet, heading: Heading) -> bool:
    """Beside a `Quantity`, a `Factor` may convert units and a `Unit quantity` of 1 says nothing."""
    is_one_each = heading.words == ("unit", "quantity") and sheet.cells(heading).all_match("^(1|each)$")
    return not heading.stated and (is_one_each or " ".join(heading.words) in _VAGUE_QUANTITIES)


def _settle_owners(chosen: Chosen, found: Candidates) -> None:
    """A fact is the component's, unless its header or its place says that it is the parent's."""
    if "available" in chosen and "on_hand" not in found:
        chosen["on_hand"] = chosen.pop("available")
        chosen.pop("allocated", None)
    for name in [name for name in item_facts() if name in found and name in chosen]:
        del chosen[name]
        for heading in found[name]:
            is_of_parent = _is_beside_parent(heading, chosen) or heading.words == ("bom", "type")
            chosen.setdefault(f"{'parent' if is_of_parent else 'component'}.{name}", heading)
    if "on_hand" in chosen:
        chosen["component.on_hand"] = chosen.pop("on_hand")
    if "component.uom" in chosen:
        chosen["uom"] = chosen.pop("component.uom")
    if "component.lead_time" in chosen:
        chosen["lead_time"] = chosen.pop("component.lead_time")  # its unit may have a column


def _is_beside_parent(heading: Heading, chosen: Chosen) -> bool:
    if "parent" not in chosen or "component" not in chosen:
        return False
    return chosen["parent"].index < heading.index < chosen["component"].index
