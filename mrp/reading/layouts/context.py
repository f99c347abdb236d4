"""What a layout may need to know of the other sheets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.reading.listing import Listing
from mrp.reading.naming.matching import candidates_in
from mrp.reading.naming.names import plain
from mrp.reading.naming.table_names import NAMED, tables_named_in
from mrp.reading.naming.vocabulary import is_known
from mrp.reading.sheets.sheet import Sheet

_ID_COLUMNS = ("item", "parent", "component", "finished_good")

Ids = dict[str, str]  # by `id_key`


def id_key(text: str) -> str:
    """The same for all spellings of an id, and for a number that has lost its zeros."""
    return text.lstrip("0") or "0" if text.isdigit() else text.lower()


def ids_of(texts: Iterable[str]) -> Ids:
    return {id_key(text): text for text in texts}


@dataclass
class Context:
    """Schedules are laid out first, then BOMs, then the rest: each may ask about those before it."""

    findings: Findings
    sheets: Sequence[Sheet] = ()
    known: Inputs | None = None
    is_patch: bool = False
    listings: list[Listing] = field(default_factory=list)  # those laid out so far

    @cached_property
    def ids(self) -> Ids:
        """Whatever stands in a column of ids."""
        texts: list[str] = []
        for sheet in self.sheets:
            found = candidates_in(sheet, "bom")
            headings = [heading for name in _ID_COLUMNS for heading in found.get(name, [])[:1]]
            for heading in headings or sheet.headings[:1]:
                cells = sheet.cells(heading)
                is_of_periods = not headings and (
                    cells.all_match(r"^\d\d?$") or "period" in candidates_in(sheet, "mps")
                )
                texts += [] if is_of_periods else cells.distinct
        for rows in self.known.tables.values() if self.known else ():
            texts += [text for name in _ID_COLUMNS for text in rows.series(name).dropna().unique()]
        return ids_of(texts)

    @cached_property
    def scheduled(self) -> Ids:
        return self._column("mps", "item")

    @cached_property
    def parents(self) -> Ids:
        return self.parents_so_far

    @property
    def parents_so_far(self) -> Ids:
        return self._column("bom", "parent")

    @property
    def tops(self) -> list[str]:
        components = self._column("bom", "component", without_self_lines=True)
        return [item for key, item in self.parents.items() if key not in components]

    def is_id(self, text: str) -> bool:
        return id_key(text) in self.ids

    @cached_property
    def has_named_schedule(self) -> bool:
        names = (name for sheet in self.sheets for name in tables_named_in(sheet.name))
        return any(name in NAMED and NAMED[name].table == "mps" for name in names)

    def is_id_across(self, text: str) -> bool:
        """The products of a matrix BOM may stand in no column at all."""
        return self.is_id(text) or id_key(text) in self._matrix_ids

    @cached_property
    def _matrix_ids(self) -> Ids:
        boms = [sheet for sheet in self.sheets if "component" in candidates_in(sheet, "bom")]
        return ids_of(own.text for sheet in boms for own in sheet.headings if own.text and not is_known(own))

    def id_named(self, text: str) -> str | None:
        """A sheet's or a file's name cannot hold every character of an id."""
        key = id_key(text)
        return self.ids.get(key) or self._ids_across.get(key) or self._by_letters.get(_letters(text))

    @cached_property
    def _ids_across(self) -> Ids:
        """The headers of sheets that have periods down."""
        found = [(sheet, candidates_in(sheet, "mps")) for sheet in self.sheets]
        down = [sheet for sheet, own in found if "period" in own and "item" not in own]
        return ids_of(own.text for sheet in down for own in sheet.headings if own.text and not is_known(own))

    @cached_property
    def planned(self) -> set[str]:
        """The keys of the ids in the schedule and the BOM."""
        return {*self.scheduled, *self.parents, *self._column("bom", "component")}

    @cached_property
    def _by_letters(self) -> dict[str, str]:
        found: dict[str, str] = {}
        for text in self.ids.values():
            found[_letters(text)] = "" if _letters(text) in found else text
        return {letters: text for letters, text in found.items() if text and len(letters) > 2}

    def _column(self, table: str, name: str, without_self_lines: bool = False) -> Ids:
        own = [listing for listing in self.listings if listing.table == table]
        texts = []
        for listing in own:
            cells = listing.cells(name)
            if without_self_lines:
                cells = cells.where((cells.series() != listing.cells("parent").series()).to_numpy())
            texts += cells.distinct
        if self.known and (self.is_patch or not own):
            texts += list(self.known[table].series(name).dropna().unique())
        return ids_of(texts)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, plain(text)))
