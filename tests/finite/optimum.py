"""The least lateness of a plain plant, rank by rank, from a mixed-integer program. It imports no `mrp`."""

import random
from itertools import product

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, milp

HORIZON = 12
PRIORITIES = (1, 2)


def plain_plant(seed, *, setups=False, lot_sizes=False, overtime=False, lead_times=(1,)):
    """Keywords for `mrp.load`: two products with shared parts, on two resources that serve all levels."""
    dice = random.Random(seed)
    made, pick = ("A", "B", "C"), dice.choice
    items = [
        {"item": item, "uom": "ea", "lead_time": pick(lead_times), "on_hand": pick((0, 0, 8))}
        | {"multiple": pick((1, 1, 4)) if lot_sizes else 1}
        for item in made
    ]
    items.append(
        {"item": "P", "uom": "ea", "lead_time": pick((1, 3, 5)), "on_hand": pick((0, 15, 30)), "multiple": 1}
    )
    lines = [
        line for line in (("A", "C"), ("B", "C"), ("A", "P"), ("B", "P"), ("C", "P")) if dice.random() < 0.6
    ]
    bom = [
        {"parent": parent, "component": part, "qty_per": pick((1, 1, 2))}
        for parent, part in lines or [("A", "C")]
    ]
    mps = [
        {"item": pick("AB"), "period": dice.randint(2, 7), "quantity": dice.randint(3, 14)}
        | {"priority": pick(PRIORITIES), "reference": f"SO-{number}"}
        for number in range(4)
    ]
    routings = [
        {"item": item, "resource": pick(("SAW", "DRILL")), "unit_hours": pick((1, 1, 2))}
        | {"setup_hours": pick((0, 2)) if setups else 0}
        for item in made
    ]
    resources = [
        {"resource": name, "capacity": pick((10, 16)), "overtime_hours": pick((0, 4)) if overtime else 0}
        for name in ("SAW", "DRILL")
    ]
    tables = {"items": items, "bom": bom, "mps": mps, "routings": routings, "resources": resources}
    return {name: pd.DataFrame(rows) for name, rows in tables.items()} | {"horizon": HORIZON}


def lateness_of(keywords, plan):
    """The units x periods late of each priority. What is never met counts until the end of the horizon."""
    parts = plan.deliveries
    late = parts["quantity"] * (parts["delivery_period"].fillna(HORIZON + 1) - parts["due_period"])
    priority = parts["reference"].map(keywords["mps"].set_index("reference")["priority"])
    return [int(late[priority == each].sum()) for each in PRIORITIES]


def least_lateness(keywords):
    """The same for the best plan: the first priority is as early as it can be, and then the second."""
    items, bom, mps, routings, resources = (
        keywords[name].to_dict("records") for name in ("items", "bom", "mps", "routings", "resources")
    )
    periods, facts = range(1, HORIZON + 1), {row["item"]: row for row in items}
    keys = [*product(("packs", "set up"), facts, periods), *product(["sent"], range(len(mps)), periods)]
    unit = dict(zip(keys, np.eye(len(keys)), strict=True))
    nothing, limits = np.zeros(len(keys)), []

    def released(item, until):
        return sum(
            (unit["packs", item, period] * facts[item]["multiple"] for period in periods if period <= until),
            nothing,
        )

    def sent(row, until):
        return sum((unit["sent", row, period] for period in periods if period <= until), nothing)

    for (item, own), period in product(facts.items(), periods):
        drawn = sum(
            released(line["parent"], period) * line["qty_per"] for line in bom if line["component"] == item
        )
        drawn += sum(sent(row, period) for row, demand in enumerate(mps) if demand["item"] == item)
        limits.append((drawn - released(item, period - own["lead_time"]), own["on_hand"]))
        limits.append((unit["packs", item, period] - 300 * unit["set up", item, period], 0))
    for resource, period in product(resources, periods):
        hours = nothing.copy()
        for step in (step for step in routings if step["resource"] == resource["resource"]):
            item, span = step["item"], max(facts[step["item"]]["lead_time"], 1)
            for release in range(max(period - span + 1, 1), period + 1):
                hours += unit["packs", item, release] * facts[item]["multiple"] * step["unit_hours"] / span
                hours += unit["set up", item, release] * step["setup_hours"] / span
        limits.append((hours, resource["capacity"] + resource["overtime_hours"]))
    for row, demand in enumerate(mps):
        limits += [(sent(row, demand["period"] - 1), 0), (sent(row, HORIZON), demand["quantity"])]

    least, most = [], [1 if kind == "set up" else np.inf for kind, *_ in keys]
    for priority in PRIORITIES:
        own = [(row, demand) for row, demand in enumerate(mps) if demand["priority"] == priority]
        waiting = [
            (row, demand, period) for row, demand in own for period in periods if period >= demand["period"]
        ]
        gain = sum((sent(row, period) for row, _, period in waiting), nothing)
        matrix, upper = map(np.array, zip(*limits, strict=True))
        best = milp(
            -gain, constraints=LinearConstraint(matrix, ub=upper), integrality=1, bounds=Bounds(0, most)
        )
        limits.append((-gain, best.fun + 0.5))
        least.append(round(sum(demand["quantity"] for _, demand, _ in waiting) + best.fun))
    return least
