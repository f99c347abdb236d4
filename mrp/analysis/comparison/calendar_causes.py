"""Causes that lie in the calendar or the settings, and not in a table's rows."""

from dataclasses import fields

from mrp.model.inputs import Settings
from mrp.model.plant import Plant
from mrp.model.schema.items import LOT_RULES
from mrp.model.timeunits import moment_text


def calendar_difference(old: Plant, new: Plant) -> str:
    """What differs for all items alike, if anything does."""
    before, after = old.calendar, new.calendar
    if before.bucket != after.bucket:
        return f"bucket: {before.bucket} to {after.bucket}"
    if before.moment(0) != after.moment(0):
        return f"start: {moment_text(*before.moment(0))} to {moment_text(*after.moment(0))}"
    if before.holidays != after.holidays:
        return "holidays: the days off have changed"
    if before.weekmask != after.weekmask:
        return f"working days: {before.weekmask.count('1')} to {after.weekmask.count('1')} a week"
    for name in (setting.name for setting in fields(Settings)):
        values = getattr(old.inputs.settings, name), getattr(new.inputs.settings, name)
        if values[0] != values[1] and name not in ("start", "named_bucket", "first_period", "working_days"):
            words = ("not set" if value is None else str(value) for value in values)
            return f"{name.replace('_', ' ')}: {' to '.join(words)}"
    return ""


def what_moves_with_the_start(plant: Plant, node: int) -> str:
    """Why the node's orders can change although the periods before went as planned."""
    nodes = plant.nodes
    rule = list(LOT_RULES)[nodes.lot_rule[node]]
    moving = {
        "fence": nodes.planning_fence[node] or nodes.demand_fence[node],
        "EOQ": rule == "eoq" or (rule == "periods" and not nodes.lot_periods[node]),
        "substitutes' spare stock": node in plant.substitutes.node,
        "horizon": plant.inputs.settings.horizon,
    }
    what = next((name for name, applies in moving.items() if applies), "lots")
    return f"advance: the start moves the {what} of {nodes.label(node)}"
