"""Ids that have lost their leading zeros: 730 is 00730, if that is the only such id."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mrp.model.findings import Findings
from mrp.reading.pool import Pool
from mrp.reading.values.field import Field

Padded = dict[str, list[str]]  # the ids with leading zeros, by their number


def with_zeros(
    texts: pa.Array, saved: Pool, fields: Sequence[Field], lists: int, findings: Findings
) -> pa.Array:
    """`texts` has the saved ids and then each field's. The first `lists` fields are of the item list."""
    if not (padded := _padded_ids(texts)):
        return texts
    spelled, kept = texts.to_pylist(), set(saved.texts.to_pylist())
    listed = {text for field in fields[:lists] for text in field.cells.distinct}
    own_items = _numbers_that_are_ids(padded, listed, fields) | _numbers_that_are_ids(padded, kept, [])
    start = len(saved)
    for field in fields:
        for value, text in enumerate(spelled[start : start + len(field.cells.pool)]):
            number = text.lstrip("0")
            ids = [] if text in own_items or text in kept else padded.get(text, [])
            if len(ids) == 1:
                spelled[start + value] = ids[0]
            elif ids and text not in listed:
                message = f"The id {text} may be {' or '.join(ids[:5])}."
                findings.problem(message, "Type it as text, with its zeros.", field.first_place(value), text)
            elif padded.get(number) == [text] and number in kept and number not in own_items:
                spelled[start + value] = number  # a saved plan's ids never change
        start += len(field.cells.pool)
    return pa.array(spelled, pa.large_string())


def _padded_ids(texts: pa.Array) -> Padded:
    is_padded = pc.and_(pc.starts_with(texts, "0"), pc.utf8_is_digit(texts))
    padded = defaultdict(list)
    for text in pc.unique(texts.filter(is_padded)).to_pylist():
        if text != "0":
            padded[text.lstrip("0") or "0"].append(text)
    return dict(padded)


def _numbers_that_are_ids(padded: Padded, listed: set[str], fields: Sequence[Field]) -> set[str]:
    """45 and 045 are two items if the list has both, or has neither while one column of text has both."""
    found = {number for number in listed & padded.keys() if listed.intersection(padded[number])}
    for pool in (field.cells.pool for field in fields):
        own = set(pool.texts.filter(np.isnan(pool.numbers)).to_pylist())
        both = (number for number in own & padded.keys() if own.intersection(padded[number]))
        found |= {number for number in both if listed.isdisjoint([number, *padded[number]])}
    return found
