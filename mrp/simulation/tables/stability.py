"""The tables of nervousness and amplification."""

import numpy as np
import pandas as pd

from mrp.model.arrays import Floats
from mrp.simulation.tables.outcome import Outcome
from mrp.simulation.tables.service import DIGITS

_NO_SWING = 1e-12  # a variance this small, for its mean, is rounding


def nervousness_table(outcome: Outcome) -> pd.DataFrame:
    """For each item that had orders, the most changed first."""
    changes, orders = outcome.mean("changes"), outcome.mean("orders")
    order = np.argsort(-changes, kind="stable")
    order = order[(changes + orders)[order] > 0]
    figures = {
        "orders": orders,
        "order_changes": changes,
        "changed_share": _share(outcome.mean("moved"), outcome.mean("planned")),
        "order_cv": np.sqrt(_relative_variance(outcome, "released")),
    }
    columns = {name: values[order].round(DIGITS) for name, values in figures.items()}
    return pd.DataFrame({**outcome.names(order), "level": outcome.plant.nodes.level[order], **columns})


def amplification_table(outcome: Outcome) -> pd.DataFrame:
    """For each level: how much its orders differ from run to run, beside how much demand does."""
    of_demand = pd.Series(_relative_variance(outcome, "demand")).mean()
    of_orders = pd.Series(_relative_variance(outcome, "released"))
    levels = of_orders.groupby(outcome.plant.nodes.level).agg(["count", "mean"]).query("count > 0")
    table = pd.DataFrame(
        {
            "level": levels.index,
            "items": levels["count"].to_numpy(),
            "demand_cv": np.sqrt(of_demand),
            "order_cv": np.sqrt(levels["mean"].to_numpy()),
            "amplification": levels["mean"].to_numpy() / (of_demand if of_demand > 0 else np.nan),
        }
    )
    return table.round(DIGITS)


def _relative_variance(outcome: Outcome, total: str) -> Floats:
    """The variance between runs over the squared mean, each added over the periods. NaN without any."""
    squared_mean = (outcome.mean(total) ** 2).sum(axis=1)
    relative = _share(outcome.mean(f"{total}_squared").sum(axis=1), squared_mean) - 1
    return np.where(relative < _NO_SWING, 0, relative)


def _share(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, np.nan)
