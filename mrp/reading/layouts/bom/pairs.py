"""A BOM with a row for each parent, and a pair of columns for each of its components."""

import re
from itertools import pairwise

import numpy as np

from mrp.reading.layouts.bom.lines import as_lines
from mrp.reading.layouts.context import Context
from mrp.reading.listing import Listing
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.matching import candidates_in, listing_of
from mrp.reading.naming.vocabulary import vocabulary_of
from mrp.reading.sheets.clutter import without_clutter
from mrp.reading.sheets.sheet import Sheet

Pairs = list[tuple[Heading, Heading]]


def component_pairs(sheet: Sheet) -> Pairs:
    """`Component 1, Qty 1, Component 2, Qty 2`, after a column for the parent."""
    pairs = [
        (left, right)
        for left, right in pairwise(sheet.headings[1:])
        if meaning_of(left) in ("component", "item") and meaning_of(right) in ("quantity", "qty_per")
    ]
    are_alike = len({_unnumbered(left) for left, _ in pairs}) == 1
    return pairs if len(pairs) > 1 and are_alike else []


def components_across(sheet: Sheet, pairs: Pairs, context: Context) -> list[Listing]:
    found = candidates_in(sheet, "bom")
    ids = [own for name in ("parent", "finished_good", "item") for own in found.get(name, [])]
    parent = next((own for own in ids if own.index < pairs[0][0].index), sheet.headings[0])
    sheet = without_clutter(sheet, [parent], context.findings)
    rows = listing_of(sheet, "bom", {"parent": parent}).take(
        np.repeat(np.arange(sheet.body.height), len(pairs))
    )
    components, quantities = (sheet.values_under(headings) for headings in zip(*pairs, strict=True))
    listing = rows.with_fields(component=components, qty_per=quantities)
    return as_lines(listing.laid_out_as("components across"), context)


def _unnumbered(heading: Heading) -> str:
    return re.sub(r"[\s#_.]*\d+$", "", heading.text)


def meaning_of(heading: Heading) -> str:
    match = vocabulary_of("bom").match(Heading(0, _unnumbered(heading), heading.stated))
    return match.column if match else ""
