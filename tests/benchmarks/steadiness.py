"""How many orders of a finite plan a small change moves: `python -m tests.benchmarks.steadiness 300`."""

import argparse

import numpy as np
import pandas as pd

import mrp
from tests.benchmarks.finite import busy_factory


def small_changes(tables: dict[str, pd.DataFrame], seed: int) -> dict[str, dict[str, pd.DataFrame]]:
    """The new table for each of three changes."""
    dice, mps, items = np.random.default_rng(seed), tables["mps"], tables["items"]
    raised, copied = dice.integers(len(mps), size=2)
    counted = dice.choice(items.index[items["on_hand"] > 0])
    urgent = mps.iloc[[copied]].assign(priority=1, reference="URGENT")
    return {
        "one unit more": {"mps": mps.assign(quantity=mps["quantity"] + (mps.index == raised))},
        "one less in stock": {"items": items.assign(on_hand=items["on_hand"] - (items.index == counted))},
        "an urgent order": {"mps": pd.concat([mps, urgent], ignore_index=True)},
    }


def changed_share(old: mrp.Plan, new: mrp.Plan) -> float:
    """The orders that differ, as a share of the old plan's."""
    return len(mrp.compare(old, new)) / len(old.orders)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("items", type=int)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    for seed in range(1, arguments.seeds + 1):
        tables = busy_factory(arguments.items, 0.95, 0.1, seed)
        ordinary, finite = (mrp.plan(mrp.load(**tables, finite=is_on)) for is_on in (False, True))
        for name, new in small_changes(tables, seed).items():
            shares = [changed_share(plan, mrp.replan(plan, **new)) for plan in (ordinary, finite)]
            print(f"seed {seed}, {name}: ordinary {shares[0]:.2%}, finite {shares[1]:.2%}", flush=True)


if __name__ == "__main__":
    main()
