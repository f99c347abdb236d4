"""Run a model of the catalog on tables typed as CSV text."""

import datetime
import io
import textwrap

import pandas as pd

from mrp.model.inputs import Inputs, Settings
from mrp.model.rows import Rows
from mrp.policy.catalog import MODELS
from mrp.policy.catalog.running import run_model


def run(name, options=None, *, settings=None, **tables):
    """`run("eoq", {"lot_error": 0.2}, settings={"bucket": "month"}, items="...")["policy"]`"""
    typed = {}
    for table, text in tables.items():
        frame = pd.read_csv(io.StringIO(textwrap.dedent(text).strip()))
        if "period" in frame:
            frame["period_unit"] = "number"
        typed[table] = Rows.of(table, **frame)
    inputs = Inputs(typed, Settings(**(settings or {})), datetime.date(2027, 1, 4))
    model = MODELS[name]
    return run_model(model, inputs, model.options(**(options or {})), _build_plant)


def _build_plant(inputs, findings):
    from mrp.assembly import build_plant

    return build_plant(inputs, findings)
