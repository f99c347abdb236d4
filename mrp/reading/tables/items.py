"""The item list, with the facts that stood on the rows of other tables."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from mrp.model.arrays import Flags
from mrp.model.inputs import Inputs
from mrp.model.rows import Rows, unit_column
from mrp.reading.listing import Listing

# Other tables show these for the reader's sake, and may shorten them. The item list has the last word.
_INCIDENTAL = ("description", "uom", "unit_cost", "supplier", "category")


def combined_items(
    parts: Sequence[tuple[Listing, Rows]],
    tables: Mapping[str, Rows],
    saved: Inputs | None,
) -> Rows | None:
    """None if there is nothing new. `saved` holds the item list that stays unless a new one is given."""
    own = Rows.stack("items", [rows for listing, rows in parts if not listing.is_borrowed])
    has_list = not all(listing.is_borrowed for listing, _ in parts)
    borrowed = Rows.stack("items", [rows for listing, rows in parts if listing.is_borrowed])
    base = saved["items"] if saved and not has_list else own
    if len(borrowed):
        borrowed = borrowed.take(~borrowed.frame.duplicated(borrowed.data_columns).to_numpy())
        borrowed = _without_repeats(base, borrowed)
        borrowed = borrowed.take(_is_needed(base, borrowed, tables, saved))
    if not len(borrowed):
        return own if has_list else None
    return Rows.stack("items", [base if has_list else _without_cells_of(base, borrowed), borrowed])


def _without_repeats(listed: Rows, borrowed: Rows) -> Rows:
    both = Rows.stack("items", [listed, borrowed])
    for name in (name for name in _INCIDENTAL if name in borrowed.frame):
        is_given = both.given(name)
        items = both.series("item").where(is_given)
        is_repeat = is_given & items.duplicated().to_numpy()
        if name not in ("description", "uom"):
            is_repeat &= (
                items + "\0" + both.series("site").fillna("")
            ).duplicated().to_numpy() | ~both.given("site")
        borrowed = borrowed.assign(**{name: borrowed.frame[name].mask(is_repeat[len(listed) :])})
    return borrowed


def _is_needed(listed: Rows, borrowed: Rows, tables: Mapping[str, Rows], saved: Inputs | None) -> Flags:
    """A description alone does not make an id known: a misspelt one must still be noticed."""
    facts = [name for name in borrowed.data_columns if name not in ("item", "site")]

    def has_any(names: list[str]) -> Flags:
        return borrowed.frame[names].notna().any(axis=1).to_numpy()

    is_planned = has_any([name for name in facts if name not in _INCIDENTAL])
    ends = (("bom", "parent"), ("bom", "component"), ("mps", "item"), ("history", "item"))
    every = {**(saved.tables if saved else {}), **tables}
    used = [every[table].series(name) for table, name in ends if table in every]
    items = borrowed.series("item")
    is_used = items.isin(pd.concat(used).unique()).to_numpy() if used else np.ones(len(items), dtype=bool)
    is_listed = items.isin(listed.series("item")).to_numpy()
    says_more = has_any([name for name in facts if name != "description"])
    is_wanted = is_planned | is_listed | (is_used & (says_more | (len(listed) == 0)))
    return np.asarray(is_wanted & has_any(facts))


def _without_cells_of(saved: Rows, new: Rows) -> Rows:
    def keys(rows: Rows) -> "pd.Series[str]":
        return rows.series("item").fillna("") + "\0" + rows.series("site").fillna("")

    for name in (name for name in new.data_columns if name in saved.frame and name not in ("item", "site")):
        if any(column.name == name for column in saved.table.columns):
            is_new = keys(saved).isin(keys(new)[new.given(name)])
            names = [own for own in (name, unit_column(name)) if own in saved.frame]
            saved = saved.assign(**{own: saved.frame[own].mask(is_new) for own in names})
    return saved
