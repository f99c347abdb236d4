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
    needs, quantity = level.needs_by_day, np.zeros(len(level.needs_by_day))
    can_pass = needs.is_for_a_parent & (level.plant.nodes.successor[needs.node] != NONE)
    if not can_pass.any():
        return quantity
    needs, row = needs.take(can_pass), np.flatnonzero(level.nodes.successor != NONE)
    of_parents = all_of_parents = level.on_rows(row, needs.node, needs.period, needs.quantity)
    own = np.maximum(level.gross[row] - of_parents, 0)
    if level.plant.is_perishable[level.rows][row].any():
        lost, saved = _saved_from_expiring(level, row, own, of_parents)
        own, of_parents = own + lost, of_parents - saved
    known = Movements.join([level.movements, level.firm_receipts])
    known = known.timed({MovementKind.OPEN: level.open_times.at_the_soonest})
    supply = level.on_rows(row, known.node, np.maximum(known.period, 0), known.quantity)
    stock = (supply - own).cumsum(axis=1) - level.plant.safety_stocks(level.rows.start + row)
    stock += running_peak(-stock)  # new orders cover what its own demand lacks
    spare = np.minimum.accumulate(stock[:, ::-1], axis=1)[:, ::-1]
    passed = increments(running_peak(of_parents.cumsum(axis=1) - spare), level.tolerance[row])

    # Within a period, the latest needs are passed on.
    cell = np.searchsorted(row, needs.node - level.rows.start) * level.periods + needs.period
    shares = needs.quantity * (passed.take(cell) > 0)
    is_split = (passed > 0) & (passed < all_of_parents - level.tolerance[row, None])
    split = np.flatnonzero(is_split.take(cell))
    latest_first = -np.nan_to_num(needs.day[split]).astype(np.int64)
    shares[split] = first_served(cell[split], latest_first, needs.quantity[split], passed.ravel())
    quantity[can_pass] = shares * (shares > level.tolerance[needs.node - level.rows.start])
    return quantity


def _saved_from_expiring(level: Level, row: Ints, own: Floats, of_parents: Floats) -> tuple[Floats, Floats]:
    """Return what would expire after these rows' own needs, and what their parents can still use of that."""
    needs = level.needs_by_day
    lost = expiring(level, row, own, needs.take(~needs.is_for_a_parent))
    parents = Requirements(level.plant, level.rows.start + row, of_parents, needs.take(needs.is_for_a_parent))
    issues, _ = use_up(lost, parents, np.zeros(len(row)), level.tolerance[row], np.zeros_like(row))
    used = issues.by_period(lost, parents, level.tolerance[row])
    saved = level.on_rows(row, used.node, used.period, used.quantity)
    return level.on_rows(row, lost.node, lost.expires, lost.quantity), saved


def for_the_successors(passed: DatedNeeds, level: Level) -> DatedNeeds:
    """Return the needs that were passed on as needs of the successors, in their units."""
    nodes = level.plant.nodes
    return replace(
        passed,
        node=nodes.successor[passed.node],
        quantity=passed.quantity * nodes.successor_ratio[passed.node],
    )
