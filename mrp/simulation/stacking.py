"""Stacking many runs into one plant, so that the engine plans them all at once.

Node n of run r becomes node n x runs + r, which keeps the nodes sorted by level.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from mrp.model.arrays import NONE, Columns, Floats, Ints, sum_by
from mrp.model.buying import Prices
from mrp.model.plant import PlacedOrders, Plant, Receipts

Table = TypeVar("Table", bound=Columns)
Sourced = TypeVar("Sourced", PlacedOrders, Prices, Receipts)


def stacked(table: Table, runs: int, *pointers: str) -> Table:
    """Repeat each row of a table for each run.

    `pointers` name the fields that number nodes, suppliers or resources. They are renumbered for each run,
    and the result is sorted by the first of them.
    """
    row, run = stacked_rows(getattr(table, pointers[0]), runs)
    table = table.take(row)
    return replace(table, **{name: getattr(table, name) * runs + run for name in pointers})


def stacked_rows(node: Ints, runs: int) -> tuple[Ints, Ints]:
    """Return the row and the run behind each row of a stacked table, given the node of each row."""
    row, run = np.divmod(np.arange(len(node) * runs), runs)
    order = np.argsort(node[row] * runs + run, kind="stable")
    return row[order], run[order]


def stacked_with_sources(table: Sourced, plant: Plant, runs: int) -> Sourced:
    """Stack a table whose rows point to a node and to one of its sources, or to none."""
    table = stacked(table, runs, "node")
    node, run = np.divmod(table.node, runs)
    first, count = plant.usual_source[node].astype(np.int64), np.bincount(plant.sources.node)[node]
    source = first * runs + count * run + (table.source - first)
    return replace(table, source=np.where(table.source == NONE, NONE, source))


def by_run(values: Floats, runs: int) -> Floats:
    """Add up the values of stacked nodes, suppliers or resources for each run."""
    return sum_by(np.arange(len(values)) % runs, values, runs)


def stacked_plant(plant: Plant, runs: int) -> Plant:
    """Stack the plant's structure and stock. Each period brings its own demand and orders."""
    nothing, nodes = slice(0), plant.nodes.take(np.repeat(np.arange(len(plant.nodes)), runs))
    successor = nodes.successor * runs + np.arange(len(nodes)) % runs
    return replace(
        plant,
        nodes=replace(nodes, successor=np.where(nodes.successor == NONE, NONE, successor)),
        sources=stacked(plant.sources, runs, "node", "vendor"),
        suppliers=plant.suppliers.take(np.repeat(np.arange(len(plant.suppliers)), runs)),
        lines=stacked(plant.lines, runs, "parent", "child"),
        stock=stacked(replace(plant.stock, ref=np.full(len(plant.stock), NONE)), runs, "node"),
        stock_lots=stacked(plant.stock_lots, runs, "node"),
        safety_changes=stacked(plant.safety_changes, runs, "node"),
        substitutes=stacked(plant.substitutes, runs, "node", "substitute"),
        resources=plant.resources.take(np.repeat(np.arange(len(plant.resources)), runs)),
        routings=stacked(plant.routings, runs, "node", "resource"),
        prices=stacked_with_sources(plant.prices, plant, runs),
        demand=plant.demand.take(nothing),
        past_demand=plant.past_demand.take(nothing),
        shares=plant.shares.take(nothing),
        forecast_used=plant.forecast_used.take(nothing),
        orders_matched=plant.orders_matched.take(nothing),
        open_orders=plant.open_orders.take(nothing),
        firm_orders=plant.firm_orders.take(nothing),
        placed_orders=plant.placed_orders.take(nothing),
        reservations=plant.reservations.take(nothing),
        optimized_lots=plant.optimized_lots.take(nothing),
        optimized_needs=None,
    )
