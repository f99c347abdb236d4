"""Translation between the arrays of a plant and the rows of its input tables."""

from typing import Any

import numpy as np
import pandas as pd

from mrp.analysis.comparison.baseline import same_nodes
from mrp.building.periods import due_spans
from mrp.building.receipts import still_to_come
from mrp.model.arrays import NONE, Flags, Floats, Ints, each_row, matching_rows, pair_up, texts_of
from mrp.model.plant import Plant, Receipts
from mrp.model.rows import Rows, common_keys, unit_column


def rows_of(plant: Plant, table: str, node: Ints, period: Ints | None = None, **columns: Any) -> Rows:
    """Return rows of a table with the item, site and period of each node, and the further columns."""
    nodes, calendar = plant.nodes, plant.calendar
    keys: dict[str, Any] = {"item": np.asarray(nodes.item[node], dtype=object)}
    if len(nodes.site.categories) > 1:
        keys["site"] = np.asarray(nodes.site[node], dtype=object)
    if period is not None:
        keys["period"] = calendar.moments(period)
        keys[unit_column("period")] = np.full(len(node), calendar.moment(0).unit, dtype=object)
    return Rows.of(table, **keys, **columns)


def nodes_of(plant: Plant, rows: Rows) -> Ints:
    """Return the node of each row, or -1. A row without a site gets the first site of its item."""
    item = pd.Categorical(rows.series("item"))
    a_site = pd.Series(plant.nodes.site, index=plant.nodes.item.astype("str")).astype("str")
    site = rows.series("site").fillna(rows.series("item").map(a_site[~a_site.index.duplicated()]))
    return same_nodes(item, pd.Categorical(site), plant.nodes)


def sources_of(plant: Plant, rows: Rows) -> Ints:
    """Return the first of each row's sources that buys from the row's supplier, or NONE."""
    sources = plant.sources
    row, source = matching_rows(nodes_of(plant, rows), sources.node)
    is_named = texts_of(sources.bought_from[source]) == rows.texts("supplier")[row]
    is_named &= rows.given("supplier")[row]
    found = np.full(len(rows), len(sources))
    np.minimum.at(found, row[is_named], source[is_named])
    return np.where(found < len(sources), found, NONE)


def last_successors(plant: Plant) -> tuple[Ints, Floats]:
    """Return the node at the end of each node's chain of successors, and its units for one of that node."""
    nodes = plant.nodes
    last, ratio = np.arange(len(nodes)), np.ones(len(nodes))
    while (replaced := nodes.successor[last] != NONE).any():
        ratio[replaced] *= nodes.successor_ratio[last[replaced]]
        last[replaced] = nodes.successor[last[replaced]]
    return last, ratio


def with_days(rows: Rows, plant: Plant, day: Floats) -> Rows:
    """Put these days in place of the rows' periods, if the plan has dates. NaN leaves a row as it is."""
    if not plant.calendar.is_dated:
        return rows
    return rows.assign(period=np.where(np.isnan(day), rows.numbers("period"), day))


def source_rows(orders: Receipts, rows: Rows, plant: Plant) -> Ints:
    """Return the row of `receipts` or `firmed` from which each firm order was built, or NONE."""
    spans = due_spans(rows, plant.calendar)
    stated = [
        nodes_of(plant, rows),
        np.where(spans.last >= 0, np.maximum(spans.first, 0), spans.first),
        still_to_come(rows),
        rows.texts("order"),
    ]
    known = [orders.node, orders.period, orders.quantity, orders.order]
    row, order = pair_up(*common_keys(stated, known))
    found = np.full(len(orders), NONE)
    found[order] = row
    return found


def is_source_of(orders: Receipts, rows: Rows, plant: Plant) -> Flags:
    """Flag the rows of `receipts` or `firmed` from which these firm orders were built."""
    return np.isin(np.arange(len(rows)), source_rows(orders, rows, plant))


def is_among(ours: pd.DataFrame, theirs: pd.DataFrame) -> Flags:
    """Flag the rows of one frame of keys that another has too."""
    return np.asarray(pd.MultiIndex.from_frame(ours).isin(pd.MultiIndex.from_frame(theirs)))


def key_of(rows: Rows) -> tuple[str, ...]:
    """Return the columns that identify a row, with its site. A holiday is known by whose it is, too."""
    owners = ("supplier", "resource") if rows.name == "holidays" else ()
    return tuple(dict.fromkeys(rows.table.key + owners))


def key_frame(rows: Rows, key: tuple[str, ...]) -> pd.DataFrame:
    """Return these columns in a form that can be compared: no cell is NaN, and blank text has its default."""
    columns: dict[str, Any] = {}
    for column in map(rows.table.column, key):
        if column.holds_text:
            columns[column.name] = rows.series(column.name).fillna(str(column.default or ""))
        else:
            columns[column.name] = rows.numbers(column.name, -np.inf)
    return pd.DataFrame(columns, index=rows.frame.index)


def names_of(rows: Rows) -> list[str]:
    """Return each row's id with its line, or else its item and period. No name comes twice."""
    ids, lines = rows.texts(rows.table.id_column), rows.texts("line")
    names = [
        (f"{name} line {line}" if line else name)
        or f"{rows.shown(row, 'item')} for {rows.shown(row, 'period') or 'no order'}"
        for row, (name, line) in enumerate(each_row(ids, lines))
    ]
    return list(dict.fromkeys(names))
