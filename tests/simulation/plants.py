"""Small plants for the tests, written out."""

import io

import pandas as pd

import mrp


def table(csv):
    return pd.read_csv(io.StringIO(csv.replace(";", "\n")), dtype=str)


def plant_of(**given):
    """Tables as CSV with `;` between the rows; anything else is a setting."""
    return mrp.load(**{name: table(text) if ";" in str(text) else text for name, text in given.items()})


def steady(item, first, last, quantity=100):
    return "item,period,quantity;" + ";".join(
        f"{item},{period},{quantity}" for period in range(first, last + 1)
    )


def figures(frame, column, key="item"):
    return dict(zip(frame[key], frame[column], strict=True))


def measures(simulation, column="value"):
    return figures(simulation.summary, column, "measure")
