"""Choices and ids."""

import re

import numpy as np

from mrp.model.findings import nearest_names
from mrp.model.schema import Column, Kind
from mrp.model.schema.spellings import names
from mrp.reading.naming.names import Spellings
from mrp.reading.pool import UNSAVED_FORMULA, Pool
from mrp.reading.values.field import Fault
from mrp.reading.values.numbers import DASH, NOTHING

# What the column called Type often says of an item, without saying whether it is made or bought.
_CATEGORIES = names("""
    finished good, finished goods, finished product, finished, end item, final, product, goods, assembly,
    sub-assembly, sub assy, sub, sa, semi-finished, intermediate, wip, component, part, raw material, raw, rm,
    material, packaging, consumable, storable product, fert, halb, roh, verp, x, both, normal, standard,
    manufacture this product, producto terminado, producto, terminado, pt, ensamble, subensamble, subconjunto,
    semielaborado, componente, materia prima, mp, insumo, empaque, fabricar este producto""")
_SAYS_NOTHING = {"type": _CATEGORIES}
_ERROR = r"^(#(n/a|n/d|nv|[¡¿]?[a-z_ ]+(/0)?[!?])|err:\d+|#{3,})$"
_DAMAGED = r"^\d([.,]\d+)?e\+\d+$"


def cell_errors(pool: Pool) -> dict[int, Fault]:
    """The values that are a formula's failure."""
    unsaved = Fault(
        "is a formula with no saved value", "Open the workbook in Excel and save it, or type the value."
    )
    failed = Fault("is the error of a formula", "Mend the formula, or type the value.")
    values = np.flatnonzero(pool.matches(_ERROR)).tolist()
    return {value: unsaved if pool.texts[value].as_py() == UNSAVED_FORMULA else failed for value in values}


def damaged_ids(pool: Pool, column: Column) -> dict[int, Fault]:
    if column.kind is not Kind.ITEM:
        return {}
    remedy = "Format the column as text and enter the ids again, or export the file again."
    fault = Fault("is a long id whose last digits Excel has lost", remedy)
    return dict.fromkeys(np.flatnonzero(pool.matches(_DAMAGED)).tolist(), fault)


def parse_choices(texts: list[str], column: Column) -> tuple[list[str | None], dict[int, Fault]]:
    """Each text in our spelling; None for one that states no choice."""
    meanings = [(choice, (choice, *others)) for choice, others in column.choices.items()]
    spellings = Spellings([*meanings, ("", _SAYS_NOTHING.get(column.name, ()))])
    choices: list[str | None] = []
    faults: dict[int, Fault] = {}
    for value, text in enumerate(texts):
        # `FOQ (fixed quantity)` and `F - External` say the same twice.
        parts = [text, *re.split(r"[()]| - ", text)]
        choice = next((found for found in map(spellings.meaning, parts) if found is not None), None)
        if choice is None and not re.match(f"{NOTHING}|{DASH}", text, re.IGNORECASE):
            faults[value] = _unknown_choice(text, column) if len(faults) < 100 else Fault("is not known", "")
        choices.append(choice or None)
    return choices, faults


def _unknown_choice(text: str, column: Column) -> Fault:
    nearest = nearest_names(text[:100], column.choices, most=1)
    guess = f"Did you mean {nearest[0]}? " if nearest else ""
    return Fault("is not known", f"{guess}Use one of: {', '.join(column.choices)}.")
