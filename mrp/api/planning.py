"""`mrp.plan`."""

from mrp.analysis.plan import Plan, make_plan
from mrp.model.plant import Plant


def plan(plant: Plant) -> Plan:
    """Work out what to make, buy and move. It reads no file and no clock, and leaves the plant as it is."""
    return make_plan(plant)
