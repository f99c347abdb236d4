"""Which table each sheet is: by an option, by its name, or else by its headers."""

from collections.abc import Mapping

from mrp.reading.layouts import Context
from mrp.reading.naming.table_names import NAMED
from mrp.reading.naming.vocabulary import IGNORE
from mrp.reading.recognition.by_name import recognised
from mrp.reading.recognition.rivals import without_rivals
from mrp.reading.recognition.verdict import BY_OPTION, Verdict
from mrp.reading.sheets.sheet import Sheet

__all__ = ["Verdict", "recognise"]


def recognise(stated: Mapping[Sheet, str | None], context: Context) -> dict[Sheet, Verdict]:
    """`stated` has every sheet, with the table that the caller says it is."""
    verdicts = {}
    for sheet, name in stated.items():
        if name == IGNORE:
            verdicts[sheet] = Verdict(None, BY_OPTION)
        else:
            verdicts[sheet] = Verdict.of(NAMED[name], BY_OPTION) if name else recognised(sheet, context)
    return without_rivals(verdicts, context)
