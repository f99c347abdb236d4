"""Updates, inserts and deletes of typed rows, and the plan that follows from them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrp.analysis.comparison.revision import next_plan
from mrp.analysis.plan import Plan
from mrp.building.receipts import has_order_of
from mrp.editing.following import planned_after
from mrp.model.arrays import Flags, Ints
from mrp.model.inputs import Inputs
from mrp.model.plant import Plant
from mrp.model.rows import SOURCE, Rows, unit_column

ADVANCE = "advance"  # the source of the reservations that an advance has listed


@dataclass(frozen=True, eq=False)
class Update:
    """Lay row i of `cells` over row `positions[i]` of the same table.

    A blank cell keeps the old value, except in the `cleared` columns.
    """

    positions: Ints
    cells: Rows
    cleared: tuple[str, ...] = ()
    keeps_origin: bool = False  # the cells are mrp's own, so messages still point to the planner's row


@dataclass(frozen=True, eq=False)
class Insert:
    """Add these rows at the end of their table."""

    rows: Rows


@dataclass(frozen=True, eq=False)
class Delete:
    """Remove the flagged rows of a table. There is one flag for each of its rows."""

    table: str
    flags: Flags


RowEdit = Update | Insert | Delete


def apply(inputs: Inputs, edits: Iterable[RowEdit]) -> Inputs:
    """Return new inputs with the edits carried out in order. Tables that no edit touches are shared."""
    for edit in edits:
        match edit:
            case Update() if len(edit.positions):
                inputs = inputs.with_tables(_updated(inputs[edit.cells.name], edit))
            case Insert(rows) if len(rows):
                inputs = inputs.with_tables(Rows.stack(rows.name, [inputs[rows.name], rows]))
            case Delete(table, flags) if flags.any():
                inputs = inputs.with_tables(inputs[table].take(~flags))
    return inputs


def _updated(rows: Rows, update: Update) -> Rows:
    both = Rows.stack(rows.name, [rows, update.cells]).frame
    value_of_unit = {unit_column(own.name): own.name for own in rows.table.columns if own.has_unit}
    columns = {}
    for name in both.columns:
        column = value_of_unit.get(name, name)
        # The columns that begin with _ hold a row's origin. Later messages should point to the new cells,
        # but the row still belongs to the file that first gave it.
        is_set = update.cells.given(column) | (column in update.cleared or name.startswith("_"))
        is_set &= name != SOURCE and not (update.keeps_origin and name.startswith("_"))
        source = np.arange(len(rows))
        source[update.positions[is_set]] = len(rows) + np.flatnonzero(is_set)
        columns[name] = both[name].take(source).reset_index(drop=True)
    return Rows(rows.name, pd.DataFrame(columns))


def without_obsolete_rows(inputs: Inputs) -> Inputs:
    """Drop the rows that mrp kept for an order and that a change of `receipts` has made obsolete.

    A firm mark goes once its order is open, or it would come back when that order has been received. What is
    carried or reserved for an open order goes when it does, or when the planner says what it has drawn.
    """
    receipts, carried = inputs["receipts"], inputs["carried"]
    opened = receipts.take(~receipts.says("status", "firm"))
    orphaned = carried.given("order") & ~has_order_of(carried, opened, any_item=True)
    released = has_order_of(inputs["firmed"], opened)
    edits = [Delete("firmed", released), Delete("carried", orphaned)]
    reserved = inputs["reservations"]
    if (ours := reserved.says(SOURCE, ADVANCE) & reserved.given("order")).any():
        started = opened.take(~(opened.numbers("issued") < opened.numbers("quantity")))
        stays = has_order_of(reserved, started, any_item=True)
        stays &= ~has_order_of(reserved, reserved.take(~ours), any_item=True)
        edits.append(Delete("reservations", ours & ~stays))
    return apply(inputs, edits)


def revise(old: Plan, plant: Plant, cause: str = "") -> Plan:
    """Plan the plant as the successor of `old`. `cause` is for changes that the inputs do not explain."""
    baseline = old.baseline()
    return next_plan(replace(baseline, cause=cause or baseline.cause), planned_after(old.result, plant))
