"""A new file in place of its own rows, in a table that several files or sheets fed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrp.building import build_plant
from mrp.building.row_checks import distinct
from mrp.editing.tables import is_among, key_frame, key_of, nodes_of
from mrp.model.arrays import Flags, take_or
from mrp.model.findings import Findings, Place
from mrp.model.inputs import Inputs
from mrp.model.options import option
from mrp.model.plant import Plant
from mrp.model.rows import SOURCE, Rows, unit_column
from mrp.model.sources import namesake
from mrp.model.wording import counted, listed


def with_own_rows_replaced(
    saved: Inputs, given: Inputs, table: str, findings: Findings
) -> tuple[Rows, tuple[str, ...]]:
    """Return a table after its new files have come in, and the sources that it then has.

    They replace the whole table, unless each has the name of one of the saved table's several sources.
    """
    before, new = saved.sources.get(table, ()), given[table]
    if table not in given.sources:  # facts about items that stood in another table
        return new, before
    matched = {name: namesake(name, before) for name in given.sources[table]}
    others = tuple(name for name in before if name not in matched.values())
    if len(before) < 2 or not others:
        return new, given.sources[table]
    if unknown := [name for name, match in matched.items() if match is None]:
        message = f"{listed(unknown)} replaces the whole {table} table, with the rows of {listed(others)}."
        remedy = "To replace the rows of only one file or sheet, give the new one the same name."
        findings.warn(message, remedy, Place(new.place(0).file if len(new) else ""), notable=True)
        return new, given.sources[table]
    if len(matched) == 1:
        new = new.assign(**{SOURCE: pd.Series(given.sources[table][0], new.frame.index, dtype="str")})
    old = saved[table]
    stays, unowned = old.says(SOURCE, *others), ~old.says(SOURCE, *before)
    if unowned.any():
        replacing = Rows.stack(table, [old.take(~stays & ~unowned), new])
        stays = stays.copy()
        stays[unowned] = _stay(old.take(unowned), old.take(stays), replacing, build_plant(saved), findings)
    kept = _without_restated(old.take(stays), new, others)
    if table == "bom":
        _warn_of_lost_assemblies(old, kept, new, findings)
    return Rows.stack(table, [kept, new]), (*others, *given.sources[table])


def _stay(rows: Rows, kept: Rows, replacing: Rows, plant: Plant, findings: Findings) -> Flags:
    """Flag the rows that stay, among those that came from an advance, a patch or an edit.

    Each goes with the source whose rows are most like it. So an order that an advance has placed with a
    supplier is replaced by the next purchase orders, and not by the next work orders.
    """
    stays, undecided = np.ones(len(rows), dtype=bool), np.ones(len(rows), dtype=bool)
    for ours, *others in zip(*(_likenesses(some, plant) for some in (rows, kept, replacing)), strict=True):
        like_kept, like_replacing = (is_among(ours, theirs) for theirs in others)
        decided = undecided & (like_kept != like_replacing)
        stays[decided] = like_kept[decided]
        undecided &= ~decided
    amounts = (rows.numbers(column.name, 0) != 0 for column in rows.table.columns if column.adds_up)
    unclear = undecided & like_replacing & np.any([*amounts], axis=0)
    if rows.table.adds_up and unclear.any():
        count, items = counted(int(unclear.sum()), "row"), listed(distinct(rows, unclear, "item"))
        message = f"The {rows.name} table keeps {count} that none of its files gave, for {items}."
        findings.warn(message, "If the new file holds them too, give all of the table's files.", notable=True)
    return stays


def _likenesses(rows: Rows, plant: Plant) -> Iterator[pd.DataFrame]:
    """Yield the columns in which rows are alike: the same item and site, the same site, the same sort."""
    table = rows.table
    sort = key_frame(rows, tuple(name for name in ("kind", "status") if name in table))
    if table.name == "receipts":
        sort["supply"] = take_or(plant.nodes.supply, nodes_of(plant, rows), -1)
    at_site = sort.assign(site=rows.texts("site"))
    yield at_site.join(key_frame(rows, (table.columns[0].name,)))
    yield at_site
    yield sort.assign(table=table.name)


def _without_restated(kept: Rows, new: Rows, sources: tuple[str, ...]) -> Rows:
    """Drop what the new rows say again, and what would otherwise count twice or contradict them."""
    if not (len(kept) and len(new)):
        return kept

    def is_restated(key: tuple[str, ...], by: Rows = new) -> Flags:
        key += ("site",) * ("site" in kept.table)
        return is_among(key_frame(kept, key), key_frame(by, key))

    if kept.name == "items":
        for column in kept.table.columns:
            if column.name not in ("item", "site") and (given := new.given(column.name)).any():
                restated = is_restated(("item",), new if column.adds_up else new.take(given))
                names = [name for name in (column.name, unit_column(column.name)) if name in kept.frame]
                kept = kept.assign(**{name: kept.frame[name].mask(restated) for name in names})
        return kept
    if kept.name == "bom":  # a sub-assembly that the lists of several products spell out
        return kept.take(~is_restated(("parent",), kept.take(is_restated(("parent", "component")))))
    id_column = kept.table.id_column
    restated = is_restated(key_of(kept))
    if id_column:
        restated = np.where(kept.given(id_column), is_restated((id_column, "item")), restated)
    return kept.take(kept.says(SOURCE, *sources) | ~restated)


def _warn_of_lost_assemblies(old: Rows, kept: Rows, new: Rows, findings: Findings) -> None:
    """Warn of an item that loses its lines while another file uses it. Shared lines are saved only once."""
    with_lines = {*kept.series("parent"), *new.series("parent")}
    if lost := sorted(set(old.series("parent")).intersection(kept.series("component")) - with_lines):
        message = f"The new BOM leaves {listed(lost)} without parts, though another of its files uses that."
        remedy = f"If it is still made, give that file too, or add its lines with {option('patch', True)}."
        findings.warn(message, remedy, notable=True)
