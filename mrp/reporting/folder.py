"""A report as a folder with one file a table."""

import shutil
from itertools import count
from pathlib import Path

from mrp.model.findings import OutputError
from mrp.model.progress import Progress
from mrp.model.report import Report
from mrp.reporting.flat_files import write_csv, write_parquet
from mrp.reporting.targets import draft_name, make_folder
from mrp.reporting.titles import writing_stage

# Lists the report's files, so that the next report knows them from the user's own.
CONTENTS = ".mrp-report"

Move = tuple[Path, Path]


def write_folder(report: Report, folder: Path, format: str, progress: Progress) -> list[str]:
    is_new = not folder.is_dir()
    make_folder(folder.parent if is_new and not folder.exists() else folder)
    draft = (folder.parent if is_new else folder) / draft_name()
    try:
        draft.mkdir()
        names = _write_tables(report, draft, format, progress)
        if is_new:
            draft.rename(folder)
            return []
        return _swap_in(draft, folder, names)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _write_tables(report: Report, folder: Path, format: str, progress: Progress) -> list[str]:
    write = {"csv": write_csv, "parquet": write_parquet}[format]
    names = [f"{sheet.name}.{format}" for sheet in report.sheets]
    cells = sum(sheet.table.size for sheet in report.sheets)
    done = 0
    for sheet, name in zip(report.sheets, names, strict=True):
        progress(writing_stage(sheet.name), done / max(cells, 1))
        write(sheet.table, folder / name)
        done += sheet.table.size
    (folder / CONTENTS).write_text("".join(f"{name}\n" for name in names), encoding="utf-8", newline="")
    return names


def _swap_in(draft: Path, folder: Path, names: list[str]) -> list[str]:
    """Replace the earlier report in the folder. Another file that has a table's name is set aside."""
    earlier = _earlier_files(folder)
    in_the_way = [folder / name for name in names if (folder / name).exists()]
    for path in in_the_way:
        if path.is_dir():
            raise OutputError(f"{path} is a folder. Move it, or write the report to another place.")
    set_aside = [(path, _spare_name(path)) for path in in_the_way if path not in earlier]
    retired = [(path, draft / f"old-{path.name}") for path in earlier]
    _move_all([*set_aside, *retired, *((draft / name, folder / name) for name in [*names, CONTENTS])])
    return [f"{path} was not part of a report. It is kept as {spare.name}." for path, spare in set_aside]


def _earlier_files(folder: Path) -> list[Path]:
    contents = folder / CONTENTS
    if not contents.is_file():
        return []
    names = {CONTENTS, *contents.read_text(encoding="utf-8", errors="replace").splitlines()}
    return [path for path in folder.iterdir() if path.name in names and path.is_file()]


def _spare_name(path: Path) -> Path:
    names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
    return next(name for name in names if not name.exists())


def _move_all(moves: list[Move]) -> None:
    """Make every move, or, after a failure or Ctrl-C, none."""
    begun: list[Move] = []
    try:
        for source, destination in moves:
            begun.append((source, destination))
            source.replace(destination)
    except BaseException:
        for source, destination in reversed(begun):
            if not source.exists():
                destination.replace(source)
        raise
