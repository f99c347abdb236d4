"""A generated factory of any size: eight levels, shared parts, and a year of demand."""

import numpy as np
import pandas as pd

from tests.plants import LOT_RULES

LEVEL_WEIGHTS = (1, 2, 3, 3, 3, 3, 3, 2)
FIRST_WEEK, WEEKS = 20, 52  # demand begins after the longest chain of lead times, so nothing is late
FEATURES = (
    *("suppliers", "purchase units", "delivery days", "receiving time", "reorder point"),
    *("shelf life", "expiry", "successor", "seasons", "fixed quantity"),
)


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


def in_weeks(tables):
    """The same weeks with dates, which suppliers' calendars need."""
    return tables | {"start": "2031-01-06", "bucket": "week", "lead_time_unit": "weeks"}


def with_buying_and_stock(tables):
    """Every third item uses one of the rules of buying and stock, in equal numbers as far as each applies.

    An item with parts that gets suppliers is subcontracted. The last item replaces those that are replaced.
    """
    items, bom = tables["items"].copy(), tables["bom"]
    uses = np.where(items.index % 3 == 0, np.resize(np.repeat(FEATURES, 3), len(items)), "")
    names = {feature: items["item"][uses == feature].to_numpy() for feature in FEATURES}
    bought = np.isin(uses, ["suppliers", "purchase units", "delivery days"])
    items.loc[bought & items["item"].isin(bom["parent"]), "type"] = "subcontract"
    items.loc[uses == "delivery days", "supplier"] = "WEEKLY"
    items.loc[uses == "purchase units", ["purchase_uom", "purchase_factor"]] = "box", 24
    items.loc[uses == "receiving time", "receiving_time"] = "2 working days"
    items.loc[uses == "reorder point", ["method", "reorder_point", "max_stock"]] = "reorder_point", 200, 900
    items.loc[uses == "shelf life", ["shelf_life", "min_lot"]] = 6, 100
    is_replaced = (
        (uses == "successor") & items["item"].isin(bom["component"]) & (items.index < len(items) - 1)
    )
    items.loc[is_replaced, "replaced_by"] = items["item"].iloc[-1]

    def twice(feature, **columns):
        two_each = {name: np.tile(pair, len(names[feature])) for name, pair in columns.items()}
        return pd.DataFrame({"item": np.repeat(names[feature], 2), **two_each})

    is_first_line = bom["parent"].isin(names["fixed quantity"]) & ~bom["parent"].duplicated()
    items["on_hand"] *= uses != "expiry"
    return tables | {
        "items": items,
        "bom": bom.assign(fixed_qty=2 * is_first_line),
        "item_suppliers": twice("suppliers", supplier=["NEAR", "FAR"], share=[0.3, 0.7], lead_time=[1, 2]),
        "suppliers": pd.DataFrame({"supplier": ["WEEKLY"], "delivery_days": ["Tue, Thu"]}),
        "holidays": pd.DataFrame({"date": ["2031-08-04"], "until": ["2031-08-15"], "supplier": ["FAR"]}),
        "inventory": twice("expiry", on_hand=[200, 300], expiry=["2031-04-16", "2031-09-10"]),
        "safety_stocks": twice("seasons", period=[30, 45], quantity=[200, 20]),
    }


def in_days(tables):
    """A year of days, with demand on each working day after the first month."""
    days = pd.bdate_range("2031-02-03", "2032-01-02")
    tops = tables["mps"]["item"].unique()
    mps = pd.DataFrame({"item": np.repeat(tops, len(days)), "date": np.tile(days, len(tops))})
    mps["quantity"] = np.resize(tables["mps"]["quantity"] // 5 + 1, len(mps))
    settings = {"start": "2031-01-03", "bucket": "day", "lead_time_unit": "working days"}
    return tables | {"mps": mps} | settings
