"""A finite plan's lateness and time on generated factories: python -m tests.benchmarks.finite --help"""

import argparse
import time

import numpy as np
import pandas as pd
from scipy import optimize, sparse

import mrp

WEEKS, HORIZON, QUIET_WEEKS = 24, 48, 6
WEIGHTS = {1: 100, 2: 10, 3: 1}  # of a unit that is a week late, by priority
TIERS = (0.1, 0.15, 0.25, 0.5)  # shares of the items; the last tier is bought


def busy_factory(size: int, load: float, short: float, seed: int) -> dict[str, pd.DataFrame]:
    """Four tiers with a season. Machines have a mean `load`, and a share of parts is `short` of stock."""
    dice = np.random.default_rng(seed)
    tier = np.repeat(np.arange(len(TIERS)), [max(round(size * share), 2) for share in TIERS])
    names, is_made = np.array([f"I{number:05}" for number in range(len(tier))]), tier < len(TIERS) - 1
    members = [np.flatnonzero(tier == each) for each in range(len(TIERS))]
    parent = np.repeat(np.flatnonzero(is_made), 3)
    bom = pd.DataFrame(
        {"parent": parent, "component": [dice.choice(members[own + 1]) for own in tier[parent]]}
    )
    bom = bom.drop_duplicates().assign(qty_per=lambda lines: dice.choice([1, 1, 2], len(lines)))

    product, week = np.nonzero(dice.random((len(members[0]), WEEKS)) < 0.6)
    season = 1 + 0.3 * np.sin(2 * np.pi * (week / WEEKS - 0.2))
    quantity = (dice.integers(10, 50, len(week)) * season).round()
    weekly = np.bincount(product, quantity, len(tier)) / WEEKS
    for own in range(len(TIERS) - 1):
        lines = bom[tier[bom["parent"]] == own]
        weekly += np.bincount(lines["component"], weekly[lines["parent"]] * lines["qty_per"], len(tier))

    lead_time = np.where(is_made, 1, dice.integers(1, 10, len(tier)))
    cover = np.where(dice.random(len(tier)) < short, 0.3, 2)
    machine = np.array([f"M{own}-{dice.integers(len(members[own]) // 12 + 1)}" for own in tier])
    routings = pd.DataFrame(
        {"item": names, "resource": machine, "unit_hours": dice.choice([0.1, 0.2, 0.4], len(tier))}
    )
    hours = (routings["unit_hours"] * weekly)[is_made].groupby(machine[is_made]).sum()
    on_hand = (weekly * lead_time * cover * ~is_made).round()
    demand = {"item": names[product], "period": week + QUIET_WEEKS, "quantity": quantity}
    demand |= {
        "priority": dice.choice([1, 2, 2, 3, 3], len(week)),
        "reference": [f"SO-{n}" for n in range(len(week))],
    }
    return {
        "items": pd.DataFrame({"item": names, "uom": "ea", "lead_time": lead_time, "on_hand": on_hand}),
        "bom": bom.assign(parent=names[bom["parent"]], component=names[bom["component"]]),
        "mps": pd.DataFrame(demand),
        "routings": routings[is_made],
        "resources": pd.DataFrame({"resource": hours.index, "capacity": np.ceil(hours.to_numpy() / load)}),
    }


def lateness(tables: dict[str, pd.DataFrame], plan: mrp.Plan) -> float:
    """Units x weeks late, weighted by priority."""
    parts = plan.deliveries
    weight = parts["reference"].map(tables["mps"].set_index("reference")["priority"]).map(WEIGHTS)
    return float(
        (
            weight * parts["quantity"] * (parts["delivery_period"].fillna(HORIZON + 1) - parts["due_period"])
        ).sum()
    )


def least_lateness(tables: dict[str, pd.DataFrame]) -> float:
    """The lateness of a linear program that may split any unit, which no plan can beat.

    Its variables are totals up to each week: of each item's releases, and of each demand class's deliveries.
    """
    items, bom, routings = tables["items"].set_index("item"), tables["bom"], tables["routings"]
    capacity, row = tables["resources"].set_index("resource")["capacity"], items.index.get_indexer
    wanted = tables["mps"].pivot_table("quantity", ["item", "priority"], "period", "sum", fill_value=0)
    wanted = wanted.reindex(columns=range(1, HORIZON + 1), fill_value=0).cumsum(axis=1)
    size, classes, weeks = len(items), len(wanted), sparse.eye_array(HORIZON)
    weekly = weeks - sparse.eye_array(HORIZON, k=-1)
    uses = sparse.coo_array((bom["qty_per"], (row(bom["component"]), row(bom["parent"]))), (size, size))
    sold = row(wanted.index.get_level_values("item"))
    sells = sparse.coo_array((np.ones(classes), (sold, np.arange(classes))), (size, classes))
    machine = capacity.index.get_indexer(routings["resource"])
    takes = sparse.coo_array(
        (routings["unit_hours"], (machine, row(routings["item"]))), (len(capacity), size)
    )
    arrives = sparse.block_diag([sparse.eye_array(HORIZON, k=-lead) for lead in items["lead_time"]])
    rows = [
        [sparse.kron(uses, weeks) - arrives, sparse.kron(sells, weeks)],
        [sparse.kron(takes, weekly), None],
        [sparse.kron(sparse.eye_array(size), -weekly), None],
        [None, sparse.kron(sparse.eye_array(classes), -weekly)],
    ]
    limits = np.repeat(np.concatenate([items["on_hand"], capacity, np.zeros(size + classes)]), HORIZON)
    weight = np.repeat(wanted.index.get_level_values("priority").map(WEIGHTS).to_numpy(), HORIZON)
    cost = np.concatenate([np.zeros(size * HORIZON), -weight])
    most = np.concatenate([np.full(size * HORIZON, np.inf), wanted.to_numpy().ravel()])
    bounds = np.column_stack([np.zeros(len(most)), most])
    best = optimize.linprog(cost, sparse.block_array(rows), limits, bounds=bounds, method="highs-ipm")
    return float(weight @ wanted.to_numpy().ravel() + best.fun)


def timed_plan(tables: dict[str, pd.DataFrame], *, finite: bool) -> tuple[mrp.Plan, float]:
    """The plan, and the CPU seconds from the tables to its orders and deliveries."""
    began = time.process_time()
    plan = mrp.plan(mrp.load(**tables, start=1, horizon=HORIZON, finite=finite))
    _ = plan.orders, plan.deliveries
    return plan, time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=300)
    parser.add_argument("--load", type=float, nargs="+", default=[0.85, 1.1], help="mean load of a machine")
    parser.add_argument("--short", type=float, default=0.1, help="share of the parts with too little stock")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--bound", action="store_true", help="solve for the least lateness; slow above 500 items"
    )
    options = parser.parse_args()
    for load in options.load:
        tables = busy_factory(options.items, load, options.short, options.seed)
        ordinary_seconds = timed_plan(tables, finite=False)[1]
        plan, seconds = timed_plan(tables, finite=True)
        bound = f" (at least {least_lateness(tables):,.0f})" if options.bound else ""
        print(
            f"load {load}: lateness {lateness(tables, plan):,.0f}{bound}, "
            f"{seconds:.1f} s of CPU ({ordinary_seconds:.1f} s for the ordinary plan)"
        )


if __name__ == "__main__":
    main()
