"""The lines of all BOM sheets as one table, in which a sub-assembly that is spelled out again counts once."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mrp.model.arrays import Flags, Ints
from mrp.model.findings import Findings
from mrp.model.rows import ROW, Rows
from mrp.model.wording import listed
from mrp.reading.apply.listing import Listing
from mrp.reading.apply.tables.typed_rows import COPY

_MOST_PROBLEMS = 50


def combined_bom(parts: Sequence[tuple[Listing, Rows]], findings: Findings) -> Rows:
    """Stack the typed lines of all listings, and refuse copies of a sub-assembly that differ."""
    rows = Rows.stack("bom", [lines for _, lines in parts])
    if not len(rows):
        return rows
    lengths = [len(lines) for _, lines in parts]
    part = np.repeat(np.arange(len(parts)), lengths)
    is_copy, is_self = np.zeros(len(rows), dtype=bool), _are_lone_self_lines(rows)
    if len(parts) > 1 or COPY in rows.frame:
        is_whole = np.repeat([listing.are_copies_whole for listing, _ in parts], lengths)
        is_copy = _are_copies(rows, part, is_whole, findings)
    is_kept = ~is_copy & ~is_self
    if is_kept.all():
        return rows.without(COPY)
    sheet_rows = rows.frame[ROW].to_numpy()
    for number, (listing, _) in enumerate(parts):
        is_gone = ~np.isin(listing.sheet_rows, sheet_rows[is_kept & (part == number)])
        for flags, reason in ((is_copy, "a sub-assembly spelled out again"), (is_self, "a line of itself")):
            is_flagged = np.isin(listing.sheet_rows, sheet_rows[flags & (part == number)])
            listing.account_for(is_gone & is_flagged, reason)
    return rows.take(is_kept).without(COPY)


def _are_copies(rows: Rows, part: Ints, is_whole: Flags, findings: Findings) -> Flags:
    lines = pd.DataFrame({name: rows.series(name).fillna("") for name in ("parent", "site", "component")})
    lines = lines.assign(part=part, own=rows.frame.get(COPY, 0), begins=rows.numbers("valid_from", -np.inf))
    lines["owner"] = lines.groupby(["parent", "site"], sort=False).ngroup()
    lines["copy"] = lines.groupby(["owner", "part", "own"], sort=False, dropna=False).ngroup()
    lines = lines.assign(content=_fingerprints(rows), is_whole=is_whole, row=np.arange(len(rows)))
    copies = lines.groupby("copy").agg(owner=("owner", "first"), content=("content", "sum"))
    is_copy: Flags = copies.duplicated().to_numpy()[lines["copy"]]
    lines = lines[~is_copy]
    # Parts of one list may stand in several sheets, but two of them must not speak of the same component.
    is_first = ~lines.duplicated(["owner", "copy", "component", "begins"])
    overlaps = lines[is_first & lines.duplicated(["owner", "component", "begins"])]
    wholes = lines[lines["is_whole"]].drop_duplicates("copy")
    clashes = pd.concat([wholes[wholes.duplicated("owner")], overlaps]).drop_duplicates("owner")
    for owner, copy in clashes[["owner", "copy"]].to_numpy()[:_MOST_PROBLEMS]:
        rivals = lines[lines["owner"] == owner]
        rows_of = rivals.groupby("copy")["row"].get_group
        first, second = rows_of(rivals["copy"].min()).to_numpy(), rows_of(copy).to_numpy()
        _refuse_copies(rows, first, second, findings)
    return is_copy


def _fingerprints(rows: Rows) -> Ints:
    """Give equal numbers to lines that say the same, small enough for those of a copy to add up exactly."""
    use = rows.numbers("qty_per") / rows.numbers("batch_size")
    columns = {
        name: rows.numbers(name) for name in ("scrap", "fixed_qty", "offset", "valid_from", "valid_to")
    }
    frame = pd.DataFrame(columns).assign(
        use=np.round(np.log(np.maximum(use, 1e-300)), 9),
        component=rows.series("component"),
        uom=rows.series("uom").str.lower(),
        is_byproduct=rows.says("kind", "byproduct"),
        is_share=rows.says("kind", "share"),
    )
    return (pd.util.hash_pandas_object(frame, index=False).to_numpy() >> np.uint64(20)).astype(np.int64)


def _refuse_copies(rows: Rows, first: Ints, second: Ints, findings: Findings) -> None:
    def spelled(lines: Ints) -> list[str]:
        return [f"{quantity(row)} x {rows.shown(row, 'component')}" for row in lines.tolist()]

    def quantity(row: int) -> str:
        return " + ".join(filter(None, (rows.shown(row, name) for name in ("qty_per", "fixed_qty"))))

    def shown(these: list[str], other: list[str]) -> str:
        return listed(sorted(these, key=set(other).__contains__), most=8)  # what differs comes first

    one, other, parent = spelled(first), spelled(second), rows.shown(int(first[0]), "parent")
    message = (
        f"{parent} is spelled out twice, and the copies differ. Here it has {shown(other, one)}; "
        f"from {rows.place(int(first[0]))} it has {shown(one, other)}."
    )
    remedy = "Make the copies alike, or give each version an id of its own."
    findings.problem(message, remedy, rows.place(int(second[0]), "component"), parent)


def _are_lone_self_lines(rows: Rows) -> Flags:
    """Flag the lines of items whose only line is one of themselves. That is a way to say "bought"."""
    parents = rows.series("parent")
    is_self: Flags = (parents == rows.series("component")).to_numpy()
    return is_self & ~parents.isin(parents[~is_self].unique()).to_numpy() if is_self.any() else is_self
