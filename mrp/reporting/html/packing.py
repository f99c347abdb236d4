"""Compress a table's columns into text. scripts/data/unpacking.js does the reverse."""

import base64
import json
import zlib
from collections.abc import Sequence

import numpy as np

from mrp.model.arrays import Ints
from mrp.reporting.html.columns import Column

_LEVEL = 4  # higher levels take twice the time for a few percent
_SAMPLE = 20_000


def pack(columns: Sequence[Column]) -> dict[str, object]:
    layouts, codes = [], []
    for column in columns:
        width = next(size for size in (1, 2, 4) if column.codes.max(initial=0) < 256**size)
        as_steps = _packs_better_as_steps(column.codes[:_SAMPLE], width)
        layouts.append({"width": width, "steps": as_steps})
        codes.append(_byte_planes(_steps(column.codes) if as_steps else column.codes, width))
    values = json.dumps([column.values for column in columns], separators=(",", ":"), allow_nan=False)
    return {"layouts": layouts, "values": _squeezed(values.encode()), "codes": _squeezed(b"".join(codes))}


def _packs_better_as_steps(codes: Ints, width: int) -> bool:
    plain, steps = (len(zlib.compress(_byte_planes(form, width), 1)) for form in (codes, _steps(codes)))
    return steps < plain


def _steps(codes: Ints) -> Ints:
    return np.diff(codes, prepend=0)


def _byte_planes(numbers: Ints, width: int) -> bytes:
    """Every number's lowest byte, then every number's next byte: the higher ones are nearly all alike."""
    return numbers.astype(f"<u{width}").view(np.uint8).reshape(-1, width).T.tobytes()


def _squeezed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, _LEVEL)).decode("ascii")
