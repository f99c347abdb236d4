"""A report as one web page, which holds its data, styles and scripts and loads nothing.

Python works out every figure and link. The scripts only look them up and draw them.
"""

from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from mrp.model.progress import Progress
from mrp.model.report import Report
from mrp.reporting.html.assets import import_map, style_sheet
from mrp.reporting.html.contents import contents_of
from mrp.reporting.html.packing import pack
from mrp.reporting.titles import writing_stage


def write_page(report: Report, path: Path, progress: Progress) -> list[str]:
    """Returns a notice if the plan is too large for some of its links."""
    progress("Working out the page", None)
    contents = contents_of(report)
    packed = {}
    for table in contents.tables:
        progress(writing_stage(table.name), None)
        packed[table.name] = pack(table.columns)
    templates = Environment(
        loader=PackageLoader(__name__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = templates.get_template("page.html.j2").generate(
        report=contents.outline(), packed=packed, styles=style_sheet(), import_map=import_map()
    )
    with path.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.writelines(page)
    return [contents.notice] if contents.notice else []
