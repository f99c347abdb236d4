"""What calamine does not tell of an xlsx sheet: its size beforehand, errors, percent signs and indents."""

import io
import re
import zipfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from xml.etree import ElementTree

from mrp.model.findings import Place
from mrp.reading.files.refusals import check_size
from mrp.reading.files.sparse import Spot
from mrp.reading.limits import MOST_ROW_BYTES, MOST_SHARED_TEXT_BYTES, MOST_SHEET_CELLS, MOST_UNPACKED_BYTES
from mrp.reading.pool import UNSAVED_FORMULA

_CHUNK_BYTES = 4_000_000
_LARGEST_INDENTED_SHEET = 20_000_000  # bytes; nobody indents more by hand
_SMALL_RECTANGLE = 3_000_000
_ADDRESS = re.compile(rb' r="([A-Z]+)(\d+)"')
_FAR_COLUMN = re.compile(rb'<c r="([A-Z]{2,})\d+"[^>/]*>')
_ERROR = re.compile(rb' t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)')
_UNSAVED = re.compile(rb"<f(?: [^>]*)?(?:/>|>[^<]*</f>)(<v ?/>|<v></v>)?</c>")
_BUILT_IN_PERCENT_FORMATS = ("9", "10")


@dataclass
class Survey:
    faults: dict[Spot, str] = field(default_factory=dict)
    percentages: list[Spot] = field(default_factory=list)
    indents: dict[Spot, int] = field(default_factory=dict)
    may_have_merges: bool = True
    cells: int = 0
    last_row: int = 0
    width: int = 26

    @property
    def is_scattered(self) -> bool:
        return self.last_row * self.width > max(_SMALL_RECTANGLE, 30 * self.cells)


class Parts:
    def __init__(self, path: Path, place: Place) -> None:
        self._place = place
        self._archive = archive = zipfile.ZipFile(io.BytesIO(path.read_bytes()))  # the file stays closed
        self._sizes = {part.filename: part.file_size for part in archive.infolist()}
        shared = sum(size for name, size in self._sizes.items() if re.fullmatch(r"xl/(_rels/)?[^/]+", name))
        check_size(place, shared, MOST_SHARED_TEXT_BYTES, "bytes of text and styles when unpacked")
        if "xl/sharedStrings.xml" in self._sizes:
            archive.read("xl/sharedStrings.xml")  # fails if it is larger than it says, which calamine ignores
        self._sheet_parts = _sheet_parts(archive)
        styles = ElementTree.fromstring(
            archive.read("xl/styles.xml") if "xl/styles.xml" in self._sizes else "<none/>"
        )
        self._percent_styles, self._indent_styles = _percent_styles(styles), _indent_styles(styles)
        # XlsxWriter saves 0 for every formula and leaves the sums to Excel.
        self._is_uncalculated = b'calcId="124519" fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")

    def survey(self, sheet: str, with_styles: bool) -> Survey:
        part, place = self._sheet_parts[sheet], replace(self._place, sheet=sheet)
        check_size(place, self._sizes[part], MOST_UNPACKED_BYTES, "bytes when unpacked")
        survey = Survey(may_have_merges=False)
        percents = self._percent_styles if with_styles else []
        indents = self._indent_styles if with_styles and self._sizes[part] < _LARGEST_INDENTED_SHEET else {}
        for xml in self._chunks(part, place):
            _measure(xml, survey)
            check_size(place, survey.cells, MOST_SHEET_CELLS, "cells or more")
            survey.faults.update(self._faults(xml))
            survey.percentages += [spot for spot, _ in _styled(xml, percents)]
            survey.indents |= {spot: indents[style] for spot, style in _styled(xml, indents)}
        if not survey.is_scattered:
            check_size(
                place, survey.last_row * (survey.width > 26) * survey.width, 2 * MOST_SHEET_CELLS, "cells"
            )
        return survey

    def _faults(self, xml: bytes) -> Iterator[tuple[Spot, str]]:
        for match in _ERROR.finditer(xml):
            if spot := _cell_before(xml, match):
                yield spot, match[1].decode()
        for match in _UNSAVED.finditer(xml):
            gives_empty_text = (
                match[1] and b't="str"' in xml[xml.rfind(b"<c ", 0, match.start()) : match.start()]
            )
            if not gives_empty_text and (spot := _cell_before(xml, match)):
                yield spot, UNSAVED_FORMULA
        for match in re.finditer(rb"</f><v>0</v>", xml if self._is_uncalculated else b""):
            if spot := _cell_before(xml, match):
                yield spot, UNSAVED_FORMULA

    def _chunks(self, part: str, place: Place) -> Iterator[bytes]:
        """The sheet's XML in pieces that end with a row."""
        with self._archive.open(part) as file:
            rest = b""
            while chunk := file.read(_CHUNK_BYTES):
                if b"<x:" in chunk:
                    chunk = chunk.replace(b"<x:", b"<").replace(b"</x:", b"</")
                whole_rows, end, unfinished = (rest + chunk).rpartition(b"</row>")
                rest = unfinished
                check_size(place, len(rest), MOST_ROW_BYTES, "bytes or more in one row when unpacked")
                yield whole_rows + end
            yield rest


def _measure(xml: bytes, survey: Survey) -> None:
    survey.cells += xml.count(b"</c>")
    survey.may_have_merges |= b"<mergeCell " in xml
    last_cell = xml.rfind(b"<c ", 0, max(xml.rfind(b"</c>"), 0))
    if last_cell >= 0 and (address := _ADDRESS.search(xml, last_cell)):
        survey.last_row = max(survey.last_row, int(address[2]))
    for letters in set(_FAR_COLUMN.findall(xml)):
        survey.width = max(survey.width, _column_index(letters) + 1)


def _styled(xml: bytes, styles: Collection[bytes]) -> Iterator[tuple[Spot, bytes]]:
    for match in re.finditer(b' s="(%b)"[^>/]*>' % b"|".join(styles), xml) if styles else ():
        if spot := _cell_before(xml, match):
            yield spot, match[1]


def _cell_before(xml: bytes, match: re.Match[bytes]) -> Spot | None:
    """The cell that the match lies in, if it lies in one."""
    start = xml.rfind(b"<c ", 0, match.start() + 1)
    is_inside = start >= 0 and xml.find(b"<row", start, match.start()) < 0
    address = _ADDRESS.search(xml, start, match.end()) if is_inside else None
    return (int(address[2]), _column_index(address[1])) if address else None


def _column_index(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets.get(next((value for key, value in sheet.items() if key.endswith("}id")), ""), "")
        parts[sheet.get("name", "")] = "xl/" + target.removeprefix("/").removeprefix("xl/")
    return parts


def _indent_styles(styles: ElementTree.Element) -> dict[bytes, int]:
    alignments = enumerate(style.find("{*}alignment") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    indents = {
        index: own.get("indent", "0")
        for index, own in alignments
        if own is not None and own.get("horizontal") != "right"
    }
    return {
        b"%d" % index: min(int(indent), 250)
        for index, indent in indents.items()
        if indent.isdigit() and int(indent)
    }


def _percent_styles(styles: ElementTree.Element) -> list[bytes]:
    own = {
        form.get("numFmtId"): form.get("formatCode", "") for form in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    percent = [number for number, code in own.items() if "%" in re.sub(r'"[^"]*"|\\.', "", code)]
    return [
        b"%d" % index
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if style.get("numFmtId") in (*percent, *_BUILT_IN_PERCENT_FORMATS)
    ]
