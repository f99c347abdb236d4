"""Firm orders that the planner should look at again."""

from collections.abc import Iterator, Mapping

import numpy as np

from mrp.analysis.tables.actions.advice import Advice, Voice
from mrp.model.arrays import Floats, each_row, sum_on_grid
from mrp.model.result import NEVER, PLANNED, Result
from mrp.planning.balances import stock_noise


def advise(voice: Voice, stock: Floats, twins: Mapping[str, str]) -> Iterator[Advice]:
    result, orders = voice.result, voice.result.orders
    rows = np.flatnonzero(orders.firm != PLANNED)[::-1]  # of two that are too many, the later goes
    if not len(rows):
        return
    spare, noise = _spare_stock(result, stock), stock_noise(result)
    stated_due = result.plant.firm_orders.period
    planned_before = np.maximum.accumulate(np.where(orders.firm == PLANNED, np.arange(len(orders)), -1))
    for row, order in each_row(rows, voice.ids(rows)):
        node, due, quantity = int(orders.node[row]), int(orders.due[row]), float(orders.quantity[row])
        good = quantity * result.plant.nodes.good_share[node] - noise[node]
        before = planned_before[row]
        sooner = int(orders.due[before]) if before >= 0 and orders.node[before] == node else None
        if sooner is not None and spare[node, due] < min(good, result.net[node, sooner] - noise[node]):
            sooner = None
        if order in twins:
            why = f"the new open order {twins[order]} looks the same. If it is, mark this one planned"
        elif sooner is not None:
            why = f"if it were due {voice.during(sooner)}, it would spare a new order"
        elif spare[node, due:].min() >= good:
            why = "it is not needed. Cancel it, or mark it planned"
            spare[node, due:] -= good
        elif min(result.timing.release[result.timing.row[node], due], stated_due[orders.firm[row]]) < 0:
            why = "its release is past. If it has been released, enter it as an open order"
        else:
            continue
        message = f"Review the firm order {order} ({voice.goods(node, quantity)}): {why}."
        yield Advice("review_firm", node, order, quantity, due, sooner, message)


def _spare_stock(result: Result, stock: Floats) -> Floats:
    """Stock above the safety level, less the open orders that the plan advises to cancel."""
    plant, unneeded = result.plant, result.open_needed == NEVER
    opened = plant.open_orders.take(unneeded)
    cancelled = sum_on_grid(opened.node, result.open_assumed[unneeded], opened.quantity, plant.shape)
    return np.asarray(stock - plant.nodes.safety_stock[:, None] - cancelled.cumsum(axis=1))
