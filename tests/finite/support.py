"""Small finite plans, written as text."""

from tests.support import plan_of, rows

ONE_HOUR_EACH = "item,resource,unit_hours; A,SAW,1; B,SAW,1"


def finite(**keywords):
    return plan_of(**keywords, finite="yes")


def on_the_saw(items, mps, *, resources="resource,capacity; SAW,10", routings=None, **keywords):
    """Unless told otherwise, the saw has 10 hours a period, and a unit of A or of B takes one of them."""
    routings = routings or (ONE_HOUR_EACH if "; B," in items else ONE_HOUR_EACH.removesuffix("; B,SAW,1"))
    return finite(items=items, mps=mps, resources=resources, routings=routings, **keywords)


def delivered(plan, reference):
    """The parts of a demand, as (delivery period, quantity)."""
    return rows(plan.deliveries, "delivery_period quantity", reference=reference)
