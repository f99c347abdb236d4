import pandas as pd
import pytest

import mrp
from mrp.model.schema import TABLES
from tests.support import table


def months(**series):
    """`months(A=[5, 6])` sold 5 of A in November 2026, and 6 in December."""
    lines = [
        f"{item},{month},{quantity}"
        for item, past in series.items()
        for month, quantity in zip(
            pd.period_range(end="2026-12", periods=len(past), freq="M"), past, strict=True
        )
    ]
    return "; ".join(["item,period,quantity", *lines])


def invoices(first, last, every="B", quantity=10):
    """A line for A on each working day, or on the days that `every` names."""
    days = pd.date_range(first, last, freq=every)
    return "; ".join(["item,period,quantity", *(f"A,{day.date()},{quantity}" for day in days)])


def forecast_of(**keywords):
    given = {name: table(value) if name in TABLES else value for name, value in keywords.items()}
    return mrp.forecast(**{"horizon": 3, **given})


def quantities(forecast, item="A"):
    return forecast.forecast.loc[forecast.forecast["item"] == item, "quantity"].tolist()


def refusal(**keywords):
    with pytest.raises(mrp.InputError) as refused:
        forecast_of(**keywords)
    return str(refused.value)
