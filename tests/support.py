"""Small plants written as text, and a plan's tables as plain values.

A table is one string, with a semicolon or a line break between rows: `"item,on_hand; A,5; B,0"`.
"""

import re

import pandas as pd
import pytest

import mrp
from mrp.model.schema import TABLES


def table(text):
    header, *rows = [row.strip().split(",") for row in re.split("[;\n]", text) if row.strip()]
    return pd.DataFrame([row + [""] * (len(header) - len(row)) for row in rows], columns=header)


def schedule(**needs):
    """`schedule(A=[10, 0, 5])` wants 10 of A in period 1, and 5 in period 3."""
    rows = [f"{item},{period},{need}" for item in needs for period, need in enumerate(needs[item], 1) if need]
    return "; ".join(["item,period,quantity", *rows])


def plant_of(**keywords):
    texts = {
        name: table(given) for name, given in keywords.items() if name in TABLES and isinstance(given, str)
    }
    return mrp.load(**keywords | texts)


def plan_of(**keywords):
    return mrp.plan(plant_of(**keywords))


def problems_of(**keywords):
    with pytest.raises(mrp.InputError) as refusal:
        plan_of(**keywords)
    return refusal.value.problems


def rows(frame, columns, **where):
    """The named columns of the rows that match, as tuples. A blank is None, and a date is ISO text."""
    for column, value in where.items():
        frame = frame[frame[column] == value]
    return [tuple(map(_plain, row)) for row in frame[columns.split()].itertuples(index=False)]


def _plain(cell):
    if pd.isna(cell):
        return None
    return cell.date().isoformat() if isinstance(cell, pd.Timestamp) else cell


def lots(plan, item="A"):
    """The item's orders, as (due period, quantity)."""
    return rows(plan.orders, "due_period quantity", item=item)


def stock(plan, item="A", site=None):
    return plan.record(item, site).loc["projected on hand"].drop("opening").tolist()


def measures(plan):
    return dict(rows(plan.summary, "measure value"))


def warnings_of(plan):
    return "\n".join(plan.warnings["message"])
