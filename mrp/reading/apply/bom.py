"""From each layout of a BOM to its lines, and the facts about items that stand beside them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mrp.model.arrays import Flags, Ints
from mrp.model.findings import Findings
from mrp.model.wording import listed
from mrp.reading.apply import indented
from mrp.reading.apply.facts import facts_about, uom_apart
from mrp.reading.apply.headings import Heading
from mrp.reading.apply.listing import Field, Listing, rows_to_report
from mrp.reading.apply.rows import DITTO
from mrp.reading.cells import Cells, last_row_with
from mrp.reading.mapping import COMPONENTS_ACROSS, INDENTED, LEVEL_COLUMNS, PAIRS, PARENTS_ACROSS, PATHS
from mrp.reading.pool import BLANK
from mrp.reading.words import id_key

NO_LINE = r"^(0*[.,]?0*|[-–—]+)$"  # in a matrix
_NO_PARENT = r"^([-–—]+|\(?none\)?|null|n/a|\(?root\)?|\(top\)|ninguno)$"
_NO = r"^(0|no?|false|falso|inactive|nein|non|não)$"
_YES = r"^(1|y|yes|x|s[ií]|sim|ja|oui|true|verdadero)$"
_UNCOUNTED = r"^(a/?r|as req(uire|')?d\.?|ref\.?|seg[uú]n necesidad)$"


def with_parents(
    listing: Listing, columns: Mapping[str, Sequence[Heading]], across: Sequence[Heading], findings: Findings
) -> Listing:
    """Give each row a `parent` and a `component`. The parent is blank in the rows of top items."""
    layout, sheet = listing.source.layout, listing.sheet
    if layout in (PARENTS_ACROSS, COMPONENTS_ACROSS):
        return _matrix(listing, across, "parent" if layout == PARENTS_ACROSS else "component")
    if layout == PAIRS:
        wide = {name: Field.under(sheet, columns[name]) for name in ("component", "qty_per")}
        return listing.spread(len(columns["component"]), **wide)
    if layout == PATHS:
        return _paths(listing, [*columns["parent"], *columns["component"]], columns["qty_per"])
    if layout == LEVEL_COLUMNS:
        listing = indented.with_level_from_columns(listing, columns["level"], findings)
    if "component" not in listing:
        return listing
    if not len(listing):
        return listing.with_default("parent", "")
    has_levels = layout == INDENTED or "level" in listing or "outline" in listing
    if (top := listing.source.constants.get("parent")) and "parent" not in columns:
        if has_levels:
            return indented.with_parents_from_levels(listing.renamed("parent", "finished_good"), findings)
        return _list_of_parts(listing, top)
    if "parent" in listing:
        return _with_parent_column(listing, findings)
    return indented.with_parents_from_levels(listing, findings) if has_levels else listing


def _list_of_parts(listing: Listing, top: str) -> Listing:
    """Blank the parent in the row of the top item itself, with which a list of its parts may begin."""
    parts = listing.cells("component")
    is_part = parts.spread(np.array([id_key(text) != id_key(top) for text in parts.distinct], bool), True)
    return listing.with_cells(parent=listing.cells("parent").where(is_part))


def _matrix(listing: Listing, across: Sequence[Heading], end: str) -> Listing:
    if not across:
        return listing
    ids = Field.over(listing.sheet, across, [heading.text for heading in across])
    listing = listing.spread(len(across), qty_per=Field.under(listing.sheet, across), **{end: ids})
    has_line = listing.filled("qty_per") & ~listing.cells("qty_per").matches(NO_LINE)
    listing = listing.with_cells(**{name: listing.cells(name).where(has_line) for name in (end, "qty_per")})
    return listing.take(has_line | (np.diff(listing.rows, prepend=-1) > 0))  # a row may hold only facts


def _paths(listing: Listing, ids: Sequence[Heading], quantities: Sequence[Heading]) -> Listing:
    """Read a row for each path from the top: `Product, Sub-assembly, Qty, Component, Qty`."""
    sheet, steps = listing.sheet, len(quantities)
    codes = sheet.body.codes[listing.rows][:, [heading.index for heading in ids]]
    # Blanks before a row's first id stand for the ids of the row above.
    is_blank_so_far = np.logical_and.accumulate(codes == BLANK, axis=1)
    for level in range(steps):
        codes[:, level] = codes[np.maximum(last_row_with(~is_blank_so_far[:, level]), 0), level]
    beginnings = (np.unique(codes[:, : level + 1], axis=0, return_inverse=True) for level in range(len(ids)))
    path = np.column_stack([numbers.ravel() for _, numbers in beginnings])
    # A part may pass over a level, so its parent is the nearest id to its left.
    parent_level = np.maximum.accumulate(np.where(codes[:, :-1] != BLANK, np.arange(steps), 0), axis=1)
    wide = {"parent": ids[:-1], "component": ids[1:], "qty_per": quantities}
    fields = {name: Field.under(sheet, headings) for name, headings in wide.items()}
    listing = listing.spread(steps, **fields).with_cells(
        parent=Cells.picked(sheet.body.pool, np.take_along_axis(codes, parent_level, axis=1).ravel()),
        component=Cells.picked(sheet.body.pool, codes[:, 1:].ravel()),
    )
    copies = (np.take_along_axis(path, parent_level, axis=1) * len(ids) + parent_level).ravel()
    # The rows of a sub-assembly's parts each repeat its own line.
    is_filled = codes[:, 1:] != BLANK
    is_last = is_filled.cumsum(axis=1) == is_filled.sum(axis=1, keepdims=True)
    is_repeat = np.column_stack([pd.Series(numbers).duplicated() for numbers in path.T[1:]])
    is_line = (is_filled & (is_last | ~is_repeat)).ravel()
    return replace(listing, copies=copies, are_copies_whole=True).leave_out(~is_line, "no component")


def _with_parent_column(listing: Listing, findings: Findings) -> Listing:
    listing = without_words_for_none(listing)
    if "parent" in listing.source.fill_down or "parent" in listing.source.constants:
        return listing
    is_lacking = ~listing.filled("parent") & listing.filled("component")
    if is_lacking.any():
        # A row may only list an item that others go into, or that nothing is made from.
        parts = listing.cells("component").series().str.lower()
        is_parent = parts.isin(listing.cells("parent").series().str.lower().dropna()).to_numpy()
        has_quantity = listing.cells("qty_per").matches(r"^(0*([2-9]|\d\d)|\d*[.,]0*[1-9])")
        is_lacking &= ~top_rows(listing) & (has_quantity | ~(is_parent | has_component_first(listing)))
    for row in rows_to_report(is_lacking):
        component = listing.cells("component").text(row)
        message = f"parent is empty for {component}, though other rows repeat theirs."
        findings.problem(message, "Fill it in, or delete the row.", listing["parent"].place(row))
    return _explosion(listing) if "finished_good" in listing or "level" in listing else listing


def without_words_for_none(listing: Listing) -> Listing:
    """Blank each parent that is a dash, a ditto mark or a word such as `none`."""
    parents, components = listing.cells("parent"), listing.cells("component")
    is_none = parents.matches(_NO_PARENT)
    if is_none.any():  # an item of that name would be a component too, or a top item with real lines
        is_none &= components.series().isin(parents.distinct).to_numpy() | ~listing.filled("qty_per")
        is_none &= ~parents.series().isin(components.distinct).to_numpy()
    is_none |= parents.matches(DITTO)
    return listing.with_cells(parent=parents.where(~is_none)) if is_none.any() else listing


def top_rows(listing: Listing) -> Flags:
    """Flag the rows without a parent that show themselves to be top items: by level 0, or by no quantity."""
    is_blank = ~listing.filled("parent")
    is_top = ~listing.filled("qty_per") & ("qty_per" in listing)
    if not has_component_first(listing):  # in a group, such a row is a line that lacks its quantity
        is_top &= listing.cells("component").series().isin(listing.cells("parent").distinct).to_numpy()
        is_top &= is_top[is_blank].all()
        is_top &= listing.filled("component.lead_time") | listing.filled("component.on_hand")
    if "level" in listing:
        is_top |= indented.levels_of(listing.cells("level"))[0] == 0
    return is_top & is_blank


def has_component_first(listing: Listing) -> bool:
    """Tell whether the rows are about their component, as in a list of items with a column for the parent."""
    is_left = listing["component"].heading.index < listing["parent"].heading.index
    return is_left or not listing.filled("parent")[0]


def _explosion(listing: Listing) -> Listing:
    """Number the copies in an explosion, which lists a sub-assembly's lines again wherever it is used."""
    ends = Cells.join([listing.cells("parent"), listing.cells("component")]).keys
    parent, component = ends[: len(listing)], ends[len(listing) :]
    top = listing.cells("finished_good").filled_down().keys + 1
    above = indented.rows_above(indented.levels_of(listing.cells("level"))[0])
    if (above >= 0).any() and (parent == component[above])[above >= 0].all():
        copies = np.where(above >= 0, above, -1 - top)
    else:
        copies = top * (len(listing) + 1) + _uses(top, parent, component)
    return replace(listing, copies=copies, are_copies_whole=True)


