"""What a layout may need to know of the other sheets."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.reading.matching import candidates_in
from mrp.reading.sheets.sheet import Sheet

_ID_COLUMNS = ("item", "parent", "component", "finished_good")


def id_key(text: str) -> str:
    """The same for all spellings of an id, and for a number that has lost its zeros."""
    return text.lstrip("0") if text.isdigit() else text.lower()


@dataclass
class Context:
    findings: Findings
    sheets: Sequence[Sheet] = ()
    known: Inputs | None = None
    is_patch: bool = False
    scheduled: dict[str, str] = field(default_factory=dict)  # by `id_key`; filled before any BOM is laid out

    @cached_property
    def ids(self) -> set[str]:
        """The `id_key` of whatever stands in a column of ids."""
        texts: list[str] = []
        for sheet in self.sheets:
            found = candidates_in(sheet, "bom")
            headings = [heading for name in _ID_COLUMNS for heading in found.get(name, [])[:1]]
            for heading in headings or sheet.headings[:1]:
                texts += sheet.cells(heading).distinct
        for rows in self.known.tables.values() if self.known else ():
            texts += [text for name in _ID_COLUMNS for text in rows.series(name).dropna().unique()]
        return set(map(id_key, texts))

    def is_id(self, text: str) -> bool:
        return id_key(text) in self.scheduled or id_key(text) in self.ids
