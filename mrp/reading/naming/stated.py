"""The names that --column and --table give."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from mrp.model.findings import Findings, Place, did_you_mean
from mrp.reading.grid import Grid
from mrp.reading.naming.names import plain
from mrp.reading.naming.vocabulary import IGNORE


def _key(name: object) -> str:
    return " ".join(plain(str(name)).split())


def names_of(grid: Grid) -> list[str]:
    """What an option may call the grid, the most exact first."""
    files = [grid.file, Path(grid.file).name, Path(grid.file).stem]
    return [*(f"{file}{mark}{grid.sheet}" for file in files for mark in ":#"), grid.sheet, *files]


class StatedNames:
    """Their names with ours. It remembers which were met, since one that is not is a slip."""

    def __init__(
        self, option: str, pairs: Mapping[str, str], ours: Iterable[str], findings: Findings
    ) -> None:
        self._place, self._findings = Place(option), findings
        self._ours: dict[str, str] = {}
        self._unmet: dict[str, str] = {}
        self._seen: set[str] = set()
        known = [*ours, IGNORE] if pairs else []
        for theirs, given in pairs.items():
            name = "_".join(_key(given).replace("-", " ").split())
            name = "period" if name == "date" and option == "--column" else name
            if name in known:
                self._ours[_key(theirs)], self._unmet[_key(theirs)] = name, str(theirs)
            else:
                remedy = did_you_mean(name, known) + "The input reference lists the names."
                findings.problem(f'"{given}" in "{theirs}={given}" is not known.', remedy, self._place, given)

    def find(self, names: Sequence[str]) -> str | None:
        if not self._ours:
            return None
        self._seen.add(names[-1])
        key = next((key for key in map(_key, names) if key in self._ours), None)
        if key is None:
            return None
        self._unmet.pop(key, None)
        return self._ours[key]

    def find_header(self, sheet_names: Sequence[str], header: str) -> str | None:
        return (
            self.find([*(f"{name}:{header}" for name in sheet_names), header])
            if self._ours and header
            else None
        )

    def report_unmet(self, what: str) -> None:
        for theirs in self._unmet.values():
            remedy = did_you_mean(theirs, self._seen) + "`mrp check` lists what the input has."
            self._findings.problem(f'No {what} is called "{theirs}".', remedy, self._place, theirs)
