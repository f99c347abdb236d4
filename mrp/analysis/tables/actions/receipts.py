"""Actions for open orders: expedite, defer, cancel, and past due."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mrp.analysis.tables.actions.advice import Advice, Voice
from mrp.model.arrays import Flags, each_row
from mrp.model.graph import with_all_below
from mrp.model.plant import Plant
from mrp.model.result import NEVER
from mrp.model.timeunits import date_of


class _OpenOrder(NamedTuple):
    order: str
    node: int
    quantity: float
    due: int
    day: float
    needed: int

    def named(self, voice: Voice) -> str:
        return f"{self.order or 'the open order'} ({voice.goods(self.node, self.quantity)})"

    def advice(self, action: str, to_period: int | None, message: str) -> Advice:
        return Advice(action, self.node, self.order, self.quantity, self.due, to_period, message)


def advise(voice: Voice) -> Iterator[Advice]:
    plant, opened = voice.result.plant, voice.result.plant.open_orders
    needed_later = _needed_beyond_the_horizon(plant)
    columns = (opened.order, opened.node, opened.quantity, opened.period, opened.day)
    for order in map(_OpenOrder._make, each_row(*columns, voice.result.open_needed)):
        if order.due < 0 or (plant.calendar.is_dated and order.day < plant.calendar.start_day):
            yield _past_due(order, voice)
        if order.needed != NEVER:
            yield from _rescheduled(order, voice)
        elif not needed_later[order.node]:
            yield order.advice("cancel", None, f"Cancel {order.named(voice)}: nothing needs it.")


def _past_due(order: _OpenOrder, voice: Voice) -> Advice:
    when = voice.during(order.due) if np.isnan(order.day) else f"on {date_of(order.day)}"
    verb, state = (
        ("Chase", "the plan counts on it now") if order.needed == 0 else ("Check", "has not come in")
    )
    return order.advice("past_due", 0, f"{verb} {order.named(voice)}: it was due {when}, and {state}.")


def _rescheduled(order: _OpenOrder, voice: Voice) -> Iterator[Advice]:
    tolerance = voice.result.plant.inputs.settings.reschedule_tolerance or 0
    move = f"{order.named(voice)} from {voice.when(order.due)} to {voice.when(order.needed)}"
    if order.needed < order.due:
        yield order.advice("expedite", order.needed, f"Expedite {move}; the plan counts on that.")
    elif order.needed > max(order.due, 0) + tolerance:
        yield order.advice("defer", order.needed, f"Defer {move}, when it is first needed.")


def _needed_beyond_the_horizon(plant: Plant) -> Flags:
    wanted = np.zeros(len(plant.nodes), dtype=bool)
    for dated in (plant.demand, plant.firm_orders):
        wanted[dated.node[plant.calendar.is_beyond(dated.period) & (dated.quantity > 0)]] = True
    return with_all_below(plant, wanted) if wanted.any() else wanted
