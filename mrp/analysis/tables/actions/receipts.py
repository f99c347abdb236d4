"""Actions for open orders: expedite, defer, cancel, and past due."""

from collections.abc import Iterator

import numpy as np

from mrp.analysis.tables.actions.advice import Advice, Voice
from mrp.model.arrays import Flags
from mrp.model.graph import with_all_below
from mrp.model.plant import Plant
from mrp.model.result import NEVER
from mrp.model.timeunits import date_of


def advise(voice: Voice) -> Iterator[Advice]:
    plant, opened = voice.result.plant, voice.result.plant.open_orders
    if not len(opened):
        return
    tolerance = plant.inputs.settings.reschedule_tolerance or 0
    needed_later = _needed_beyond_the_horizon(plant)
    columns = (
        opened.order,
        opened.node,
        opened.quantity,
        opened.period,
        opened.day,
        voice.result.open_needed,
    )
    for order, node, quantity, due, day, needed in zip(*(column.tolist() for column in columns), strict=True):
        it = f"{order or 'the open order'} ({voice.goods(node, quantity)})"
        if due < 0 or (plant.calendar.is_dated and day < plant.calendar.start_day):
            when = voice.during(due) if np.isnan(day) else f"on {date_of(day)}"
            message = f"Chase {it}: it was due {when}, and the plan counts on it now."
            if needed != 0:
                message = f"Check {it}: it was due {when}, and has not come in."
            yield Advice("past_due", node, order, quantity, due, 0, message)
        if needed == NEVER:
            if not needed_later[node]:
                yield Advice("cancel", node, order, quantity, due, None, f"Cancel {it}: nothing needs it.")
        elif needed < due:
            message = (
                f"Expedite {it} from {voice.when(due)} to {voice.when(needed)}; the plan counts on that."
            )
            yield Advice("expedite", node, order, quantity, due, needed, message)
        elif needed > max(due, 0) + tolerance:
            message = f"Defer {it} from {voice.when(due)} to {voice.when(needed)}, when it is first needed."
            yield Advice("defer", node, order, quantity, due, needed, message)


def _needed_beyond_the_horizon(plant: Plant) -> Flags:
    wanted = np.zeros(len(plant.nodes), dtype=bool)
    for dated in (plant.demand, plant.firm_orders):
        wanted[dated.node[plant.calendar.is_beyond(dated.period) & (dated.quantity > 0)]] = True
    return with_all_below(plant, wanted) if wanted.any() else wanted
