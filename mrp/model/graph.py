"""The product graph: nodes are items at sites, and edges run from a parent to what it draws on."""

from typing import TypeAlias

import networkx as nx
import numpy as np

from mrp.model.arrays import Flags, Floats, Ints, matching_rows, rows_between
from mrp.model.plant import Lines, Plant

Graph: TypeAlias = "nx.DiGraph[int]"


def graph_of(nodes: int, parent: Ints, child: Ints) -> Graph:
    graph: Graph = nx.DiGraph()
    graph.add_nodes_from(range(nodes))
    graph.add_edges_from(zip(parent.tolist(), child.tolist(), strict=True))
    return graph


def low_level_codes(graph: Graph) -> Ints | None:
    """The length of the longest path down to each node, or None if the graph has a loop."""
    codes = np.zeros(len(graph), dtype=np.int64)
    try:
        for code, nodes in enumerate(nx.topological_generations(graph)):
            codes[nodes] = code
    except nx.NetworkXUnfeasible:
        return None
    return codes


def loops(graph: Graph) -> list[list[int]]:
    """One loop from each tangle of nodes that lead to each other, beginning at its lowest node."""
    found = []
    for tangle in nx.strongly_connected_components(graph):
        first = min(tangle)
        way_back = [node for node in graph.predecessors(first) if node in tangle]
        if way_back:
            found.append([*nx.shortest_path(graph, first, min(way_back)), first])
    return sorted(found)


def with_all_below(plant: Plant, chosen: Flags) -> Flags:
    """The chosen nodes and everything that they draw on."""
    reached = chosen.copy()
    lines = plant.lines.take(~plant.lines.byproduct)
    for level in plant.levels:
        _, rows = matching_rows(np.flatnonzero(reached[level]) + level.start, lines.parent)
        reached[lines.child[rows]] = True
    return reached


def with_all_above(plant: Plant, chosen: Flags) -> Flags:
    """The chosen nodes and everything that draws on them."""
    reached = chosen.copy()
    for level in reversed(plant.levels):
        lines = plant.lines.take(rows_between(plant.lines.parent, level))
        reached[lines.parent[reached[lines.child] & ~lines.byproduct]] = True
    return reached


def cumulative_lead_times(plant: Plant, own: Floats) -> Floats:
    """The longest way from nothing to each node, given the nodes' own lead times."""
    total = own.astype(float)
    for level in reversed(plant.levels):
        lines = plant.lines.take(rows_between(plant.lines.parent, level))
        lines = lines.take(~lines.byproduct)
        np.maximum.at(total, lines.parent, times_through(lines, total, own))
    return total


def times_through(lines: Lines, total: Floats, own: Floats) -> Floats:
    """The time to each line's parent by way of its child. With an offset, the two overlap."""
    return total[lines.child] + np.maximum(own[lines.parent] - lines.offset, 0)
