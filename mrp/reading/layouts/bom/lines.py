"""From rows that have a parent to the lines that count, and the facts about items that stand beside them."""

import numpy as np
import pandas as pd

from mrp.model.arrays import Flags
from mrp.model.wording import listed
from mrp.reading.layouts.context import Context
from mrp.reading.layouts.facts import facts_about
from mrp.reading.layouts.units import with_uom_of
from mrp.reading.listing import Listing

_NO = r"^(0|no?|false|falso|inactive)$"
_YES = r"^(1|y|yes|x|s[ií]|true|verdadero)$"
_UNCOUNTED = r"^(a/?r|as req(uire|')?d\.?|ref\.?|seg[uú]n necesidad)$"


def as_lines(listing: Listing, context: Context) -> list[Listing]:
    listing = listing.renamed("lead_time", "component.lead_time")
    facts = [*_facts(listing, "parent"), *_facts(listing, "component")]
    lines = listing.without(*(name for name in listing.fields if "." in name))
    if "parent" not in lines:
        return [lines]
    is_line = lines.filled("parent") & (lines.filled("component") | lines.filled("qty_per"))
    if "qty_per" in lines:
        is_line &= ~_is_no_part(listing, is_line, context)
        lines = with_uom_of(lines, "qty_per")
    return [_one_version(lines.take(is_line), context), *facts]


def _facts(listing: Listing, owner: str) -> list[Listing]:
    prefix = f"{owner}."
    facts = {
        name.removeprefix(prefix): field for name, field in listing.fields.items() if name.startswith(prefix)
    }
    if owner == "component" and "uom" in listing and "parent" in listing:
        # A top item's row is no line, so its unit would be lost. Beside stock, the unit is the stock's.
        is_stock_unit = ~listing.filled("parent") | (
            "on_hand" in facts and "component" not in listing["uom"].heading.words
        )
        facts["uom"] = listing["uom"].holding(listing.cells("uom").where(is_stock_unit))
    return facts_about(listing, owner, facts)


def _is_no_part(listing: Listing, is_line: Flags, context: Context) -> Flags:
    """Glue that is used as required, and lines of text, cannot be planned."""
    is_uncounted = is_line & listing.cells("qty_per").matches(_UNCOUNTED)
    is_text = is_line & ~listing.filled("component") & listing.filled("component.description")
    for flags, name, lacks in (
        (is_uncounted, "component", "quantity"),
        (is_text, "component.description", "id"),
    ):
        if flags.any():
            parts = listed(listing.cells(name).take(flags).distinct)
            message = f"The lines for {parts} have no {lacks}, and are left out."
            place = listing[name].place(int(flags.argmax()))
            context.findings.warn(message, "Give one to each that is to be planned.", place, notable=True)
    if is_text.any() and listing.copies is not None and listing.are_copies_whole:
        is_text &= ~np.isin(np.arange(len(listing)), listing.copies)  # its own parts would be lost with it
    return is_uncounted | is_text


def _one_version(lines: Listing, context: Context) -> Listing:
    """Of a parent's alternative BOMs: an active one, the default one, or else the first by name."""
    is_kept = ~lines.cells("is_active").matches(_NO)
    _warn_of_versions(lines, ~is_kept, "are not active", context)
    lines = lines.take(is_kept)
    if "alternative_bom" not in lines:
        return lines
    version = lines.cells("alternative_bom").series().fillna("").str.zfill(20)
    rank = version.mask(lines.cells("is_default").matches(_YES), "")
    owners = [lines.cells(name).keys for name in ("parent", "site")]
    is_dated = pd.Series(lines.filled("valid_to") & ~lines.cells("valid_to").matches("9999"))
    is_kept = (
        (rank == rank.groupby(owners).transform("min")) | is_dated.groupby(owners).transform("any")
    ).to_numpy()
    _warn_of_versions(lines, ~is_kept, "belong to an alternative BOM", context)
    return lines.take(is_kept)


def _warn_of_versions(lines: Listing, is_left_out: Flags, reason: str, context: Context) -> None:
    if is_left_out.any():
        parents = listed(lines.cells("parent").take(is_left_out).distinct)
        message = f"Lines of {parents} that {reason} are left out."
        place = lines["component"].place(int(is_left_out.argmax()))
        context.findings.warn(message, "Keep only the version to plan with.", place, notable=True)
