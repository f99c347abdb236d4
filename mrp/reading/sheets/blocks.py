from mrp.reading.grid import Grid
from mrp.reading.sheets.header import find_sheet
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.stated import StatedNames, names_of


def sheets_in(grid: Grid, columns: StatedNames, is_one_table: bool) -> list[Sheet]:
    if not grid.height:
        return [Sheet(grid, [], 1)]
    return [
        find_sheet(grid, lambda text: columns.find([*(f"{name}:{text}" for name in names_of(grid)), text]))
    ]
