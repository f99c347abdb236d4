"""The action on stock in inspection that something waits for."""

from collections.abc import Iterator

import numpy as np

from mrp.analysis.days import NEVER_ARRIVES, days_within, periods_of
from mrp.analysis.tables.actions.wording import Action, ActionWording
from mrp.model.arrays import each_row, matching_rows
from mrp.model.ledger import OPENING


def awaited_inspections(wording: ActionWording) -> Iterator[Action]:
    """Yield `expedite` for each lot in inspection for which a need waits until the day that it is free."""
    plant, waits = wording.result.plant, wording.lateness.waits
    lots = plant.stock_lots.take((plant.stock_lots.period != OPENING) & (plant.stock_lots.quantity > 0))
    lots = lots.take((lots.period < plant.calendar.periods) & (lots.period < lots.expires))
    if not (len(lots) and len(waits)):
        return
    free_day = days_within(plant, lots.node, lots.period, lots.day)
    waits = waits.take(np.argsort(waits.node, kind="stable"))
    lot, wait = matching_rows(lots.node, waits.node)
    is_awaited = waits.ready[wait] == free_day[lot]
    needed_day = np.full(len(lots), NEVER_ARRIVES)
    np.minimum.at(needed_day, lot[is_awaited], waits.day[wait[is_awaited]])
    needed = periods_of(plant.calendar, needed_day)
    columns = (lots.node, lots.lot, lots.quantity, lots.period, needed, free_day, needed_day)
    awaited = (column[needed_day < NEVER_ARRIVES] for column in columns)
    for node, number, quantity, period, to_period, day, to_day in each_row(*awaited):
        goods = wording.goods(node, quantity) + (f" in lot {number}" if number else "")
        message = (
            f"Have {goods} released from inspection by {wording.day(to_day)}. "
            f"Otherwise a need waits until {wording.day(day)}."
        )
        yield Action("expedite", node, "", quantity, period, to_period, message, day, to_day, lot=number)
