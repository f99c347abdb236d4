"""A workbook to fill in, made from the schema."""

from pathlib import Path

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from mrp.model.findings import OutputError
from mrp.model.schema import SETTING_COLUMNS, TABLES, Column, Kind, Table
from mrp.model.schema.items import ITEMS
from mrp.reporting import template_example as example
from mrp.reporting.input_reference import accepted_values, default_text
from mrp.reporting.targets import explained_failures, replaced_file

# `items` as it is declared, without the columns that single inventory models add to it.
_TABLES = (
    TABLES["bom"],
    TABLES["mps"],
    ITEMS,
    *(TABLES[name] for name in ("inventory", "receipts", "settings", "holidays", "substitutes")),
    *(TABLES[name] for name in ("resources", "routings", "suppliers", "prices", "history")),
)
_NAVY, _PALE_BLUE = "FF1F3A5F", "FFDCE6F2"
_LAST_ROW = 1_048_576
# Formatted as text, so that Excel leaves an id such as 00730 or 3-12 as it is typed.
_NUMBER_FORMATS = {Kind.ITEM: "@", Kind.NAME: "@", Kind.SHARE: "0.0%"}


def write_template(path: Path) -> None:
    with explained_failures(path):
        if path.exists():
            raise OutputError(f"{path} exists, and may hold your data. Delete it, or choose another name.")
        book = Workbook()
        book.properties.creator = "mrp"
        _write_instructions(book.worksheets[0])
        for table in _TABLES:
            _write_table(book.create_sheet(table.name), table)
        with replaced_file(path) as draft:
            book.save(draft)


def _write_instructions(sheet: Worksheet) -> None:
    sheet.title = "Read me"
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width = 125
    sheet.cell(1, 1, "How to fill in this workbook").font = Font(
        name="Calibri", size=14, bold=True, color=_NAVY
    )
    for line in ("", *example.INSTRUCTIONS, ""):
        sheet.append([line or None])
    for table in _TABLES:
        row = example.POSSIBLE_ROWS.get(table.name)
        sheet.append([f"{table.name}: {table.help}" + (f" A row might be: {row}." if row else "")])
        cell = sheet.cell(sheet.max_row, 1)
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"{table.name}!A1")
        cell.font = Font(name="Calibri", size=11, color=_NAVY)


def _write_table(sheet: Worksheet, table: Table) -> None:
    sheet.freeze_panes = "B2"
    for position, column in enumerate(table.columns, 1):
        _write_column(sheet, position, column, example.ROWS.get(table.name, []))
    if table.name != "settings":
        return
    sheet.column_dimensions["A"].width = sheet.column_dimensions["B"].width = 24
    for row, setting in enumerate(SETTING_COLUMNS, 2):
        name = sheet.cell(row, 1, setting.name)
        name.comment = _note(setting)
        value = sheet.cell(row, 2, example.SETTINGS.get(setting.name))
        name.alignment = value.alignment = Alignment(horizontal="left", indent=1)
        _offer_choices(sheet, f"B{row}", setting)


def _write_column(sheet: Worksheet, position: int, column: Column, rows: list[example.Row]) -> None:
    letter = get_column_letter(position)
    header = sheet.cell(1, position, column.name)
    header.font = Font(name="Calibri", size=11, bold=True, color="FFFFFFFF" if column.required else _NAVY)
    header.fill = PatternFill("solid", fgColor=_NAVY if column.required else _PALE_BLUE)
    is_text = column.kind in (Kind.ITEM, Kind.NAME, Kind.TEXT, Kind.CHOICE)
    alignment = Alignment(horizontal="left" if is_text else "right", indent=1)
    header.alignment = alignment
    header.comment = _note(column)
    number_format = _NUMBER_FORMATS.get(column.kind, "General")
    values = [row.get(column.name) for row in rows]
    for number, value in enumerate(values, 2):
        cell = sheet.cell(number, position, value)
        cell.number_format, cell.alignment = number_format, alignment
    longest = max(len(str(text)) for text in (column.name, *column.choices, *values))
    sheet.column_dimensions[letter].width = max(longest + 4, 12)
    sheet.column_dimensions[letter].alignment = alignment
    sheet.column_dimensions[letter].number_format = number_format
    _offer_choices(sheet, f"{letter}2:{letter}{_LAST_ROW}", column)


def _note(column: Column) -> Comment:
    lines = [column.help, f"Takes: {accepted_values(column)}."]
    if column.default is not None:
        lines.append(f"If blank: {default_text(column)}.")
    text = "\n".join(lines)
    return Comment(text, "mrp", width=340, height=60 + len(text) // 2)


def _offer_choices(sheet: Worksheet, cells: str, column: Column) -> None:
    """The list only suggests, since the reader knows other spellings too."""
    if column.choices:
        choices = DataValidation(type="list", formula1=f'"{",".join(column.choices)}"', allow_blank=True)
        choices.add(cells)
        sheet.add_data_validation(choices)
