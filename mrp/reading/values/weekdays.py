"""The working days of a week."""

import re

from mrp.reading.naming.names import plain

_NAMES = (
    "monday lunes",
    "tuesday martes",
    "wednesday miercoles",
    "thursday jueves",
    "friday viernes",
    "saturday sabado",
    "sunday domingo",
)
_SHORT = {"m-f": "mon-fri", "l-v": "mon-fri", "l-s": "mon-sat", "weekdays": "mon-fri", "all": "mon-sun"}


def weekmask(text: str) -> str | None:
    """Seven digits from Monday, or None if the text names no days.

    >>> weekmask("Mon-Sat"), weekmask("lunes a viernes"), weekmask("Sun-Tue, Thu"), weekmask("6")
    ('1111110', '1111100', '1101001', '1111110')
    """
    text = re.sub(r"\s*[-–—]\s*|\s+(to|through|thru|a)\s+", "-", plain(text.replace("–", "-")))
    text = _SHORT.get(text, text)
    if re.fullmatch("[1-7]", text):
        return ("1" * int(text)).ljust(7, "0")
    if re.fullmatch("[01]{2,7}", text) and "1" in text:
        return text.zfill(7)  # a number cell has lost its leading zeros
    worked = set()
    for span in re.split(r"(?:[\s,;/+&.]|\band\b|\by\b|\bde\b)+", text):
        ends = [_day(name) for name in span.split("-")] if span else []
        if -1 in ends or len(ends) > 2:
            return None
        if ends:
            worked |= {(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)}
    return "".join("01"[day in worked] for day in range(7)) if worked else None


def _day(name: str) -> int:
    days = [day for day, names in enumerate(_NAMES) if any(full.startswith(name) for full in names.split())]
    return days[0] if len(days) == 1 else -1
