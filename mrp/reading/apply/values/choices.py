"""Choices, ids and days of the week."""

import re

import numpy as np

from mrp.model.findings import nearest_names
from mrp.model.schema import Column, Kind
from mrp.model.schema.spellings import names
from mrp.model.timeunits import WEEKDAYS
from mrp.reading.apply.listing import Fault
from mrp.reading.apply.values.numbers import DASH, NOTHING
from mrp.reading.pool import UNSAVED_FORMULA, Pool
from mrp.reading.words import Spellings, plain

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
_DAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "lunes martes miercoles jueves viernes sabado domingo",
    "segunda terca quarta quinta sexta sabado domingo",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
)
_SHORT_WEEKS = {"m-f": "mon-fri", "l-v": "mon-fri", "l-s": "mon-sat", "weekdays": "mon-fri", "all": "mon-sun"}


def cell_errors(pool: Pool) -> dict[int, Fault]:
    """Give a fault for each value that is a formula's failure."""
    remedy = "Open the workbook in Excel and save it, or type the value."
    unsaved = Fault("is a formula with no saved value", remedy)
    failed = Fault("is the error of a formula", "Mend the formula, or type the value.")
    values = np.flatnonzero(pool.matches(_ERROR)).tolist()
    return {value: unsaved if pool.texts[value].as_py() == UNSAVED_FORMULA else failed for value in values}


def damaged_ids(pool: Pool, column: Column) -> dict[int, Fault]:
    """Give a fault for each id that Excel has rounded to 1.23E+11."""
    if column.kind is not Kind.ITEM:
        return {}
    remedy = "Format the column as text and enter the ids again, or export the file again."
    fault = Fault("is a long id whose last digits Excel has lost", remedy)
    return dict.fromkeys(np.flatnonzero(pool.matches(_DAMAGED)).tolist(), fault)


def parse_choices(texts: list[str], column: Column) -> tuple[list[str | None], dict[int, Fault]]:
    """Give each text in our spelling, None for one that states no choice, and faults for unknown ones."""
    meanings = [(choice, (choice, *others)) for choice, others in column.choices.items()]
    spellings = Spellings([*meanings, ("", _SAYS_NOTHING.get(column.name, ()))])
    choices: list[str | None] = []
    faults: dict[int, Fault] = {}
    for value, text in enumerate(texts):
        choice = choice_in(text, spellings)
        if choice is None and not re.match(f"{NOTHING}|{DASH}", text, re.IGNORECASE):
            faults[value] = _unknown_choice(text, column) if len(faults) < 100 else Fault("is not known", "")
        choices.append(choice or None)
    return choices, faults


def choice_in(text: str, spellings: Spellings) -> str | None:
    """Find the meaning of a cell or a part of it: `FOQ (fixed quantity)`, `F - External`, `Status.OPEN`."""
    parts = [text, *re.split(r"[()]| - |(?<=[a-z])\.(?=[A-Z])", text)]
    return next((found for found in map(spellings.meaning, parts) if found is not None), None)


def _unknown_choice(text: str, column: Column) -> Fault:
    nearest = nearest_names(text[:100], column.choices, most=1)
    guess = f"Did you mean {nearest[0]}? " if nearest else ""
    remedy = f"{guess}Use one of: {', '.join(column.choices)}; or translate it under values in a mapping."
    return Fault("is not known", remedy)


def parse_days(texts: list[str]) -> tuple[list[str | None], dict[int, Fault]]:
    """Give each text as days in our spelling, None for one that states nothing, and faults for the others.

    >>> parse_days(["tuesday & thursday", "-"])
    (['Tue, Thu', None], {})
    """
    days: list[str | None] = [None] * len(texts)
    faults: dict[int, Fault] = {}
    for value, text in enumerate(texts):
        # A lone 2 is a working week of two days in the settings, but here it could as well be Tuesday.
        if not re.fullmatch(r"\d{1,6}", text) and (mask := weekmask(text)):
            days[value] = ", ".join(day for day, digit in zip(WEEKDAYS, mask, strict=True) if digit == "1")
        elif not re.match(f"{NOTHING}|{DASH}", text, re.IGNORECASE):
            faults[value] = Fault("names no days of the week", "Type days such as Tue, Thu or Mon-Wed.")
    return days, faults


def weekmask(text: str) -> str | None:
    """Read working days as seven digits from Monday; None if the text names no days.

    >>> weekmask("Mon-Sat"), weekmask("lunes a viernes"), weekmask("Sun-Tue, Thu"), weekmask("6")
    ('1111110', '1111100', '1101001', '1111110')
    """
    text = re.sub(r"\s*[-–—]\s*|\s+(to|through|thru|a|au|bis)\s+", "-", plain(text.replace("–", "-")))
    text = _SHORT_WEEKS.get(text, text)
    if re.fullmatch("[1-7]", text):
        return ("1" * int(text)).ljust(7, "0")
    if re.fullmatch("[01]{2,7}", text) and "1" in text:
        return text.zfill(7)  # a number cell has lost its leading zeros
    spans = re.split(r"(?:[\s,;/+&.]|\b(?:and|y|e|et|und|de)\b)+", text.replace("-feira", ""))
    # A short name may be one day in one language and another in the next, as Do is.
    masks = {_mask_in(language.split(), spans) for language in _DAY_NAMES} - {None}
    return (masks.pop() or None) if len(masks) == 1 else None


def _mask_in(days: list[str], spans: list[str]) -> str | None:
    """Read days and spans of days in one language. Give empty text if a name begins several `days`."""
    worked, is_unsure = set(), False
    for span in filter(None, spans):
        ends = [[day for day in range(7) if days[day].startswith(name)] for name in span.split("-")]
        if len(ends) > 2 or not all(ends):
            return None
        is_unsure |= any(len(end) > 1 for end in ends)
        first, last = ends[0][0], ends[-1][0]
        worked |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
    if is_unsure:
        return ""
    return "".join("01"[day in worked] for day in range(7)) if worked else None
