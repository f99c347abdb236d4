"""Reads the tables of a web page that mrp wrote. `reporting/html/packing.py` packs them."""

import base64
import json
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mrp.model.arrays import Ints
from mrp.model.findings import Place
from mrp.reading.files.frames import read_frame
from mrp.reading.files.refusals import check_size
from mrp.reading.grid import Grid
from mrp.reading.limits import MOST_MARKUP_BYTES

MADE_BY_MRP = b'<meta name="generator" content="mrp">'
_JSON_BLOCK = re.compile(r'<script type="application/json" id="([\w-]+)">(.*?)</script>', re.DOTALL)


class PageBook:
    """The tables that a page lists, each of which is unpacked when it is asked for."""

    def __init__(self, path: Path, place: Place) -> None:
        check_size(place, path.stat().st_size, MOST_MARKUP_BYTES, "bytes")
        self._file = place.file
        self._blocks: dict[str, str] = dict(_JSON_BLOCK.findall(path.read_text(encoding="utf-8")))
        outlines = json.loads(self._blocks["report"])["tables"]
        self._outlines = {table["name"]: table for table in outlines if table["listed"]}
        self.names = list(self._outlines)

    def grid(self, name: str) -> Grid:
        """Unpack the table of this name."""
        outline, packed = self._outlines[name], json.loads(self._blocks[f"table-{name}"])
        values = json.loads(_decompressed(packed["values"]))
        columns = zip(outline["columns"], values, _codes(packed, outline["length"]), strict=True)
        cells = {column["name"]: np.array(own, dtype=object)[codes] for column, own, codes in columns}
        return read_frame(pd.DataFrame(cells, dtype=object), Place(self._file, name))


def _codes(packed: dict[str, Any], length: int) -> Iterator[Ints]:
    """Yield each column's codes. They are stored by byte planes, and in some columns as differences."""
    planes = iter(np.frombuffer(_decompressed(packed["codes"]), dtype=np.uint8).reshape(-1, length))
    for layout in packed["layouts"]:
        codes = np.sum([next(planes).astype(np.int64) << 8 * byte for byte in range(layout["width"])], axis=0)
        yield codes.cumsum() % 256 ** layout["width"] if layout["steps"] else codes


def _decompressed(text: str) -> bytes:
    return zlib.decompress(base64.b64decode(text))