def _uses(top: Ints, parent: Ints, component: Ints) -> Ints:
    """Tell which of its parent's uses a line belongs to, where each line stands once for every use."""
    lines = pd.DataFrame({"top": top, "parent": parent, "component": component})
    uses = lines.groupby(["top", "component"]).size()
    times = uses.reindex(pd.MultiIndex.from_arrays([top, parent]), fill_value=1).to_numpy()
    same_lines = lines.groupby(["top", "parent", "component"])["top"]
    is_repeated = same_lines.transform("size") % times == 0
    is_copied = is_repeated.groupby([top, parent]).transform("all").to_numpy()
    return np.where(is_copied, same_lines.cumcount().to_numpy() % times, 0)


def lines_and_facts(listing: Listing, is_patch: bool, findings: Findings) -> list[Listing]:
    """Give the lines that count, and then listings of what the rows say about parents and components."""
    facts = [*_facts(listing, "parent"), *_facts(listing, "component")]
    if "parent" not in listing:
        return [listing]
    if "fixed_qty" in listing and not is_patch:  # in a patch, a blank keeps the saved quantity
        nothing = Cells.repeating("0", len(listing)).where(listing.filled("fixed_qty"))
        listing = listing.with_cells(qty_per=listing.cells("qty_per").or_else(nothing))
    is_line = listing.filled("parent") & (listing.filled("component") | listing.filled("qty_per"))
    listing.account_for(~is_line & ~listing.filled("parent") & ~listing.filled("component"), "no ids")
    if "qty_per" in listing:
        is_line &= ~_are_no_parts(listing, is_line, findings)
    lines = listing.without(*(name for name in listing.fields if "." in name)).take(is_line)
    return [_one_version(uom_apart(lines, "qty_per"), findings), *facts]


