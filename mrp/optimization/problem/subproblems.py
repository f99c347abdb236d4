"""Splitting a plant into subproblems that share nothing, and so can be solved separately."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from mrp.model.arrays import NONE, Columns, Ints, take_or, turns
from mrp.model.plant import Dated, Plant
from mrp.optimization.problem.order_sizes import OrderSizes
from mrp.optimization.problem.simplified import is_simplified, keeps_its_rule

_Table = TypeVar("_Table", bound=Columns)
_LONE_CELLS = 100_000  # in one subproblem of items that stand alone
_MOST_SUBPROBLEMS = 250  # each costs some milliseconds before any search, so more than this are bundled


def freight_suppliers(plant: Plant) -> Ints:
    """Return the supplier to whom each node's orders pay freight, or -1 if they pay none."""
    supplier = plant.usual_sources.vendor
    return np.where(take_or(plant.suppliers.freight, supplier, 0) > 0, supplier, -1)


def independent_subproblems(plant: Plant) -> list[Ints]:
    """Return the nodes of each subproblem, the smallest subproblem first."""
    component = _components(plant)
    # Wagner-Whitin solves items that stand alone and take lots of any size exactly, and many at a time.
    alone = (
        (np.bincount(component)[component] == 1)
        & OrderSizes.of(plant).is_unconstrained
        & (freight_suppliers(plant) < 0)
        & ~is_simplified(plant)
    )
    is_given = ~np.isin(component, component[~keeps_its_rule(plant)])
    alone[plant.routings.node] = alone[plant.prices.node] = False
    lone, linked = np.flatnonzero(alone), np.flatnonzero(~alone & ~is_given)
    subproblems = [lone[rows] for rows in turns(np.arange(len(lone)) * plant.calendar.periods // _LONE_CELLS)]
    subproblems += [
        linked[rows] for rows in turns(_bundled(np.unique(component[linked], return_inverse=True)[1]))
    ]
    if is_given.any():
        subproblems.append(np.flatnonzero(is_given))
    return sorted(subproblems, key=len)


def _components(plant: Plant) -> Ints:
    """Number the connected components.

    Lines, reservations, substitutes, successors, resources and freight join nodes.
    """
    nodes, routings, sources = len(plant.nodes), plant.routings, plant.sources
    first_supplier = nodes + len(plant.resources)
    with_freight = sources.take(take_or(plant.suppliers.freight, sources.vendor, 0) > 0)
    replaced = np.flatnonzero(plant.nodes.successor != NONE)
    links = [
        (plant.lines.parent, plant.lines.child),
        (plant.substitutes.node, plant.substitutes.substitute),
        _reserving_nodes(plant),
        (routings.node, nodes + routings.resource),
        (with_freight.node, first_supplier + with_freight.vendor),
        (replaced, plant.nodes.successor[replaced]),
    ]
    one, other = (np.concatenate(ends) for ends in zip(*links, strict=True))
    size = first_supplier + len(plant.suppliers.freight)
    graph = sparse.coo_array((np.ones(len(one)), (one, other)), shape=(size, size))
    return connected_components(graph, directed=False)[1][:nodes].astype(np.int64)


def _reserving_nodes(plant: Plant) -> tuple[Ints, Ints]:
    """Pair each reserved part with the node of every open or firm order that has its order's number."""
    reserved = plant.reservations.take(plant.reservations.order != "")
    if not len(reserved):
        return reserved.node, reserved.node
    sides = (plant.open_orders, plant.firm_orders, reserved)
    tables = [
        pd.DataFrame({"node": side.node, "order": pd.Series(side.order, dtype="str").str.upper()})
        for side in sides
    ]
    pairs = pd.concat(tables[:2]).merge(tables[2], on="order", suffixes=("_of_order", ""))
    return pairs["node_of_order"].to_numpy(np.int64), pairs["node"].to_numpy(np.int64)


def _bundled(component: Ints) -> Ints:
    """Renumber each node's component so that small ones share a number, if there are too many."""
    sizes = np.bincount(component)
    if len(sizes) <= _MOST_SUBPROBLEMS:
        return component
    by_size = np.argsort(sizes, kind="stable")
    bundle = np.empty_like(sizes)
    bundle[by_size] = (sizes[by_size].cumsum() - 1) * _MOST_SUBPROBLEMS // len(component)
    return bundle[component]


def plant_of_nodes(plant: Plant, nodes: Ints) -> Plant:
    """Return a plant of these nodes alone. They must be whole components, in rising order."""
    position = np.full(len(plant.nodes), -1)
    position[nodes] = np.arange(len(nodes))

    def within(table: _Table, *columns: str) -> _Table:
        table = table.take(position[getattr(table, columns[0])] >= 0)
        return replace(table, **{name: position[getattr(table, name)] for name in columns})

    routings, reserved = within(plant.routings, "node"), within(plant.reservations, "node")
    resources, resource = np.unique(routings.resource, return_inverse=True)
    by_node = (
        "sources",
        "stock_lots",
        "safety_changes",
        "demand",
        "past_demand",
        "forecast_used",
        "orders_matched",
    )
    source = np.cumsum(position[plant.sources.node] >= 0) - 1
    by_source = {
        name: within(getattr(plant, name), "node")
        for name in ("open_orders", "firm_orders", "placed_orders", "prices")
    }
    stock, lot = within(plant.stock, "node"), np.cumsum(position[plant.stock_lots.node] >= 0) - 1
    own = plant.nodes.take(nodes)
    return replace(
        plant,
        nodes=replace(own, successor=take_or(position, own.successor, NONE)),
        stock=replace(stock, ref=take_or(lot, stock.ref, NONE)),
        lines=within(plant.lines, "parent", "child"),
        substitutes=within(plant.substitutes, "node", "substitute"),
        reservations=replace(reserved, parent=take_or(position, reserved.parent, NONE)),
        resources=plant.resources.take(resources),
        routings=replace(routings, resource=resource),
        optimized_lots=Dated(nodes[:0], nodes[:0], np.empty(0)),
        optimized_needs=None,
        **{name: within(getattr(plant, name), "node") for name in by_node},
        **{
            name: replace(rows, source=take_or(source, rows.source, NONE)) for name, rows in by_source.items()
        },
    )
