"""Write a report in the format that its target asks for."""

import os
from pathlib import Path

from mrp.model.findings import OutputError
from mrp.model.progress import Progress, silent
from mrp.model.report import Report
from mrp.reporting.folder import write_folder
from mrp.reporting.targets import explained_failures, refuse_inputs, replaced_file

FILE_FORMATS = ("xlsx", "html")
FOLDER_FORMATS = ("csv", "parquet")


def format_of(path: Path, format: str | None = None) -> str:
    """The format that was asked for, or the one that the name's ending gives.

    >>> format_of(Path("Plan.XLSX")), format_of(Path("out"), "csv")
    ('xlsx', 'csv')
    """
    ending = path.suffix.lower().removeprefix(".")
    if ending in FILE_FORMATS and format in (None, ending):
        return ending
    if ending not in FILE_FORMATS and format in FOLDER_FORMATS:
        return format
    problem = f"{path} cannot be written as {format}." if format else f"The format of {path} is not known."
    raise OutputError(
        f"{problem} End the name in .xlsx or .html, or name a folder and give --format csv or parquet."
    )


def write_report(
    report: Report, path: str | os.PathLike[str], format: str | None = None, progress: Progress = silent
) -> list[str]:
    """Write all of the report or, on any failure, none of it. Returns what the user should be told."""
    target = Path(path).expanduser()
    format = format_of(target, format)
    with explained_failures(target):
        refuse_inputs(target, report.input_files)
        if format in FOLDER_FORMATS:
            return write_folder(report, target, format, progress)
        with replaced_file(target) as draft:
            return _write_file(report, draft, format, progress)


def _write_file(report: Report, path: Path, format: str, progress: Progress) -> list[str]:
    if format == "html":
        from mrp.reporting.html import write_page

        return write_page(report, path, progress)
    from mrp.reporting.workbook import write_workbook

    return write_workbook(report, path, progress)