def _facts(listing: Listing, owner: str) -> list[Listing]:
    prefix = f"{owner}."
    facts = {name.removeprefix(prefix): listing[name] for name in listing.fields if name.startswith(prefix)}
    if owner == "component" and "uom" in listing and "parent" in listing:
        # A top item's row is no line, so its unit would be lost. Beside stock, the unit is the stock's.
        is_stock_unit = "on_hand" in facts and "component" not in listing["uom"].heading.words
        units = listing.cells("uom").where(~listing.filled("parent") | is_stock_unit)
        facts.setdefault("uom", listing["uom"].holding(units))
    return facts_about(listing, owner, facts)


def _are_no_parts(listing: Listing, is_line: Flags, findings: Findings) -> Flags:
    """Flag glue that is used as required, and lines of text: neither can be planned."""
    is_uncounted = is_line & listing.cells("qty_per").matches(_UNCOUNTED)
    is_text = is_line & ~listing.filled("component") & listing.filled("component.description")
    if is_text.any() and listing.copies is not None and listing.are_copies_whole:
        is_text &= ~np.isin(np.arange(len(listing)), listing.copies)  # its own parts would be lost with it
    _warn_of_no_parts(listing, is_uncounted, "component", "quantity", findings)
    _warn_of_no_parts(listing, is_text, "component.description", "id", findings)
    return is_uncounted | is_text


def _warn_of_no_parts(listing: Listing, flags: Flags, name: str, lack: str, findings: Findings) -> None:
    if flags.any():
        parts = listed(listing.cells(name).take(flags).distinct)
        place = listing[name].place(int(flags.argmax()))
        message = f"The lines for {parts} have no {lack}, and are left out."
        findings.warn(message, "Give one to each that is to be planned.", place, notable=True)
        listing.account_for(flags, f"no {lack}")


def _one_version(lines: Listing, findings: Findings) -> Listing:
    """Keep one of a parent's alternative BOMs: an active one, the default one, or else the first by name."""
    lines = _without_versions(lines, lines.cells("is_active").matches(_NO), "are not active", findings)
    if "alternative_bom" not in lines:
        return lines
    version = lines.cells("alternative_bom").series().fillna("").str.zfill(20)
    rank = version.mask(lines.cells("is_default").matches(_YES), "")
    owners = [lines.cells(name).keys for name in ("parent", "site")]
    is_dated = pd.Series(lines.filled("valid_to") & ~lines.cells("valid_to").matches("9999"))
    is_kept = (rank == rank.groupby(owners).transform("min")) | is_dated.groupby(owners).transform("any")
    return _without_versions(lines, ~is_kept.to_numpy(), "belong to an alternative BOM", findings)


def _without_versions(lines: Listing, is_left_out: Flags, reason: str, findings: Findings) -> Listing:
    if is_left_out.any() and "component" in lines:
        parents = listed(lines.cells("parent").take(is_left_out).distinct)
        message = f"Lines of {parents} that {reason} are left out."
        place = lines["component"].place(int(is_left_out.argmax()))
        findings.warn(message, "Keep only the version to plan with.", place, notable=True)
    return lines.leave_out(is_left_out, f"lines that {reason}")
