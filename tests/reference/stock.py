"""Stock lot by lot: what is free, what is in inspection, and what expires."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from typing import Any

from tests.reference.calendars import DAY
from tests.reference.tables import rows_of


@dataclass(eq=False)
class Lot:
    quantity: Fraction
    period: int  # the first that it serves; -1 for stock that is free at the start
    leaves: Any = math.inf  # the period in which what is left of it is lost
    expiry: Any = None  # the last moment at which it can be used, if that is stated


def enter_stock(keywords, calendar, node):
    """Give the node the lots of `inventory` that have an expiry or are in inspection, and its `on_hand`."""
    rows = [row for row in rows_of(keywords, "inventory") if (row["item"], row.get("site")) == node.key]
    if rows:
        node.facts["on_hand"] = 0
    for row in rows:
        if row.get("status") == "blocked":
            continue
        lot = Lot(row["on_hand"], free_from(row, calendar, node), expiry=row.get("expiry"))
        if lot.expiry is not None:
            day_after = lot.expiry + (DAY if isinstance(lot.expiry, date) else 1)
            lot.leaves = max(calendar.need_period(calendar.period(day_after)), lot.period)
        node.facts["on_hand"] += lot.quantity if lot.period < 0 else 0
        node.lots += [lot] if lot.expiry is not None or lot.period >= 0 else []


def free_from(row, calendar, node):
    if "available_from" in row:
        return calendar.period(row["available_from"]) if row["available_from"] > calendar.start else -1
    if row.get("status") != "inspection":
        return -1
    return node.sources[0].usable_in(0, calendar.first_moment) if node["receiving_time"] else 1


def settle_lots(calendar, node):
    """Take allocated stock out of what keeps, then out of the good lots. What is left becomes a lot too."""
    free = sorted((lot for lot in node.lots if lot.period < 0), key=lambda lot: lot.expiry)
    rest = node.available - sum(lot.quantity for lot in free)
    for lot in free:
        if rest < 0 and lot.expiry >= calendar.start:
            taken = min(lot.quantity, -rest)
            lot.quantity, rest = lot.quantity - taken, rest + taken
    node.backlog = max(0, -rest)
    node.lots.append(Lot(max(0, rest), -1))
    for lot in node.lots:
        if lot.expiry is None and node["shelf_life"]:
            lot.leaves = max(int(node["shelf_life"]), lot.period)


def receipt(node, quantity, due, serves):
    return Lot(quantity, serves, due + int(node["shelf_life"]) if node["shelf_life"] else math.inf)


def losses(node, calendar, receipts, horizon, forgiven_from=math.inf):
    """What expires in each period, if the first to expire is used first.

    A need that nothing serves waits for the next lot. From `forgiven_from` on, a new order serves it.
    """
    lots, lost = [replace(lot) for lot in node.lots + receipts], Counter()
    if all(lot.leaves == math.inf for lot in lots):
        return lost
    lots.sort(key=lambda lot: (lot.leaves, lot.expiry is not None, lot.expiry or 0))
    waiting = [[0, calendar.start, node.backlog]]
    for period in range(horizon):
        needs = [flow for flow in node.requirements if flow.period == period]
        waiting += sorted([period, flow.own_date, flow.quantity] for flow in needs)
        for lot in (lot for lot in lots if period <= lot.leaves):
            for need in waiting if lot.period <= period else ():
                if is_fresh_for(lot, *need[:2], calendar):
                    taken = min(lot.quantity, need[2])
                    lot.quantity, need[2] = lot.quantity - taken, need[2] - taken
            lost[period] += lot.quantity if lot.leaves == period else 0
        waiting = [need for need in waiting if need[2] and period < forgiven_from]
    return lost


def is_fresh_for(lot, period, moment, calendar):
    comes_in_time = lot.period < lot.leaves and lot.leaves > 0
    if lot.expiry is None:
        return comes_in_time and period < lot.leaves
    if not comes_in_time and lot.expiry < calendar.first_day(lot.leaves):
        return False
    return period < lot.leaves or moment <= lot.expiry


def safety_stock(node, period):
    """That of the last row of `safety_stocks` that has begun, or else the item's."""
    begun = [quantity for first, quantity in node.seasons if first <= period]
    return begun[-1] if begun else node["safety_stock"]
