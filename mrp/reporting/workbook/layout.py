"""A worksheet's headers, widths, filters and print setup."""

import datetime
import re

import pandas as pd
from xlsxwriter.worksheet import Worksheet

from mrp.reporting import columns
from mrp.reporting.titles import title
from mrp.reporting.workbook.cells import SENTENCES
from mrp.reporting.workbook.highlights import highlight
from mrp.reporting.workbook.pages import Page
from mrp.reporting.workbook.styles import GREY, LIGHT_GREY, NAVY, Styles
from mrp.reporting.workbook.widths import column_width

_A4 = 9
_WIDEST_PRINTED_PAGE = 230  # in characters; beyond it, one page across would be too small to read
_ENDING_IN_SENTENCES = ("actions", "changes")
_IF_EMPTY = {
    "actions": "Nothing needs doing now.",
    "changes": "No order has changed.",
    "planned_orders": "No order is needed.",
    "purchasing": "Nothing needs to be bought.",
    "demand_status": "No demand will be late.",
    "load": "For the load on machines and people, add the tables resources and routings.",
    "warnings": "Nothing was assumed or ignored.",
}


def lay_out(sheet: Worksheet, page: Page, styles: Styles, report_title: str) -> None:
    length, width = page.table.shape
    if not width:
        return
    shown_width = sum(_lay_out_column(sheet, page, position, styles) for position in range(width))
    sheet.set_row(0, 20 if page.lists_measures else 33)
    sheet.freeze_panes(1, _frozen_columns(page))
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # ids such as 00730 are meant as text
    sheet.set_tab_color(LIGHT_GREY if page.is_saved_input else NAVY)
    if page.lists_measures:
        sheet.hide_gridlines(2)
    else:
        sheet.autofilter(0, 0, length, width - 1)
    if length:
        highlight(sheet, page, styles)
    elif page.name in _IF_EMPTY:
        _say_why_empty(sheet, _IF_EMPTY[page.name])
    _set_up_printing(sheet, page, report_title, shown_width)


def _say_why_empty(sheet: Worksheet, text: str) -> None:
    """In a box, since a cell would be a row of the table to any program that reads it."""
    look = {"font": {"color": GREY, "italic": True, "size": 11}, "line": {"none": True}}
    sheet.insert_textbox(1, 0, text, {**look, "width": 560, "height": 38, "x_offset": 2, "y_offset": 2})


def _lay_out_column(sheet: Worksheet, page: Page, position: int, styles: Styles) -> float:
    """Returns the width that the column takes."""
    column = page.table.iloc[:, position]
    style = _column_style(page, column, position)
    heading = _heading(column.name)
    is_date = isinstance(heading, datetime.date)
    look = styles.header(right=style not in ("text", "sentence"), muted=page.is_saved_input, date=is_date)
    sheet.write(0, position, heading, look)
    width = column_width(page, column, heading, style)
    folded = _is_folded(page, column)
    hidden = folded or _is_hidden(page, column)
    ends_fold = not folded and position > 0 and _is_folded(page, page.table.iloc[:, position - 1])
    outline = {"hidden": hidden, "level": int(folded), "collapsed": ends_fold}
    sheet.set_column(position, position, width, styles.cells[style], outline)
    return 0 if hidden else width


def _column_style(page: Page, column: pd.Series, position: int) -> str:
    """The format of a cell that the planner adds to the column."""
    if column.dtype.kind == "M":
        return "date"
    if column.dtype.kind in "iuf" or columns.is_mixed(column) or (page.lists_measures and position):
        return "plain"
    return "sentence" if column.name in SENTENCES else "text"


def _heading(name: object) -> str | int | datetime.date:
    """A column that stands for a period is headed by a real number or date."""
    text = columns.plain_text(name)
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return datetime.date.fromisoformat(text)
    return int(text) if re.fullmatch(r"0|-?[1-9]\d{0,8}", text) else title(text)


def _is_folded(page: Page, column: pd.Series) -> bool:
    """A period's number is folded away beside its date, where it would push a sentence off the screen."""
    if page.name not in _ENDING_IN_SENTENCES or not str(column.name).endswith("_period"):
        return False
    dates = page.table.get(str(column.name).removesuffix("period") + "date")
    return dates is not None and bool(dates.count())


def _is_hidden(page: Page, column: pd.Series) -> bool:
    """A column that is empty throughout stays, for programs that expect it, but out of sight."""
    if column.empty or page.is_saved_input or not isinstance(_heading(column.name), str):
        return False
    return columns.is_blank(column.iloc[0]) and bool((column.isna() | column.isin([""])).all())


def _frozen_columns(page: Page) -> int:
    if page.lists_measures or page.charts or page.is_saved_input or page.table.empty:
        return 0
    first = list(page.table.columns[:3])
    return page.key_columns or (first.index("item") + 1 if "item" in first else 0)


def _set_up_printing(sheet: Worksheet, page: Page, report_title: str, shown_width: float) -> None:
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(left=0.4, right=0.4, top=0.7, bottom=0.6)
    sheet.set_header(f"&L&B{report_title.replace('&', '&&')}&R&A")
    sheet.set_footer("&L&F&RPage &P of &N")
    sheet.repeat_rows(0)
    if shown_width <= _WIDEST_PRINTED_PAGE:
        sheet.fit_to_pages(1, 1 if page.lists_measures and len(page.charts) <= 4 else 0)
    else:
        sheet.set_print_scale(65)
        sheet.repeat_columns(0, max(_frozen_columns(page) - 1, 0))
