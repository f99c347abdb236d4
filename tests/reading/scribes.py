"""Writes a plant in each of the layouts that the reader knows, the way a person would."""

import csv
import datetime
import io
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from openpyxl import Workbook

Table = list[list[object]]

START = datetime.date(2027, 1, 4)
_NAMES = ("FRAME", "Tapón", "00730", "4100", "NA", "Hex bolt M6", "a/b-1", "X", "Week-end kit", "0045", "045")


@dataclass(frozen=True)
class Plant:
    lines: list[tuple[str, str, float]]
    demand: dict[tuple[str, datetime.date], float]
    facts: dict[str, tuple[int, float]]  # lead time in days, and stock

    @property
    def tops(self) -> list[str]:
        return sorted({parent for parent, _, _ in self.lines} - {part for _, part, _ in self.lines})

    def explosion(
        self, item: str, level: int = 1, outline: str = ""
    ) -> Iterator[tuple[int, str, str, str, float]]:
        own = [line for line in self.lines if line[0] == item]
        for number, (parent, part, quantity) in enumerate(own, 1):
            yield level, f"{outline}{number}", parent, part, quantity
            yield from self.explosion(part, level + 1, f"{outline}{number}.")


def random_plant(rng: random.Random) -> Plant:
    items = ["BIKE-1", "Cart 2", *rng.sample(_NAMES, rng.randint(2, 6))]
    pairs = {("BIKE-1", items[2]), ("Cart 2", items[3])}
    for at, part in enumerate(items[2:], 2):
        pairs |= {(parent, part) for parent in rng.sample(items[:at], rng.randint(1, 2))}
    lines = [(parent, part, rng.choice((1, 2, 3, 0.25, 1.5, 1200.5))) for parent, part in sorted(pairs)]
    weeks = [START + datetime.timedelta(weeks=week) for week in (2, *rng.sample(range(3, 12), 3))]
    demand = {(item, week): rng.choice((5, 40, 1250.75)) for item in items[:2] for week in sorted(weeks)}
    return Plant(lines, demand, {item: (rng.randint(0, 9), rng.choice((0, 7, 30.5))) for item in items})


def parent_and_component(plant: Plant) -> Table:
    return [["Parent", "Component", "Qty"], *map(list, plant.lines)]


def grouped(plant: Plant) -> Table:
    above = [None, *(parent for parent, _, _ in plant.lines)]
    rows = [
        [line[0] if line[0] != last else None, *line[1:]]
        for line, last in zip(plant.lines, above, strict=False)
    ]
    return [["Product", "BoM Lines/Component", "BoM Lines/Quantity"], *rows]


def _indented(plant: Plant, row: Callable[[int, str, str], list[object]]) -> Table:
    return [
        [*row(level, outline, part), quantity]
        for top in plant.tops
        for level, outline, _, part, quantity in [(0, "0", "", top, 1), *plant.explosion(top)]
    ]


def by_level(plant: Plant) -> Table:
    return [["Nivel", "Código", "Cantidad"], *_indented(plant, lambda level, _, part: [level, part])]


def by_dots(plant: Plant) -> Table:
    rows = _indented(plant, lambda level, _, part: ["." * level + str(level), part])
    return [["Explosion level", "Component number", "Comp. Qty (CUn)"], *rows]


def by_outline(plant: Plant) -> Table:
    return [["ITEM NO.", "PART NUMBER", "QTY."], *_indented(plant, lambda _, outline, part: [outline, part])]


def by_level_columns(plant: Plant) -> Table:
    rows = _indented(plant, lambda level, _, part: [part if at == level else None for at in range(8)])
    return [[*(f"Level {level}" for level in range(8)), "Quantity"], *rows]


def explosions(plant: Plant) -> Table:
    rows = [[top, level, *line] for top in plant.tops for level, _, *line in plant.explosion(top)]
    return [["Finished good", "Level", "Parent", "Component", "Qty per"], *rows]


def matrix(plant: Plant) -> Table:
    use = {(parent, part): quantity for parent, part, quantity in plant.lines}
    parents, parts = (sorted({line[end] for line in plant.lines}) for end in (0, 1))
    return [["Component", *parents], *([part, *(use.get((own, part)) for own in parents)] for part in parts)]


def long_schedule(plant: Plant) -> Table:
    return [["SKU", "Due date", "Units"], *([*key, quantity] for key, quantity in plant.demand.items())]


def periods_across(plant: Plant) -> Table:
    items, days = (sorted({key[at] for key in plant.demand}) for at in (0, 1))
    rows = [[item, *(plant.demand[item, day] for day in days)] for item in items]
    return [["Artículo", *days, "Total"], *([*row, sum(row[1:])] for row in rows)]


def periods_down(plant: Plant) -> Table:
    header, *rows = map(list, zip(*periods_across(plant), strict=True))
    return [["Date", *header[1:]], *rows]


def item_list(plant: Plant) -> Table:
    rows = [[item, days, stock, "Steel, 2 mm"] for item, (days, stock) in plant.facts.items()]
    return [["Part No.", "Lead time (days)", "Existencias", "Description"], *rows]


BOM_LAYOUTS = (
    parent_and_component,
    grouped,
    by_level,
    by_dots,
    by_outline,
    by_level_columns,
    explosions,
    matrix,
)
SCHEDULE_LAYOUTS = (long_schedule, periods_across, periods_down)
_IN_ANY_ORDER = (parent_and_component, by_level, by_dots, by_outline, explosions, long_schedule, item_list)
_DATES = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%b %d, %Y", "%G-W%V", "%Y%m%d")


def write(plant: Plant, layout: Callable[[Plant], Table], path: Path, rng: random.Random) -> None:
    table = layout(plant)
    if layout in _IN_ANY_ORDER:
        order = rng.sample(range(len(table[0])), len(table[0]))
        table = [[row[at] for at in order] for row in table]
    if rng.random() < 0.5:
        table.insert(rng.randint(1, len(table)), [])
    titles = rng.choice(([], [["Northfield works"], []], [["Printed", "Monday"], ["Draft for review"]]))
    margin = [None] * rng.randint(0, 1)
    table = [[*margin, *row] for row in (*titles, *table)]
    if rng.random() < 0.3:
        book = Workbook()
        for row in table:
            book.active.append(row)
        book.save(path.with_suffix(".xlsx"))
    else:
        encoding = rng.choice(("utf-8", "utf-8-sig", "utf-16", "cp1252"))
        path.with_suffix(rng.choice((".csv", ".txt"))).write_bytes(_as_text(table, rng).encode(encoding))


def _as_text(table: Table, rng: random.Random) -> str:
    dates, marks = rng.choice(_DATES), str.maketrans(",.", rng.choice((",.", ".,", " ,")))

    def spelled(cell: object) -> object:
        if isinstance(cell, datetime.date):
            return cell.strftime(dates)
        return f"{cell:,}".translate(marks) if isinstance(cell, float) else cell

    text = io.StringIO()
    writer = csv.writer(text, delimiter=rng.choice(",;\t|"), lineterminator=rng.choice(("\n", "\r\n")))
    writer.writerows([spelled(cell) for cell in row] for row in table)
    return text.getvalue()
