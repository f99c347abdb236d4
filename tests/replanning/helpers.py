"""A plant of two items, and ways to change and compare plans."""

import random
from collections import Counter

import mrp
from tests.support import TABLES, plan_of, rows, table


def replan(plan, **keywords):
    return mrp.replan(
        plan, **{name: table(given) if name in TABLES else given for name, given in keywords.items()}
    )


def cart(**more):
    """A cart takes a week and two wheels, which take two. Its orders: 10 due in 5, and 30 in 8."""
    tables = {
        "items": "item,lead_time; CART,1; WHEEL,2",
        "bom": "parent,component,qty_per; CART,WHEEL,2",
        "mps": "item,period,quantity,reference; CART,5,10,SO-1; CART,8,30,SO-2",
    }
    return plan_of(**tables | more)


def orders_of(plan, with_ids=False):
    columns = "item site status quantity release_period due_period release_date due_date periods_late"
    return Counter(rows(plan.orders.round({"quantity": 6}), columns + " order" * with_ids))


def edited(plant, seed):
    """New versions of some of a random plant's tables."""
    dice = random.Random(seed)
    mps = plant["mps"].sample(frac=dice.choice([0.7, 1]), random_state=seed)
    new = {"mps": mps.assign(quantity=[value * dice.choice([1, 1, 1, 2]) for value in mps["quantity"]])}
    if dice.random() < 0.5:
        new["mps"] = new["mps"].assign(period=dice.sample(list(mps["period"]), len(mps)))
    for name in ("receipts", "inventory", "bom"):
        if name in plant and dice.random() < 0.3 and "type" not in plant["items"]:
            new[name] = plant[name].iloc[1:]
    return new
