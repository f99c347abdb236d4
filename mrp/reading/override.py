"""--override: item rows, or the table of a policy report."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mrp.model.findings import Findings, InputError, Place
from mrp.model.inputs import Inputs
from mrp.model.rows import Rows
from mrp.reading.files.books import FilePath, open_book
from mrp.reading.grid import Grid
from mrp.reading.layouts import Context, lay_out
from mrp.reading.listing import Listing
from mrp.reading.naming.matching import listing_of
from mrp.reading.options import ReadOptions
from mrp.reading.reader import load_grids
from mrp.reading.recognition import Verdict
from mrp.reading.sheets.header import find_sheet
from mrp.reading.tables.assembling import Assembler
from mrp.reading.understanding import understood

# The order quantity is checked as the lot size that it will become.
_FROM_A_POLICY = {
    "item": "item",
    "site": "site",
    "safety_stock": "safety_stock",
    "order_quantity": "lot_size",
}


def read_override(paths: Sequence[FilePath], findings: Findings, known: Inputs) -> Inputs:
    """Rows of `items`. From a policy table they hold only `safety_stock` and an extra `order_quantity`."""
    own = Findings(problems=findings.problems)
    parts, files = [], []
    for path in paths:
        policy = _policy_grid(Path(path))
        grids = [policy] if policy else [grid for grid in load_grids([path], own) if grid.height]
        files += [str(Path(grid.file).resolve()) for grid in grids]
        listings = [
            listing for grid in grids for listing in _item_rows(grid, grid is policy, len(grids), own)
        ]
        rows = Assembler(ReadOptions(patch=True), own, known).inputs(listings)["items"]
        if policy:
            rows = Rows("items", rows.frame.rename(columns={"lot_size": "order_quantity"}))
        if grids and not listings:
            remedy = "Give it a column item, and the columns of items that it is to change."
            own.problem("The override holds no item rows.", remedy, Place(str(path)))
        parts.append(rows)
    findings.warnings += own.warnings
    items = Rows.stack("items", parts)
    return replace(known, tables={"items": items}, warnings=tuple(own.warnings), files=tuple(files))


def _policy_grid(path: Path) -> Grid | None:
    try:
        book = open_book(path)
        name = next((name for name in book.names if (name or path.stem).lower() == "policy"), None)
        grid = book.grid(book.names[0] if name is None else name) if book.names else None
    except InputError:
        return None  # reading it as item rows gives the reason
    if grid is None or not grid.height:
        return None
    is_renamed = len(book.names) == 1 and {"order_quantity", "reorder_point", "cost"} <= set(grid.headers())
    return grid if name is not None or is_renamed else None


def _item_rows(grid: Grid, is_policy: bool, grids: int, findings: Findings) -> list[Listing]:
    sheet = find_sheet(grid, lambda _: None)
    if is_policy:
        names = {"_".join(heading.text.lower().split()): heading for heading in sheet.headings}
        chosen = {ours: names[theirs] for theirs, ours in _FROM_A_POLICY.items() if theirs in names}
        listing = listing_of(sheet, "items", chosen)
        return [listing.take(listing.filled("item")) if "item" in listing else listing]
    listings = lay_out(sheet, "items", "", Context(findings, is_patch=True))
    if grids > 1 and ("item" not in listings[0] or len(listings[0].fields) < 2):
        findings.warn("The sheet holds no item rows, and is ignored.", place=sheet.place, notable=True)
        return []
    understood(sheet, Verdict("items"), listings, findings)
    return listings
