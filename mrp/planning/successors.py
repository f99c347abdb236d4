"""Successors: an item that is replaced is used up, and the rest of its parents' needs pass to the new one."""

from dataclasses import replace

import numpy as np

from mrp.model.arrays import NONE, Floats, Ints, first_served, increments, running_peak
from mrp.model.ledger import MovementKind, Movements
from mrp.model.result import DatedNeeds
from mrp.planning.expiry import Requirements, expiring, use_up
from mrp.planning.level import Level


def needs_to_pass_on(level: Level) -> Floats:
    """Return how much of each of `level.needs_by_day` is a parent's need that a replaced node cannot serve.

    A node's own demand and safety stock have first call on its stock and on its orders under way.
    """
    row = np.flatnonzero(level.nodes.successor != NONE)
    needs, quantity = level.needs_by_day, np.zeros(len(level.needs_by_day))
    can_pass = needs.is_for_a_parent & (level.plant.nodes.successor[needs.node] != NONE)
    if not can_pass.any():
        return quantity
    needs = needs.take(can_pass)
    of_parents = level.on_grid(needs.node, needs.period, needs.quantity)[row]
    own = np.maximum(level.gross[row] - of_parents, 0)
    if level.plant.is_perishable[level.rows][row].any():
        lost, saved = _saved_from_expiring(level, row, own, of_parents)
        own, of_parents = own + lost, of_parents - saved
    known = Movements.join([level.movements, level.firm_receipts])
    supply = level.balance(
        known, {MovementKind.OPEN: level.open_times.at_the_soonest}, np.zeros(level.gross.shape)
    )
    stock = supply[row] - own.cumsum(axis=1) - level.plant.safety_stocks(level.rows.start + row)
    stock += running_peak(-stock)  # new orders cover what its own demand lacks
    spare = np.minimum.accumulate(stock[:, ::-1], axis=1)[:, ::-1]
    passed = increments(running_peak(of_parents.cumsum(axis=1) - spare), level.tolerance[row])

    # Within a period, the latest needs are passed on.
    position = np.searchsorted(row, needs.node - level.rows.start)
    latest_first = -np.nan_to_num(needs.day).astype(np.int64)
    shares = first_served(
        position * level.periods + needs.period, latest_first, needs.quantity, passed.ravel()
    )
    quantity[can_pass] = shares * (shares > level.tolerance[row[position]])
    return quantity


def _saved_from_expiring(level: Level, row: Ints, own: Floats, of_parents: Floats) -> tuple[Floats, Floats]:
    """Return what would expire after these rows' own needs, and what their parents can still use of that."""
    needs = level.needs_by_day
    lost = expiring(level, row, own, needs.take(~needs.is_for_a_parent))
    parents = Requirements(level.plant, level.rows.start + row, of_parents, needs.take(needs.is_for_a_parent))
    used, _ = use_up(lost, parents, np.zeros(len(row)), level.tolerance[row], np.zeros_like(row))
    return level.on_grid(lost.node, lost.expires, lost.quantity)[row], level.on_grid(
        used.node, used.period, used.quantity
    )[row]


def for_the_successors(passed: DatedNeeds, level: Level) -> DatedNeeds:
    """Return the needs that were passed on as needs of the successors, in their units."""
    nodes = level.plant.nodes
    return replace(
        passed,
        node=nodes.successor[passed.node],
        quantity=passed.quantity * nodes.successor_ratio[passed.node],
    )
