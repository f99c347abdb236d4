"""Cells that nothing reads. Those that look as if they matter are said on the terminal."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from mrp.model.findings import Findings, nearest_names
from mrp.model.schema import TABLES, Kind
from mrp.reading.limits import MOST_PROBLEMS_A_COLUMN
from mrp.reading.listing import Listing
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.names import words_of
from mrp.reading.naming.vocabulary import IGNORE, item_facts, vocabulary_of
from mrp.reading.sheets.clutter import TOTAL
from mrp.reading.sheets.period_labels import label_of
from mrp.reading.sheets.sheet import Sheet

_TELLING = words_of("""
    quantity stock hand inventory lead lt safety lot moq minimum multiple scrap yield demand forecast
    received delivered receipts on transit cantidad existencias inventario plazo entrega seguridad lote
    merma demanda recepciones""")
_FIGURE = r"^[-($]?\d[\d.,' ]*\D*$"
_OF_TITLES = ("batch_size", "lead_time", "on_hand", "safety_stock", "lot_size")
_OF_STRUCTURE = words_of("component components componente componentes children parent padre dnp")
_HARMLESS = words_of("value valor total cumulative maximum price cost uom unit")


class _Guess(NamedTuple):
    column: str  # that it may be meant for
    matters: bool
    reason: str = ""


def warn_of_ignored(heading: Heading, listings: Sequence[Listing], findings: Findings) -> str:
    """Returns the option that would have the column read, if it is worth showing."""
    sheet = listings[0].sheet
    cells = sheet.cells(heading)
    if heading.stated == IGNORE or not cells.filled.any() or re.match(TOTAL, heading.text, re.IGNORECASE):
        return ""
    has_figures = bool(cells.pool.matches(_FIGURE).mean() > 0.5 and cells.pool.matches("[1-9]").any())
    guess = _as_a_rival(heading, listings, has_figures) or _as_a_stranger(heading, listings, has_figures)
    if not heading.text:
        message = "A column without a header is ignored."
        findings.warn(message, "To use it, name it.", sheet.place_of(heading), notable=guess.matters)
        return ""
    option = f'--column "{heading.text}={guess.column or "NAME"}"'
    remedy = f"If it is {guess.column}, add {option}." if guess.column else f"To use it, add {option}."
    message = f'The column "{heading.text}" is ignored{guess.reason}.'
    findings.warn(message, remedy, sheet.place_of(heading), notable=guess.matters)
    return option if guess.column or guess.matters else ""


def _as_a_rival(heading: Heading, listings: Sequence[Listing], has_figures: bool) -> _Guess | None:
    """Another header was preferred for the same column."""
    vocabulary = vocabulary_of(listings[0].table)
    match = vocabulary.match(heading)
    if not match or match.column not in _declared(listings[0].table):
        return None
    name = match.column
    if not (taken := next((own[name].heading.text for own in listings if name in own), "")):
        return None
    is_planned_with = vocabulary.columns[name].kind in (Kind.NUMBER, Kind.DURATION) and name != "unit_cost"
    is_twin = words_of(taken) == heading.words and name != "description"
    return _Guess(name, (has_figures and is_planned_with) or is_twin, f': "{taken}" is taken for {name}')


def _as_a_stranger(heading: Heading, listings: Sequence[Listing], has_figures: bool) -> _Guess:
    main, spelled = listings[0], "_".join(heading.words)
    is_known = vocabulary_of(main.table).match(heading) is not None
    free = [name for name in _declared(main.table) if not any(name in own for own in listings)]
    nearest = "" if is_known else "".join(nearest_names(spelled, free, most=1))
    likeness = SequenceMatcher(None, spelled, nearest).ratio() if nearest else 0
    nearest, is_slip = nearest if likeness >= (0.65 if has_figures else 0.75) else "", likeness >= 0.8
    is_telling = set(_TELLING) & set(heading.words) or (not is_known and _borders_periods(heading, main))
    matters = has_figures and bool(is_telling) and set(_HARMLESS).isdisjoint(heading.words)
    matters |= not set(_OF_STRUCTURE).isdisjoint(heading.words[-1:])
    return _Guess(nearest, matters or is_slip or bool(heading.stated))


def _declared(table: str) -> list[str]:
    own = {column.name for column in TABLES[table].columns}
    return [name for name in vocabulary_of(table).columns if name in own or name in item_facts()]


def _borders_periods(heading: Heading, listing: Listing) -> bool:
    """The first or the last period may be mistyped."""
    if "period" not in listing or not listing["period"].is_header or label_of(heading.text):
        return False
    spans = [position for field in listing.fields.values() for position in field.spans]
    return listing.sheet.body.columns[heading.index] in (min(spans) - 1, max(spans) + 1)


def warn_of_titles(sheet: Sheet, findings: Findings) -> None:
    """A `Base quantity: 10` or a `Lead time: 2` above the header is not read, but would change the plan."""
    for row in sheet.titles:
        for cell, following in zip(row, [*row[1:], ""], strict=True):
            label, _, value = re.sub("=", ":", cell).partition(":")
            figure = value.strip() or following
            match = vocabulary_of("bom").match(Heading(0, label))
            is_telling = re.match(_FIGURE, figure) and not re.fullmatch(r"0|1([.,]0+)?", figure)
            if match and match.column in _OF_TITLES and is_telling:
                message = f'"{label.strip()}: {figure}" above the header is ignored.'
                findings.warn(
                    message, f"To use it, put it in a column {match.column}.", sheet.place, notable=True
                )


def refuse_overflow(listing: Listing, findings: Findings) -> None:
    """An unquoted `0,5` or `1,200` is two cells, and the last cell of its row falls off the header's end."""
    body = listing.sheet.body
    named = [heading.index for heading in listing.sheet.headings if heading.text]
    if (
        not (body.is_ragged and body.usual_decimal and named)
        or body.columns[named[-1]] + 1 not in body.columns
    ):
        return
    cells = body.column(named[-1] + 1)
    is_figure = cells.matches(r"^\d+(\.\d+)?$") & np.isin(body.rows, listing.body_rows)
    for row in np.flatnonzero(is_figure)[:MOST_PROBLEMS_A_COLUMN].tolist():
        message = f'This row has more cells than the header: "{cells.text(row)}" is left over.'
        remedy = "Put quotation marks around any cell that holds a comma."
        findings.problem(message, remedy, body.place(row), cells.text(row))
