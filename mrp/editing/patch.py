"""Patches: new rows change the saved rows that have the same key, cell by cell."""

import numpy as np
import pandas as pd

from mrp.building.row_checks import warn_once
from mrp.editing.applying import Delete, Insert, RowEdit, Update, apply
from mrp.editing.tables import key_frame, key_of
from mrp.model.arrays import Flags, Ints
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.options import option
from mrp.model.rows import Rows
from mrp.model.wording import listed

_WITH_ROWS_FOR_ALL_SITES = ("items", "bom", "item_suppliers", "safety_stocks", "holidays")


def patched(inputs: Inputs, patch: Rows, findings: Findings) -> Inputs:
    """Apply a patch to its table. A row with an unknown key is added, and a quantity of 0 removes a row."""
    if patch.name == "items":
        patch = _at_their_only_site(inputs["items"], patch)
        inputs = apply(inputs, item_edits(inputs["items"], patch))
        _warn_of_site_rows(inputs["items"], patch, findings)
        return inputs
    old, new = _matches(inputs[patch.name], patch)
    _refuse_ambiguous_rows(inputs[patch.name], patch, old, new, findings)
    added = _complete_rows(patch.take(~np.isin(np.arange(len(patch)), new)), findings)
    _warn_of_stock_without_lots(inputs[patch.name], added, findings)
    inputs = apply(inputs, [Update(old, patch.take(new)), Insert(added)])
    return apply(inputs, [Delete(patch.name, _has_no_quantity(inputs[patch.name]))])


def item_edits(items: Rows, patch: Rows) -> list[RowEdit]:
    """Return the edits that lay `patch` over `items`. An item that is on several rows changes on each."""
    old, new = _matches(items, patch)
    return [Update(old, patch.take(new)), Insert(patch.take(~np.isin(np.arange(len(patch)), new)))]


def is_matched(saved: Rows, patch: Rows) -> Flags:
    """Flag the saved rows whose key and site the patch has too."""
    old, _ = _matches_on(saved.table.key, saved, patch, np.ones(len(patch), dtype=bool))
    return np.isin(np.arange(len(saved)), old)


def _has_no_quantity(rows: Rows) -> Flags:
    column = rows.table.quantity_column
    if not column:
        return np.zeros(len(rows), dtype=bool)
    return np.asarray((rows.numbers(column) == 0) & (rows.numbers("fixed_qty", 0) == 0))


def _matches(saved: Rows, patch: Rows) -> tuple[Ints, Ints]:
    """Return the positions of saved rows, and of the rows of the patch that match them."""
    if saved.name == "inventory":
        return _matches_of_stock(saved, patch)
    if saved.name == "item_suppliers":
        return _matches_of_offers(saved, patch)
    id_column, line_column = saved.table.id_column, saved.table.line_column
    has_id = patch.given(id_column)
    pairs = [_matches_on(key_of(saved), saved, patch, ~has_id)]
    if has_id.any():
        # An order's number is enough to find it, so a patch need not repeat its item.
        has_item = patch.given("item")
        has_line = patch.given(line_column) & _has_saved_lines(saved, patch)
        pairs.append(_matches_on((id_column, "item"), saved, patch, has_id & has_item & ~has_line))
        pairs.append(_matches_on((id_column,), saved, patch, has_id & ~has_item & ~has_line))
        if has_line.any():
            pairs.append(_matches_on((id_column, line_column), saved, patch, has_id & has_line))
    return np.concatenate([old for old, _ in pairs]), np.concatenate([new for _, new in pairs])


def _matches_of_stock(saved: Rows, patch: Rows) -> tuple[Ints, Ints]:
    """Match by item, and by lot if the patch gives one. Its expiry and status tell several rows apart."""
    has_lot = patch.given("lot")
    by_lot, by_item = (
        _matches_on(("item", "lot"), saved, patch, has_lot),
        _matches_on(("item",), saved, patch, ~has_lot),
    )
    old, new = np.concatenate([by_lot, by_item], axis=1)
    old, new = _narrowed(old, new, saved.numbers("expiry")[old] == patch.numbers("expiry")[new])
    return _narrowed(
        old, new, saved.texts("status", "available")[old] == patch.texts("status", "available")[new]
    )


def _matches_of_offers(saved: Rows, patch: Rows) -> tuple[Ints, Ints]:
    """Match by item, supplier and valid_from, which may be left out if the supplier has one row."""
    is_dated = patch.given("valid_from")
    dated = _matches_on(saved.table.key, saved, patch, is_dated)
    old, new = np.concatenate([dated, _matches_on(("item", "supplier"), saved, patch, ~is_dated)], axis=1)
    return _narrowed(old, new, ~saved.given("valid_from")[old])


def _narrowed(old: Ints, new: Ints, is_better: Flags) -> tuple[Ints, Ints]:
    """Keep only the better matches of those rows of the patch that have any."""
    stays = is_better | ~np.isin(new, new[is_better])
    return old[stays], new[stays]


def _warn_of_stock_without_lots(saved: Rows, added: Rows, findings: Findings) -> None:
    """Warn of a new lot that may be part of the saved stock."""
    if added.given("lot").any():
        loose = saved.take(~saved.given("lot") & (saved.numbers("on_hand") > 0))
        message = "A new lot of {} is added to the saved stock that has no lot number."
        remedy = f"If it is part of that stock, give the whole table without {option('patch', True)}."
        warn_once(findings, added, added.given("lot") & is_matched(added, loose), "item", message, remedy)


