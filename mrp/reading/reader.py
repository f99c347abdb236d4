"""The steps from files and DataFrames to `Inputs`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from mrp.model.findings import Findings, InputError, Place
from mrp.model.inputs import Inputs
from mrp.model.progress import Progress, silent
from mrp.reading.files.books import FilePath, input_books
from mrp.reading.files.frames import read_frame
from mrp.reading.grid import Grid
from mrp.reading.layouts import Context, lay_out
from mrp.reading.layouts.context import id_key
from mrp.reading.listing import Listing
from mrp.reading.matching import chosen_in, listing_of
from mrp.reading.options import ReadOptions
from mrp.reading.recognition import TABLE_NAMES, Verdict, recognise
from mrp.reading.sheets.blocks import sheets_in
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.stated import StatedNames, names_of
from mrp.reading.tables.assembling import assemble
from mrp.reading.understanding import Understanding, understood
from mrp.reading.vocabulary import column_names

Frames = Mapping[str, pd.DataFrame]


def read_inputs(
    paths: Sequence[FilePath],
    findings: Findings,
    *,
    frames: Frames | None = None,
    options: ReadOptions | None = None,
    known: Inputs | None = None,
    progress: Progress = silent,
) -> Inputs:
    """Any set of tables. Problems go into `findings`. `known` is a saved plan's input, whose spellings win."""
    return inspect_inputs(paths, findings, frames=frames, options=options, known=known, progress=progress)[0]


def inspect_inputs(
    paths: Sequence[FilePath],
    findings: Findings,
    *,
    frames: Frames | None = None,
    options: ReadOptions | None = None,
    known: Inputs | None = None,
    progress: Progress = silent,
) -> tuple[Inputs, list[Understanding]]:
    """`read_inputs`, and what each sheet was taken for."""
    own = Findings(problems=findings.problems)
    options = (options or ReadOptions()).checked(own)
    grids = list(load_grids(paths, own, progress))
    files = tuple(dict.fromkeys(str(Path(grid.file).resolve()) for grid in grids))
    stated_sheets = _sheets(grids, frames or {}, options, own)
    context = Context(own, list(stated_sheets), known, options.patch)
    verdicts = recognise(stated_sheets, context)
    listings = _listings(verdicts, context)
    understandings = [understood(sheet, verdicts[sheet], listings.get(sheet, []), own) for sheet in verdicts]
    inputs = assemble([listing for some in listings.values() for listing in some], options, known, own)
    warnings = tuple(dict.fromkeys(own.warnings))
    findings.warnings += warnings
    return replace(inputs, warnings=warnings, files=files), understandings


def read_tables_as(grids: Mapping[str, Sequence[Grid]], findings: Findings) -> Inputs:
    """Grids that mrp wrote, as the given tables: plain lists whose cells may have been edited since."""
    own = Findings(problems=findings.problems)
    listings = []
    for table, some in grids.items():
        for grid in some:
            for sheet in [Sheet.plain(grid)] if grid.height else []:
                listing = listing_of(sheet, table, chosen_in(sheet, table))
                listings.append(listing)
    empty = [listing.table for listing in listings if not listing.sheet.body.height]
    filled = [listing for listing in listings if listing.sheet.body.height]
    inputs = assemble(filled, ReadOptions(), None, own, is_saved=True)
    findings.warnings += own.warnings
    absent = [inputs[table] for table in (*empty, *grids) if table != "settings"]
    return replace(inputs.with_tables(*absent), warnings=tuple(own.warnings))


def load_grids(paths: Sequence[FilePath], findings: Findings, progress: Progress = silent) -> Iterator[Grid]:
    for book in input_books(paths, findings):
        progress(f"Reading {Path(book.label).name}", None)
        for name in book.names:
            try:
                yield book.grid(name)
            except InputError as error:
                findings.problems += error.problems


def _sheets(
    grids: list[Grid], frames: Frames, options: ReadOptions, findings: Findings
) -> dict[Sheet, str | None]:
    """Each sheet, with the table that an option or a keyword says it is."""
    columns = StatedNames("--column", options.columns, column_names(), findings)
    tables = StatedNames("--table", options.tables, TABLE_NAMES, findings)
    stated = {grid: tables.find(names_of(grid)) for grid in grids}
    stated |= {read_frame(frame, Place(name)): name for name, frame in frames.items()}
    filled = [grid.file for grid in stated if grid.height and not grid.is_hidden]
    sheets = {}
    for grid, table in stated.items():
        for sheet in sheets_in(grid, columns, is_one_table=table is not None):
            sheets[replace(sheet, is_alone=filled.count(grid.file) <= 1 and not sheet.is_block)] = table
    columns.report_unmet("column")
    tables.report_unmet("sheet or file")
    return sheets


def _listings(verdicts: Mapping[Sheet, Verdict], context: Context) -> dict[Sheet, list[Listing]]:
    """BOMs come last, since the schedule may tell which item a list of parts is for."""
    saved = context.known["mps"].series("item").dropna().unique() if context.known else ()
    context.scheduled |= {id_key(item): item for item in saved}
    listings = {}
    for sheet, verdict in sorted(verdicts.items(), key=lambda pair: pair[1].table == "bom"):
        if verdict.table:
            listings[sheet] = lay_out(sheet, verdict.table, verdict.kind, context)
        for listing in listings.get(sheet, [])[:1]:
            if listing.table == "mps":
                context.scheduled |= {id_key(item): item for item in listing.cells("item").distinct}
    return listings
