"""How much of what an advance took as done is still to do, according to new tables.

Each function returns a quantity for each row of `assumed` that it is given, never more than that row's.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mrp.editing.tables import last_successors, nodes_of, rows_of
from mrp.model.arrays import NONE, Floats, Ints, Texts, first_served, sum_by, take_or
from mrp.model.ledger import MovementKind
from mrp.model.plant import Plant
from mrp.model.result import PLANNED, Result
from mrp.model.rows import Rows, common_keys
from mrp.planning.explosion import draws


class Progress(NamedTuple):
    """What a new table says of the rows that an advance has moved stock for."""

    undone: Floats  # for each row of `assumed`
    total: Floats  # likewise: what is now known to be received, shipped or issued in all
    ahead: Ints  # the rows of the new table that state more than was assumed


def progress_of(assumed: Rows, old: Rows, new: Rows, done: str, plant: Plant) -> Progress:
    """Compare a table before and after it was restated. `done` is its column such as `shipped`."""
    ours, was, now = _identities(assumed, old, new, plant)
    count = 1 + max(keys.max(initial=0) for keys in (ours, was, now))
    quantity, total = assumed.numbers("quantity"), np.zeros(count)
    np.maximum.at(total, ours, assumed.numbers("total"))
    moved = sum_by(ours, quantity, count)
    rows_before, done_before, left_before = _sums(old, was, done, count)
    rows_after, done_after, left_after = _sums(new, now, done, count)

    # One row can be held against its own figure, even if the quantity ordered has changed as well.
    is_stated = (rows_after == 1) & (np.bincount(now[new.given(done)], minlength=count) == 1)
    is_same_row = (rows_before == 0) | ((rows_before == 1) & (done_before >= total - 1e-9))
    is_stated &= is_same_row & (moved <= total + 1e-9)
    has_come_back = (rows_after > rows_before) | (done_after < done_before)
    undone = np.where(is_stated, total - done_after, (left_after - left_before) * has_come_back)
    undone = first_served(ours, -np.arange(len(ours)), quantity, undone)

    is_known = (rows_before > 0) | (moved > 0)
    most = np.where(is_stated, np.maximum(total, done_before), done_before + moved)
    is_ahead = is_known & (is_stated | (rows_after == rows_before)) & (done_after > most + 1e-9)
    known_total = np.minimum(assumed.numbers("total"), (total - sum_by(ours, undone, count))[ours])
    return Progress(undone, known_total, np.flatnonzero(is_ahead[now]))


def _sums(rows: Rows, key: Ints, done: str, count: int) -> tuple[Ints, Floats, Floats]:
    """Return for each key its number of rows, what is done of them, and what is left to do."""
    quantity, stated = np.abs(rows.numbers("quantity")), rows.numbers(done, 0)
    stated = np.where(np.isinf(stated), quantity, stated)
    left = np.maximum(quantity - stated, 0)
    return np.bincount(key, minlength=count), sum_by(key, stated, count), sum_by(key, left, count)


def _identities(assumed: Rows, old: Rows, new: Rows, plant: Plant) -> list[Ints]:
    """Number the rows of three tables, so that those which mean the same order or demand are equal.

    An order is known by its item, id and line. Its date counts only if it has no id, or if it is demand whose
    reference stands for several dates.
    """
    tables, id_column = (assumed, old, new), new.table.id_column
    ids = assumed.texts("order"), old.texts(id_column), new.texts(id_column)
    keys = pd.DataFrame(
        {
            "node": np.concatenate([nodes_of(plant, rows) for rows in tables]),
            "id": pd.Series(np.concatenate(ids), dtype="str").str.upper(),
            "line": np.concatenate([rows.texts("line") for rows in tables]),
            "period": np.concatenate([rows.numbers("period", -np.inf) for rows in tables]),
        }
    )
    order = keys.groupby(["node", "id"]).ngroup().to_numpy()
    keys.loc[np.isin(order, order[keys["line"] == ""]), "line"] = ""
    by_date = (keys["id"] == "").to_numpy()
    if new.name == "mps":
        is_new = np.arange(len(keys)) >= len(assumed) + len(old)
        has_several = keys["period"].groupby([order, is_new]).transform("nunique") > 1
        by_date = by_date | np.isin(order, order[has_several])
    keys.loc[~by_date, "period"] = 0
    key = keys.groupby(list(keys.columns)).ngroup().to_numpy(dtype=np.int64)
    return np.split(key, [len(assumed), len(assumed) + len(old)])


def flows_to_come_again(assumed: Rows, old: Result, new: Result) -> Floats:
    """Return how much of each order's parts, or by-products, the new plan has to come and the old had not."""
    before, after = _flows(old), _flows(new)
    ours, was, now = common_keys(*(_flow_key(rows, new.plant) for rows in (assumed, before, after)))
    count = 1 + max(keys.max(initial=0) for keys in (ours, was, now))
    ratio = last_successors(new.plant)[1]
    drawn, owed_before, owed_now = (
        rows.numbers("quantity") * ratio[nodes_of(new.plant, rows)] for rows in (assumed, before, after)
    )
    more = sum_by(now, owed_now, count) - sum_by(was, owed_before, count)
    return first_served(ours, -np.arange(len(ours)), drawn, more) / ratio[nodes_of(new.plant, assumed)]


def _flow_key(rows: Rows, plant: Plant) -> list[np.ndarray]:
    """Return the columns that tell flows apart. A part may have been drawn from its successor."""
    order = rows.series("order").fillna("").str.upper().to_numpy()
    return [take_or(last_successors(plant)[0], nodes_of(plant, rows), NONE), rows.says("kind", "part"), order]


def _flows(result: Result) -> Rows:
    """Return the parts that open and firm orders have yet to draw, and the by-products that they give."""
    plant, orders, owed = result.plant, result.all_orders, result.owed
    firm = np.flatnonzero(orders.firm != PLANNED)
    ids = np.concatenate([np.full(len(orders), "", dtype=object), plant.open_orders.order])
    ids[firm] = plant.firm_orders.order[orders.firm[firm]]
    drawn = draws(orders.take(firm), plant.lines.take(~plant.lines.byproduct), plant)
    made = result.movements.of_kind(MovementKind.BYPRODUCT)
    flows = [
        (
            "part",
            owed.node,
            owed.quantity,
            drawing_orders(plant, owed.reservation, take_or(ids, result.owed_to, "")),
        ),
        ("part", drawn.node, drawn.quantity, ids[firm[drawn.order]]),
        ("byproduct", made.node, made.quantity, ids[made.ref]),
    ]
    return Rows.stack(
        "assumed",
        [
            rows_of(plant, "assumed", node, quantity=quantity, kind=kind, order=order)
            for kind, node, quantity, order in flows
        ],
    )


def drawing_orders(plant: Plant, reservation: Ints, otherwise: Texts) -> Texts:
    """Return the order that each row of `plant.reservations` names, and `otherwise` in place of NONE."""
    listed = plant.inputs["reservations"].texts("order")[plant.reservations.row]
    return np.where(reservation == NONE, otherwise, take_or(listed, reservation, ""))