def _has_saved_lines(saved: Rows, patch: Rows) -> Flags:
    """Flag the rows of the patch whose order was saved with line numbers."""
    id_column = saved.table.id_column
    return patch.says(id_column, *saved.series(id_column)[saved.given(saved.table.line_column)].dropna())


def _matches_on(key: tuple[str, ...], saved: Rows, patch: Rows, wanted: Flags) -> tuple[Ints, Ints]:
    """Match the wanted rows of the patch on these columns and on the site."""
    left, right = key_frame(saved, key), key_frame(patch, key)[wanted]
    pairs = left.reset_index(names="old").merge(right.reset_index(names="new"), on=list(key))
    old, new = pairs["old"].to_numpy(dtype=np.int64), pairs["new"].to_numpy(dtype=np.int64)
    old_site, new_site = saved.texts("site")[old], patch.texts("site")[new]
    same = old_site == new_site
    if _blank_site_is_one_site(saved, patch):
        same |= ((old_site == "") | (new_site == "")) & ~np.isin(new, new[same])
    return old[same], new[same]


def _blank_site_is_one_site(saved: Rows, patch: Rows) -> bool:
    """Tell whether a blank site stands for one that was left out, and not for every site."""
    sites = pd.concat([saved.series("site"), patch.series("site")]).nunique()
    return saved.table.adds_up or (sites < 2 and saved.name not in _WITH_ROWS_FOR_ALL_SITES)


def _at_their_only_site(items: Rows, patch: Rows) -> Rows:
    """Give a row without a site the site of the item's saved row, if the item has only one."""
    only = items.take(~items.series("item").duplicated(keep=False).to_numpy() & items.given("site"))
    if not len(only):
        return patch
    site_of = dict(zip(only.series("item"), only.series("site"), strict=True))
    alone = patch.series("item").mask(patch.series("item").duplicated(keep=False))
    return patch.assign(site=patch.series("site").fillna(alone.map(site_of)).astype("str"))


def _warn_of_site_rows(items: Rows, patch: Rows, findings: Findings) -> None:
    """Warn where a new value for all sites has no effect, because a site has a value of its own."""
    general, own = patch.take(~patch.given("site")), items.take(items.given("site"))
    for column in (column.name for column in patch.table.columns if column.name not in ("item", "site")):
        hidden = general.given(column) & general.says("item", *own.series("item")[own.given(column)])
        if hidden.any():
            names = listed(general.series("item")[hidden].tolist())
            message = f"The new {column} of {names} does not count at a site that has its own."
            place = general.place(int(hidden.argmax()), column)
            findings.warn(message, "To change it there, give the site.", place, notable=True)


def _refuse_ambiguous_rows(saved: Rows, patch: Rows, old: Ints, new: Ints, findings: Findings) -> None:
    """Refuse a row of the patch that matches several saved rows, and two that match the same one."""
    first, id_column = patch.table.columns[0].name, patch.table.id_column
    for row in np.flatnonzero(np.bincount(new) > 1).tolist():
        rows = listed([saved.place(match).row or match + 2 for match in old[new == row].tolist()])
        name = patch.shown(row, first) or patch.shown(row, id_column)
        message = f"This row for {name} matches several rows of the saved {saved.name} table: {rows}."
        remedy = f"Give the whole table, without {option('patch', True)}."
        if saved.series("site")[old[new == row]].nunique() > 1:
            remedy = "Give its site."
        elif saved.series("lot")[old[new == row]].nunique() > 1:
            remedy = "Give its lot."
        elif saved.name == "item_suppliers":
            remedy = "Give its valid_from."
        elif id_column and not patch.given(id_column)[row]:
            remedy = f"Give its {id_column}, or give the whole table without {option('patch', True)}."
        elif saved.given(saved.table.line_column)[old[new == row]].any():
            remedy = f"Give its {saved.table.line_column}."
        findings.problem(message, remedy, patch.place(row, first), name)
    for row in new[pd.Index(old).duplicated()].tolist():
        message = f"An earlier row of the patch already changes this row for {patch.shown(row, first)}."
        findings.problem(message, "Keep one of them.", patch.place(row, first), patch.shown(row, first))


def _complete_rows(added: Rows, findings: Findings) -> Rows:
    """Return the new rows that have every required cell, and report the others."""
    if added.given("fixed_qty").any():  # such a BOM line needs no quantity for each parent
        blank = np.where(added.given("fixed_qty"), 0, np.nan)
        added = added.assign(qty_per=np.where(added.given("qty_per"), added.numbers("qty_per"), blank))
    removes = _has_no_quantity(added)
    if removes.any():
        message = "A row with quantity 0 matches no saved row, so it removes nothing."
        findings.warn(message, "", added.place(int(removes.argmax())))
    complete = ~removes
    for column in (column.name for column in added.table.columns if column.required):
        for row in np.flatnonzero(~removes & ~added.given(column)).tolist():
            message = f"This row matches no saved row, so it is a new one, and it has no {column}."
            findings.problem(message, "Fill it in, or correct the key.", added.place(row, column))
        complete &= added.given(column)
    return added.take(complete)
