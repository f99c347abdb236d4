"""The product graph: nodes are items at sites, and edges run from a parent to what it draws on."""

from typing import TypeAlias

import networkx as nx
import numpy as np

from mrp.model.arrays import NONE, Flags, Floats, Ints, each_row, matching_rows, rows_between
from mrp.model.plant import Lines, Plant, Supply

Graph: TypeAlias = "nx.DiGraph[int]"
BomGraph: TypeAlias = "nx.DiGraph[str | tuple[str, str]]"


def graph_of(nodes: int, parent: Ints, child: Ints) -> Graph:
    """Build a graph of the nodes from 0 up to `nodes`, with an edge from each parent to its child."""
    graph: Graph = nx.DiGraph()
    graph.add_nodes_from(range(nodes))
    graph.add_edges_from(zip(parent.tolist(), child.tolist(), strict=True))
    return graph


def bom_graph(plant: Plant) -> BomGraph:
    """Build `Plant.graph`, whose nodes have the planner's own names."""
    nodes, lines = plant.nodes, plant.current_lines
    names = list(zip(nodes.item, nodes.site, strict=True)) if len(nodes.site.categories) else list(nodes.item)
    graph: BomGraph = nx.DiGraph()
    for name, (supply, level) in zip(names, each_row(nodes.supply, nodes.level), strict=True):
        graph.add_node(name, type=Supply(supply).name.lower(), level=level)
    for parent, child, quantity, byproduct in each_row(
        lines.parent, lines.child, lines.quantity, lines.byproduct
    ):
        if not graph.has_edge(names[parent], names[child]):
            graph.add_edge(names[parent], names[child], quantity=0.0, byproduct=0.0)
        graph.edges[names[parent], names[child]]["byproduct" if byproduct else "quantity"] += quantity
    nx.freeze(graph)
    return graph


def low_level_codes(graph: Graph) -> Ints | None:
    """Return the length of the longest path down to each node, or None if the graph has a loop."""
    codes = np.zeros(len(graph), dtype=np.int64)
    try:
        for code, nodes in enumerate(nx.topological_generations(graph)):
            codes[nodes] = code
    except nx.NetworkXUnfeasible:
        return None
    return codes


def loops(graph: Graph) -> list[list[int]]:
    """Return one loop from each strongly connected component, from its lowest node and back to it."""
    found = []
    for component in nx.strongly_connected_components(graph):
        first = min(component)
        way_back = [node for node in graph.predecessors(first) if node in component]
        if way_back:
            found.append([*nx.shortest_path(graph, first, min(way_back)), first])
    return sorted(found)


def in_loops(graph: Graph, parent: Ints, child: Ints) -> Flags:
    """Tell which of these edges of the graph are part of a loop."""
    component = np.zeros(len(graph), dtype=np.int64)
    for number, nodes in enumerate(nx.strongly_connected_components(graph)):
        component[list(nodes)] = number
    return np.asarray(component[parent] == component[child])


def with_all_below(plant: Plant, chosen: Flags) -> Flags:
    """Flag the chosen nodes and everything that they draw on."""
    reached = chosen.copy()
    parent, child = _uses(plant)
    for level in plant.levels:
        _, rows = matching_rows(np.flatnonzero(reached[level]) + level.start, parent)
        reached[child[rows]] = True
    return reached


def with_all_above(plant: Plant, chosen: Flags) -> Flags:
    """Flag the chosen nodes and everything that draws on them."""
    reached = chosen.copy()
    parent, child = _uses(plant)
    for level in reversed(plant.levels):
        rows = rows_between(parent, level)
        reached[parent[rows][reached[child[rows]]]] = True
    return reached


def _uses(plant: Plant) -> tuple[Ints, Ints]:
    """Return the pairs of a parent and a part that it draws, by a line or a reservation, sorted by parent.

    An item that is replaced draws on its successor.
    """
    lines, reserved = plant.lines, plant.reservations.take(plant.reservations.parent != NONE)
    parent, child = lines.parent[~lines.byproduct], lines.child[~lines.byproduct]
    replaced = np.flatnonzero(plant.nodes.successor != NONE)
    if not (len(reserved) or len(replaced)):
        return parent, child
    parent = np.concatenate([parent, reserved.parent, replaced])
    child = np.concatenate([child, reserved.node, plant.nodes.successor[replaced]])
    by_parent = np.argsort(parent, kind="stable")
    return parent[by_parent], child[by_parent]


def through_phantoms(plant: Plant, need: Floats, stock: Floats | float = 0) -> Floats:
    """Return each node's need, with what phantoms pass on to it of theirs, beyond their own `stock`."""
    total, lines = need.copy(), plant.current_lines
    stock = np.broadcast_to(stock, len(need))
    lines = lines.take((plant.nodes.supply[lines.parent] == Supply.PHANTOM) & ~lines.byproduct)
    for level in plant.levels:
        passing = lines.take(rows_between(lines.parent, level))
        lacking = np.maximum(total[passing.parent] - stock[passing.parent], 0)
        np.add.at(total, passing.child, lacking * passing.quantity)
    return total


def cumulative_lead_times(plant: Plant, own: Floats) -> Floats:
    """Return the time to make each node from nothing, in periods, given the nodes' own lead times."""
    total = own.astype(float)
    for level in reversed(plant.levels):
        lines = plant.lines.take(rows_between(plant.lines.parent, level))
        lines = lines.take(~lines.byproduct)
        np.maximum.at(total, lines.parent, times_through(lines, total, own))
    return total


def times_through(lines: Lines, total: Floats, own: Floats) -> Floats:
    """Return the time to each line's parent by way of its child. With an offset, the two overlap."""
    return total[lines.child] + np.maximum(own[lines.parent] - lines.offset, 0)
