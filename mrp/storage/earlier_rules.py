"""Opening a plan that an earlier release saved, so that it has the orders that it had."""

from dataclasses import replace

import numpy as np

from mrp.analysis.numbering import NO_NUMBER, numbers_in
from mrp.building import build_plant
from mrp.building.category_shares import categories_named
from mrp.building.receipts import has_order_of
from mrp.editing.applying import Insert, apply
from mrp.editing.tables import rows_of
from mrp.model.findings import Findings, InputError
from mrp.model.inputs import Inputs
from mrp.model.plant import DemandKind
from mrp.model.result import Result
from mrp.model.rows import Rows
from mrp.model.wording import listed
from mrp.planning import run
from mrp.storage.manifest import fingerprint_of


def from_format_1(inputs: Inputs) -> Inputs:
    """Return the inputs of a plan in format 1, with what that format left unsaid."""
    inputs = _with_own_orders_described(inputs)
    if not (len(inputs["counting"]) and inputs["mps"].says("kind", "forecast").any()):
        return inputs
    # An advance kept no record of the orders that had used up the past weeks of a month's forecast.
    plant = build_plant(_with_categories_as_items(inputs))
    past = plant.past_demand.take(plant.past_demand.kind == DemandKind.FORECAST)
    used = rows_of(plant, "carried", past.node, past.due, quantity=past.quantity, kind="forecast_used")
    return apply(inputs, [Insert(used)])


def _with_own_orders_described(inputs: Inputs) -> Inputs:
    """Say of the orders that mrp itself opened what format 1 had no columns for.

    Their quantity is the good one, and `carried` lists all the parts that they have yet to draw.
    """
    receipts = inputs["receipts"]
    has_advanced = len(inputs["counting"]) > 0
    ours = (numbers_in(receipts.series("order")) != NO_NUMBER) & has_advanced
    ours |= has_order_of(receipts, inputs["carried"], any_item=True)
    ours &= ~receipts.says("status", "firm")
    if not ours.any():
        return inputs
    cells = {
        name: np.where(ours & ~receipts.given(name), value, receipts.numbers(name, np.nan))
        for name, value in (("issued", np.inf), ("yield", 1))
    }
    return inputs.with_tables(receipts.assign(**cells))


def by_the_earlier_forecast_rules(inputs: Inputs, fingerprint: str, findings: Findings) -> Result | None:
    """Return the plan in which neither categories nor the history count, if that gives the saved orders.

    Earlier releases bought a name in the schedule even if it was a category, and ordered fractions of an item
    whose forecast had any, whatever its history.
    """
    categories, earlier = categories_named(inputs), _with_categories_as_items(inputs)
    if not (categories or len(inputs["history"])):
        return None
    notes = Findings()
    try:
        plant = build_plant(earlier.with_tables(Rows("history")))
    except InputError:
        return None
    result = as_it_was_saved(run(replace(plant, inputs=earlier)), fingerprint, notes)
    if fingerprint_of(result) != fingerprint:
        return None
    if categories:
        message = f"This plan buys {listed(categories)} as an item, so its items have lost that category."
        notes.warn(message, "To have its forecast shared out, replan with the items table.", notable=True)
    else:
        message = "This plan orders fractions of the items whose forecast has any, whatever their history."
        notes.warn(message, "A replan orders whole units, and lists the orders that change.", notable=True)
    findings.warnings += notes.warnings
    return result


def _with_categories_as_items(inputs: Inputs) -> Inputs:
    """Clear the categories that the schedule names, so that each such name is an item."""
    names = [name.casefold() for name in categories_named(inputs)]
    if not names:
        return inputs
    category = inputs["items"].series("category")
    return inputs.with_tables(
        inputs["items"].assign(category=category.mask(category.str.casefold().isin(names)))
    )


def as_it_was_saved(result: Result, fingerprint: str, findings: Findings) -> Result:
    """Return the plan by the earlier holding cost if only that gives the saved orders, and else `result`.

    The first release applied `holding_rate` to `unit_cost` alone, and never to a price from `prices`.
    The inputs stay as they are, so the next replan follows today's rule and lists what that changes.
    """
    plant, inputs = result.plant, result.plant.inputs
    may_differ = len(inputs["prices"]) and inputs["items"].given("holding_rate").any()
    if plant.is_finite or not may_differ or fingerprint_of(result) == fingerprint:
        return result
    try:
        unpriced = build_plant(inputs.with_tables(Rows("prices")), like=plant)
    except InputError:  # a lot rule needs those prices, so the first release cannot have made this plan
        return result
    earlier = run(replace(plant, nodes=replace(plant.nodes, holding_cost=unpriced.nodes.holding_cost)))
    if fingerprint_of(earlier) != fingerprint:
        return result
    findings.warn(
        "This plan's lots were sized without holding_rate for the items that only have a price in prices.",
        "A replan applies the rate to those prices, and lists the orders that change.",
        notable=True,
    )
    return earlier
