"""A BOM with a column for the parent, which may be filled only on the first row of each group."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrp.model.arrays import Flags, Ints
from mrp.reading.cells import Cells, last_row_with
from mrp.reading.layouts.bom.levels import levels_of, rows_above
from mrp.reading.layouts.context import Context
from mrp.reading.listing import Listing

_OF_THE_GROUP = ("batch_size", "site", "alternative_bom", "is_active", "is_default", "finished_good")
_DITTO = r"""^("|''|〃|”|ditto|[ií]dem)$"""
_NO_PARENT = r"^([-–—]+|\(?none\)?|null|n/a|\(?root\)?|\(top\)|ninguno)$"


def with_parent_column(listing: Listing, context: Context) -> Listing:
    """Leaves `parent` blank in the rows of top items."""
    listing = _without_words_for_none(listing)
    is_blank = ~listing.filled("parent")
    is_top = is_blank & _is_declared_top(listing) if is_blank.any() else is_blank
    if (is_blank & ~is_top).any():
        if _is_grouped(listing, is_top):
            return _filled_down(listing, is_top)
        _refuse_blank_parents(listing, is_blank & ~is_top, context)
    if "finished_good" in listing or "level" in listing:
        return _explosion(listing)
    return listing


def _without_words_for_none(listing: Listing) -> Listing:
    parents, components = listing.cells("parent"), listing.cells("component")
    is_none = parents.matches(_NO_PARENT)
    if (
        is_none.any()
    ):  # an item of that name would be in the component column too, or be a top item with real lines
        is_none &= components.series().isin(parents.distinct).to_numpy() | ~listing.filled("qty_per")
        is_none &= ~parents.series().isin(components.distinct).to_numpy()
    is_none |= parents.matches(_DITTO)
    return listing.with_cells(parent=parents.where(~is_none)) if is_none.any() else listing


def _is_declared_top(listing: Listing) -> Flags:
    is_top = ~listing.filled("qty_per") & ("qty_per" in listing)
    if not _comes_first(listing):  # in a group, such a row is a line that lacks its quantity
        is_blank = ~listing.filled("parent")
        is_top &= listing.cells("component").series().isin(listing.cells("parent").distinct).to_numpy()
        is_top &= is_top[is_blank].all() & _has_facts(listing)
    if "level" in listing:
        is_top |= levels_of(listing.cells("level"))[0] == 0
    return is_top


def _has_facts(listing: Listing) -> Flags:
    return listing.filled("lead_time") | listing.filled("component.on_hand")


def _comes_first(listing: Listing) -> bool:
    """Whether the rows are about their component, as in a list of items with a column for the parent."""
    return (
        listing["component"].heading.index < listing["parent"].heading.index
        or not listing.filled("parent")[0]
    )


def _is_grouped(listing: Listing, is_top: Flags) -> bool:
    keys = listing.cells("parent").keys
    repeats = (keys[1:] == keys[:-1]) & (keys[1:] >= 0) & listing.filled("component")[:-1]
    return not (_comes_first(listing) or is_top.any()) and (not repeats.any() or _has_versions(listing))


def _has_versions(listing: Listing) -> bool:
    return "alternative_bom" in listing and not listing.filled("alternative_bom").all()


def _filled_down(listing: Listing, is_top: Flags) -> Listing:
    starts = listing.filled("parent")
    head = last_row_with(starts)
    cells = {"parent": listing.cells("parent").filled_down()}
    if "qty_per" in listing:  # a parent on a row of its own may count itself
        is_itself = starts & ~listing.filled("component") & listing.cells("qty_per").equal_to("1")
        cells["qty_per"] = listing.cells("qty_per").where(~is_itself)
    for name in _OF_THE_GROUP:
        if name in listing and not listing.filled(name)[~starts].any():
            own = listing.cells(name)
            cells[name] = own.filled_down() if name == "finished_good" else own.copied_from(head)
    return replace(listing.with_cells(**cells), copies=head, layout="the parent on its group's first row")


def _refuse_blank_parents(listing: Listing, is_blank: Flags, context: Context) -> None:
    """Unless the row only lists an item that others go into, or that nothing is made from."""
    parts = listing.cells("component").series().str.lower()
    is_parent = parts.isin(listing.cells("parent").series().str.lower().dropna()).to_numpy()
    is_listed = ~listing.cells("qty_per").matches(r"^(0*([2-9]|\d\d)|\d*[.,]0*[1-9])") & (
        is_parent | _comes_first(listing)
    )
    for row in np.flatnonzero(is_blank & ~is_listed & listing.filled("component"))[:50].tolist():
        message = (
            f"parent is empty for {listing.cells('component').text(row)}, though other rows repeat theirs."
        )
        context.findings.problem(message, "Fill it in, or delete the row.", listing["parent"].place(row))


def _explosion(listing: Listing) -> Listing:
    """An explosion lists a sub-assembly's lines again wherever it is used."""
    ends = Cells.join([listing.cells("parent"), listing.cells("component")]).keys
    parent, component = ends[: len(listing)], ends[len(listing) :]
    top = listing.cells("finished_good").filled_down().keys + 1
    above = rows_above(levels_of(listing.cells("level"))[0])
    if (above >= 0).any() and (parent == component[above])[above >= 0].all():
        copies = np.where(above >= 0, above, -1 - top)
    else:
        copies = top * (len(listing) + 1) + _turns(top, parent, component)
    return replace(listing, copies=copies, are_copies_whole=True, layout="an explosion with parents")


def _turns(top: Ints, parent: Ints, component: Ints) -> Ints:
    """Which of its parent's uses a line belongs to, where each line stands once for every use."""
    lines = pd.DataFrame({"top": top, "parent": parent, "component": component})
    uses = lines.groupby(["top", "component"]).size()
    times = uses.reindex(pd.MultiIndex.from_arrays([top, parent]), fill_value=1).to_numpy()
    same_lines = lines.groupby(["top", "parent", "component"])["top"]
    is_repeated = same_lines.transform("size") % times == 0
    is_copied = is_repeated.groupby([top, parent]).transform("all").to_numpy()
    return np.where(is_copied, same_lines.cumcount().to_numpy() % times, 0)
