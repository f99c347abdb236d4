"""Text files, in any common encoding and with any common separator."""

import codecs
import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from mrp.model.findings import Place
from mrp.reading.cells import BLANK, Codes, Pool
from mrp.reading.files.refusals import check_size, refusal
from mrp.reading.grid import Grid
from mrp.reading.limits import MOST_COLUMNS, MOST_FILE_CELLS, MOST_SHEET_CELLS, MOST_TEXT_FILE_BYTES

_SEPARATORS = "\t;|,"  # on a tie the first wins, since text and numbers hold commas more often than tabs
_SAMPLE_BYTES, _SAMPLE_ROWS = 100_000, 200
_ESCAPE = re.compile(r"_x(00[0-9A-F]{2})_")  # how mrp and Excel write a control character
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950", "cp874"]
# Spanish letters as old Mac and DOS programs write them, seen through the Windows code page.
_OLD_CODE_PAGES = {"cp850": rb"[a-z][\xa1\xa2\xa4][a-z]", "mac_roman": rb"[Cc]\x97dig|ci\x97n|[a-z]\x87[a-z]"}


def read_text(path: Path, place: Place) -> Grid:
    check_size(place, path.stat().st_size, MOST_TEXT_FILE_BYTES, "bytes")
    content = as_utf8(path.read_bytes(), place)
    if stated := re.match(rb'"?sep=(\S|\t)"?\s*?\n', content):  # Excel's hint, which it shows as no row
        separator, content = stated[1].decode(), content[stated.end() :]
    else:
        separator = _separator(content)
    even = _even_rows(content, separator, place)
    texts, codes = even or _uneven_rows(content, separator, place)
    grid = Grid.of(place, Pool.of_texts(_unprotected(texts)), codes)
    return replace(grid, is_ragged=even is None, usual_decimal="." if separator == "," else None)


def as_utf8(content: bytes, place: Place) -> bytes:
    encoding = _encoding(content)
    try:
        content = _mended(content) if encoding == "utf-8" else content.decode(encoding).encode()
    except UnicodeError as error:
        message = f"The text is damaged: it begins as {encoding} but does not go on so."
        raise refusal(place, message, "Save it again as CSV UTF-8.") from error
    content = content.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\0")
    if content.count(b"\0", 0, 2000) > 20:
        raise refusal(place, "This is not a text file.", "Save it again as CSV or as a workbook.")
    return content


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4 > 1:
            return encoding
    return "utf-8" if content.isascii() or _is_mostly_utf8(content) else _code_page(content)


def _is_mostly_utf8(content: bytes) -> bool:
    """Text in a code page is hardly ever valid UTF-8 by chance."""
    text = content.decode(errors="replace")
    strays = text.count("\ufffd")
    return not strays or len(text) - len(text.encode("ascii", errors="ignore")) - strays >= 2 * strays


def _mended(content: bytes) -> bytes:
    """A line pasted from a Windows file leaves single bytes in UTF-8."""
    if content.isascii() or _decodes(content, "utf-8"):
        return content
    text = content.decode(errors="surrogateescape")
    strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
    return text.translate(strays).encode()


def _code_page(content: bytes) -> str:
    """Western European, unless whole words are of other letters: short files mislead a statistical guess."""
    sample = content[:_SAMPLE_BYTES]
    if re.search(rb"[\x81-\xfe]{4}", sample):
        from charset_normalizer import from_bytes

        if guess := from_bytes(content, cp_isolation=_OTHER_ALPHABETS).best():
            return guess.encoding
    if not re.search(rb"[\xe1\xe9\xed\xf1\xf3\xfa]", sample):
        for encoding, letters in _OLD_CODE_PAGES.items():
            if re.search(letters, sample):
                return encoding
    is_central = re.search(rb"[A-Za-z][\xb3\xb9\x9c\x9f\xbf\x9d][a-z]", sample)
    pages = ("cp1250", "cp1252") if is_central else ("cp1252", "cp1250")
    return next((page for page in pages if _decodes(content, page)), "latin-1")


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _separator(content: bytes) -> str:
    """The separator that splits the most rows evenly."""
    sample = content[:_SAMPLE_BYTES].decode(errors="ignore")

    def evenness(separator: str) -> tuple[int, int]:
        rows = islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), _SAMPLE_ROWS)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        split_rows = widths.total()
        return split_rows + max(widths.values(), default=0), separator == "," and not split_rows

    return max(_SEPARATORS, key=evenness)


def _even_rows(content: bytes, separator: str, place: Place) -> tuple[pa.Array, Codes] | None:
    """The quick way, for a file whose rows all have the same number of cells."""
    first_line = content[:_SAMPLE_BYTES].partition(b"\n")[0].partition(b"\r")[0]
    check_size(place, first_line.count(separator.encode()), MOST_COLUMNS, "columns")
    lines = max(content.count(b"\n"), content.count(b"\r"))
    check_size(place, content.count(separator.encode()) + lines, MOST_FILE_CELLS, "cells")
    if content.count(b'"') % 2 or f'{separator} "'.encode() in content:
        return None
    names = [str(column) for column in range(first_line.count(separator.encode()) + 1)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(content),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows < lines:  # a cell holds a line break, or a stray quote has swallowed rows
        return None
    cells = pa.chunked_array([chunk for column in table.columns for chunk in column.chunks], pa.string())
    encoded = cells.dictionary_encode().combine_chunks()
    return encoded.dictionary, encoded.indices.to_numpy().reshape(table.num_columns, table.num_rows).T


def _uneven_rows(content: bytes, separator: str, place: Place) -> tuple[pa.Array, Codes]:
    check_size(place, content.count(separator.encode()) + content.count(b"\n"), MOST_SHEET_CELLS, "cells")
    text = content.decode()
    if f'{separator} "' in text:
        text = re.sub(f'{re.escape(separator)} +"', f'{separator}"', text)
    rows = _split(text, separator, place)
    widths = np.array([len(row) for row in rows], dtype=np.int64)
    width = int(widths.max(initial=0))
    check_size(place, width, MOST_COLUMNS, "columns")
    check_size(place, width * len(rows), MOST_FILE_CELLS, "cells")
    encoded = pa.array(rows, pa.list_(pa.string())).flatten().dictionary_encode()
    codes = np.full((len(rows), width), BLANK, dtype=np.int32)
    codes[np.arange(width) < widths[:, None]] = encoded.indices.to_numpy()
    return encoded.dictionary, codes


def _split(text: str, separator: str, place: Place) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error as error:
        if separator != ",":  # exports with tabs or bars do not quote, so a quote there is an inch mark
            return [line.split(separator) for line in re.split(r"\r\n?|\n", text)]
        message = f"A quotation mark in this row is not closed, or a cell is too long ({error})."
        remedy = "Close it; inside a quoted cell, write a quotation mark twice."
        raise refusal(replace(place, row=len(rows) + 1), message, remedy) from error
    return rows


def _unprotected(texts: pa.Array) -> pa.Array:
    """Without the apostrophe that keeps text from being a formula, or the ="007" that keeps its zeros."""
    texts = pc.replace_substring_regex(texts, '^="([^"]*)"$', r"\1")
    texts = pc.replace_substring_regex(texts, r"^'('*[=+\-@\t\r])", r"\1")
    if not pc.any(pc.match_substring(texts, "_x00")).as_py():
        return texts
    return pa.array([_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) for text in texts.to_pylist()])
