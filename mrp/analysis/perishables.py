"""The queues of perishable nodes, whose supplies serve as the engine has issued them: by their expiry."""

from dataclasses import replace

import numpy as np

from mrp.analysis.days import NEVER_ARRIVES
from mrp.analysis.queue_entries import Requirements, Supplies
from mrp.model.arrays import NONE, Ints, sum_by, take_or
from mrp.model.ledger import MovementKind, Movements
from mrp.model.plant import KEEPS, Plant
from mrp.model.result import Result


def split_by_issue(supplies: Supplies, result: Result) -> Supplies:
    """Split each perishable supply into what it gives in each period, what is lost, and what is left.

    The last two stand after the horizon.
    """
    plant = result.plant
    is_perishable = plant.is_perishable[supplies.node]
    if not is_perishable.any():
        return supplies
    whole = supplies.take(is_perishable)
    issued, lost = (table.take(np.isin(table.node, whole.node)) for table in (result.issued, result.expired))
    # An order may yield one by-product along several lines, which the engine does not tell apart.
    keys, first, group = np.unique(_keys(whole), return_index=True, return_inverse=True)
    whole = replace(whole.take(first), quantity=sum_by(group, whole.quantity, len(keys)))
    of_issued, of_lost = (np.searchsorted(keys, _keys(table)) for table in (issued, lost))

    given = replace(whole.take(of_issued), period=issued.period, quantity=issued.quantity)
    lot, lots = stock_lot(given), plant.stock_lots
    expires_then = take_or(lots.expires, lot, KEEPS) == given.period
    use_by = np.where(expires_then, take_or(lots.expiry_day, lot, np.nan), np.nan)
    given = replace(given, use_by=np.nan_to_num(use_by, nan=NEVER_ARRIVES).astype(np.int64))

    whole = replace(whole, period=np.maximum(whole.period, plant.calendar.periods))
    expired = replace(whole.take(of_lost), quantity=lost.quantity, is_lost=np.ones(len(lost), dtype=bool))
    gone = sum_by(of_issued, issued.quantity, len(keys)) + sum_by(of_lost, lost.quantity, len(keys))
    left = replace(whole, quantity=whole.quantity - gone)
    left = left.take(left.quantity > result.tolerance[left.node])
    return Supplies.join([supplies.take(~is_perishable), given, left, expired])


def _keys(table: Supplies | Movements) -> Ints:
    """Give each supply a number of its own, from its node, kind and ref."""
    return (table.node.astype(np.int64) * len(MovementKind) + table.kind) * 2**32 + table.ref


def stock_lot(table: Supplies | Movements) -> Ints:
    """Return the row of `plant.stock_lots` behind each supply, or NONE."""
    return np.where(np.isin(table.kind, (MovementKind.STOCK, MovementKind.INSPECTED)), table.ref, NONE)


def in_time_for_the_expiry(needs: Requirements, supplies: Supplies, plant: Plant) -> Requirements:
    """Line up by their days the requirements of each period within which a lot expires."""
    expiring = supplies.take(supplies.use_by != NEVER_ARRIVES)
    if not len(expiring):
        return needs
    span = plant.calendar.periods + 1
    cell = needs.node * span + needs.period
    by_day = np.isin(cell, expiring.node * span + expiring.period)
    return needs.take(np.lexsort((needs.day * by_day, cell)))
