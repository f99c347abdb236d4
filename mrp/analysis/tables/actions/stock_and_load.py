"""Shortages that no order may fix, overloads, and the use of substitutes."""

from collections.abc import Iterator

import numpy as np

from mrp.analysis.tables.actions.advice import NO_NODE, Advice, Voice
from mrp.model.arrays import Flags, Floats, each_row
from mrp.model.wording import amount
from mrp.planning.balances import stock_noise


def advise(voice: Voice, stock: Floats, hours: Floats) -> Iterator[Advice]:
    yield from _inside_the_fence(voice, stock)
    yield from _overloads(voice, hours)
    yield from _substitutes(voice)


def _inside_the_fence(voice: Voice, stock: Floats) -> Iterator[Advice]:
    nodes = voice.result.plant.nodes
    fenced = np.flatnonzero(nodes.planning_fence)
    if not len(fenced):
        return
    level = stock[fenced]
    missing = nodes.safety_stock[fenced, None] - level
    thin = (level >= 0) & (missing > stock_noise(voice.result)[fenced, None])
    for action, bad, gap, what in (
        ("shortage", level < 0, -level, "short"),
        ("below_safety_stock", thin, missing, "below safety stock"),
    ):
        for row, first, last in _runs(bad):
            node, quantity = int(fenced[row]), float(gap[row, first : last + 1].max())
            message = (
                f"{voice.item(node)} is {amount(quantity)} {what} from {voice.when(first)}, inside its "
                "planning fence. Add a firm order, or move the demand."
            )
            yield Advice(action, node, "", quantity, first, last, message)


def _runs(flags: Flags) -> Iterator[tuple[int, int, int]]:
    """The row, first and last period of each unbroken run."""
    edges = np.diff(flags.astype(np.int8), axis=1, prepend=0, append=0)
    row, first = np.nonzero(edges == 1)
    return zip(row.tolist(), first.tolist(), (np.nonzero(edges == -1)[1] - 1).tolist(), strict=True)


def _overloads(voice: Voice, hours: Floats) -> Iterator[Advice]:
    resources = voice.result.plant.resources
    for resource, period in np.argwhere(hours > resources.capacity + 1e-6).tolist():
        load, capacity = hours[resource, period], resources.capacity[resource, period]
        way = "earlier" if period else "later"
        message = (
            f"{resources.name[resource]} has {amount(round(load, 2))} hours of work {voice.during(period)}, "
            f"and a capacity of {amount(capacity)}. Add hours, or move work {way}."
        )
        yield Advice("overload", NO_NODE, "", load - capacity, period, period, message)


def _substitutes(voice: Voice) -> Iterator[Advice]:
    loans = voice.result.loans
    columns = (loans.node, loans.period, loans.quantity, loans.substitute, loans.ratio)
    for node, period, quantity, substitute, ratio in each_row(*columns):
        used, replaced = voice.goods(substitute, quantity * ratio), voice.goods(node, quantity)
        message = f"Use {used} from stock in place of {replaced} {voice.during(period)}."
        yield Advice("substitute", node, "", quantity, period, period, message)
