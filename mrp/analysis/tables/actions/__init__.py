"""Action messages: what the planner should do, most urgent first."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mrp.analysis.numbering import Numbering
from mrp.analysis.tables.actions import firm, receipts, releases, stock_and_load
from mrp.analysis.tables.actions.advice import Advice, Voice
from mrp.analysis.tables.cells import period_dates, period_numbers, texts, tidy
from mrp.model.arrays import Floats
from mrp.model.result import Result

URGENCY = (
    "late",
    "shortage",
    "expedite",
    "past_due",
    "below_safety_stock",
    "overload",
    "release",
    "review_firm",
    "substitute",
    "defer",
    "cancel",
)


def actions_table(
    result: Result, numbering: Numbering, stock: Floats, hours: Floats, twins: Mapping[str, str]
) -> pd.DataFrame:
    voice = Voice(result, numbering)
    advice = [
        *releases.advise(voice, stock),
        *receipts.advise(voice),
        *firm.advise(voice, stock, twins),
        *stock_and_load.advise(voice, stock, hours),
    ]
    rank = {action: position for position, action in enumerate(URGENCY)}
    advice.sort(key=lambda one: (rank[one.action], one.soonest))
    return _as_table(advice, result)


def _as_table(advice: list[Advice], result: Result) -> pd.DataFrame:
    nodes, calendar = result.plant.nodes, result.plant.calendar
    node = np.array([one.node for one in advice], dtype=np.int64)
    since = np.array([one.from_period for one in advice], dtype=np.int64)
    until = np.array([one.to_period or 0 for one in advice], dtype=np.int64)
    has_end = np.array([one.to_period is not None for one in advice], dtype=bool)
    columns = {
        "action": texts([one.action for one in advice]),
        "item": nodes.item.take(node, allow_fill=True),
        "site": nodes.site.take(node, allow_fill=True),
        "order": texts([one.order for one in advice]),
        "quantity": tidy(np.array([one.quantity for one in advice], dtype=float)),
        "from_period": since + calendar.first_number,
        "to_period": period_numbers(calendar, until, has_end),
        "from_date": calendar.dates(since),
        "to_date": period_dates(calendar, until, has_end),
        "message": texts([one.message for one in advice]),
    }
    return pd.DataFrame(columns)
