"""A generated factory of any size: eight levels, shared parts, and a year of demand."""

import numpy as np
import pandas as pd

from tests.plants import LOT_RULES

LEVEL_WEIGHTS = (1, 2, 3, 3, 3, 3, 3, 2)
FIRST_WEEK, WEEKS = 20, 52  # demand begins after the longest chain of lead times, so nothing is late


def factory(size, seed=1):
    """Keywords for `mrp.load`. Every item is planned lot for lot."""
    dice = np.random.default_rng(seed)
    names = np.array([f"P{number:06d}" for number in range(size)])
    firsts = np.round(np.cumsum([0, *LEVEL_WEIGHTS]) * size / sum(LEVEL_WEIGHTS)).astype(int)
    stock = dice.integers(0, 300, size) * dice.integers(0, 2, size)
    items = pd.DataFrame({"item": names, "lead_time": dice.integers(1, 3, size), "on_hand": stock})
    mps = pd.DataFrame(
        {
            "item": np.repeat(names[: firsts[1]], WEEKS),
            "period": np.tile(FIRST_WEEK + np.arange(WEEKS), firsts[1]),
            "quantity": dice.integers(1, 41, firsts[1] * WEEKS),
        }
    )
    return {"items": items, "bom": _bom(names, firsts, dice), "mps": mps}


def _bom(names, firsts, dice):
    """Each part has one parent on the level above it, and two on any higher level."""
    levels = []
    for above, first, stop in zip(firsts, firsts[1:], firsts[2:], strict=False):
        for lowest in (above, 0, 0):
            parents = dice.integers(lowest, first, stop - first)
            levels.append(pd.DataFrame({"parent": names[parents], "component": names[first:stop]}))
    lines = pd.concat(levels).drop_duplicates(ignore_index=True)
    return lines.assign(qty_per=dice.choice([1, 1, 1, 2, 4], len(lines)))


def with_every_rule(tables, seed=1):
    """An even mix of the eight lot rules, with safety stocks, and an open order for every third item."""
    dice, items = np.random.default_rng(seed), tables["items"]
    rule = np.resize(LOT_RULES, len(items))
    items = items.assign(
        lot_rule=rule,
        lot_size=np.where(rule == "fixed", 250, np.nan),
        lot_periods=np.where(rule == "periods", 3, np.nan),
        order_cost=dice.integers(50, 2000, len(items)),
        holding_cost=dice.choice([0.01, 0.05, 0.2], len(items)),
        safety_stock=dice.integers(0, 50, len(items)),
    )
    opened = items["item"][::3]
    receipts = pd.DataFrame({"item": opened, "period": dice.integers(1, 20, len(opened)), "quantity": 200})
    return tables | {"items": items, "receipts": receipts}


def in_days(tables):
    """A year of days, with demand on each working day after the first month."""
    days = pd.bdate_range("2031-02-03", "2032-01-02")
    tops = tables["mps"]["item"].unique()
    mps = pd.DataFrame({"item": np.repeat(tops, len(days)), "date": np.tile(days, len(tops))})
    mps["quantity"] = np.resize(tables["mps"]["quantity"] // 5 + 1, len(mps))
    settings = {"start": "2031-01-03", "bucket": "day", "lead_time_unit": "working days"}
    return tables | {"mps": mps} | settings
