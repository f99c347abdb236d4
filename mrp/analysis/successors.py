"""The queues of replaced nodes: what the engine has passed on is drawn from the successor."""

from dataclasses import replace

import numpy as np

from mrp.analysis.queue_entries import Requirements
from mrp.analysis.timetable import Timetable
from mrp.model.arrays import NONE, Flags, Floats, first_served, take_or
from mrp.model.plant import DemandKind, Supply
from mrp.model.result import Result


def with_predecessors(result: Result, nodes: Flags) -> Flags:
    """Flag the nodes, and all that pass needs on to them, along chains."""
    replaced, reached = np.unique(result.passed_on.node), nodes.copy()
    successor = result.plant.nodes.successor[replaced]
    while (found := reached[successor] & ~reached[replaced]).any():
        reached[replaced[found]] = True
    return reached


def passed_to_successors(needs: Requirements, timetable: Timetable) -> Requirements:
    """Move the parents' needs that were passed on to the successors. The rows come back in no order.

    Of a period's needs, those that are last in the order of service go.
    """
    result, nodes = timetable.result, timetable.result.plant.nodes
    is_replaced = nodes.successor[needs.node] != NONE
    if not is_replaced.any():
        return needs
    others, needs = needs.take(~is_replaced), needs.take(is_replaced)
    replaced = np.intersect1d(result.passed_on.node, needs.node)
    while len(replaced):
        # A successor lies on a lower level, and may be replaced in its turn.
        level = nodes.level[replaced].min()
        is_moving = np.isin(needs.node, replaced[nodes.level[replaced] == level])
        is_moving &= _is_for_a_parent(needs, timetable)
        moving = needs.take(is_moving)
        needs = Requirements.join([needs.take(~is_moving), _split(moving, _passed(moving, result), result)])
        replaced = np.intersect1d(result.passed_on.node, needs.node)
        replaced = replaced[nodes.level[replaced] > level]
    return Requirements.join([others, needs])


def _is_for_a_parent(needs: Requirements, timetable: Timetable) -> Flags:
    """Tell which needs are an order's parts. A transfer to another site is the node's own demand."""
    plant = timetable.result.plant
    is_a_part = (needs.parent != NONE) & (plant.nodes.supply[timetable.node[needs.parent]] != Supply.TRANSFER)
    return np.asarray(is_a_part | (take_or(plant.demand.kind, needs.demand, NONE) == DemandKind.CARRIED))


def _passed(needs: Requirements, result: Result) -> Floats:
    """Return how much of each need goes to the successor."""
    passed, periods = result.passed_on, result.plant.calendar.periods
    cells, cell = np.unique(needs.node * periods + needs.period, return_inverse=True)
    passed_cell = passed.node * periods + passed.period
    known = np.isin(passed_cell, cells)
    to_pass = np.zeros(len(cells))
    to_pass[np.searchsorted(cells, passed_cell[known])] = passed.quantity[known]
    turn = np.lexsort((needs.day, needs.rank)).argsort()
    return first_served(cell, -turn, needs.quantity, to_pass)


def _split(needs: Requirements, passed: Floats, result: Result) -> Requirements:
    """Split each need into what stays and what passes. A parent's first units get the old part."""
    nodes, tolerance = result.plant.nodes, result.tolerance[needs.node]
    ratio, kept = nodes.successor_ratio[needs.node], needs.quantity - passed
    share = np.divide(passed, needs.variable, out=np.zeros(len(needs)), where=needs.variable > 0)
    staying = replace(needs, quantity=kept, completes=needs.completes - share)
    passing = replace(
        needs, node=nodes.successor[needs.node], quantity=passed * ratio, variable=needs.variable * ratio
    )
    return Requirements.join([staying.take(kept > tolerance), passing.take(passed > tolerance)])
