"""The orders that are under way when a simulation starts. They come as the first plan finds that they can."""

from dataclasses import dataclass

import numpy as np

from mrp.analysis.lateness import trace_lateness
from mrp.model.arrays import NONE, Ints, take_or
from mrp.model.findings import Findings
from mrp.model.ledger import MovementKind
from mrp.model.plant import Dated
from mrp.model.result import Result
from mrp.planning.scheduling import OpenOrderTimes, serving_periods


@dataclass(frozen=True, eq=False)
class UnderWay(Dated):
    """Good units and by-products to come, by the period in which they arrive if nothing varies."""

    counts_from: Ints  # the first period for whose needs a plan may count on them
    wait: Ints  # the periods from their arrival until they can be used


def supply_under_way(plan: Result) -> UnderWay:
    """Return what open orders deliver, and firm orders whose parts are listed in `reservations`."""
    plant, orders, opened = plan.plant, plan.all_orders, plan.plant.open_orders
    firm = np.flatnonzero(take_or(plant.firm_orders_reserve, orders.firm, False))
    arrival = np.concatenate([orders.due, opened.period])
    if (plan.owed_to != NONE).any():
        lateness = trace_lateness(plan)
        owing = np.union1d(plan.owed_to[plan.owed_to != NONE], firm)
        late = owing[lateness.arrival[owing] > np.maximum(arrival[owing], 0)]
        arrival[late] = np.minimum(lateness.arrival[late], plant.calendar.periods)
    made = plan.movements.of_kind(MovementKind.BYPRODUCT)
    made = made.take((made.ref >= len(orders)) | np.isin(made.ref, firm))
    times, given = OpenOrderTimes.of(plant, plan.releases), orders.take(firm)
    open_wait = times.as_promised - np.maximum(opened.period, 0)
    serves_from = serving_periods(plant, given, plan.releases)
    return UnderWay.join(
        [
            UnderWay(opened.node, arrival[len(orders) :], opened.quantity, times.at_the_soonest, open_wait),
            UnderWay(
                given.node, arrival[firm], given.good(plant.nodes), serves_from, serves_from - given.due
            ),
            UnderWay(made.node, arrival[made.ref], made.quantity, made.period, np.zeros_like(made.period)),
        ]
    )


def warn_of_given_orders(plan: Result, findings: Findings) -> None:
    """Say what the runs take from the first plan, although chance could change it."""
    plant, owing = plan.plant, plan.owed_to
    nodes = np.concatenate([plan.all_orders.node, plant.open_orders.node])[owing[owing != NONE]]
    if len(nodes):
        items = plant.nodes.listed(np.unique(nodes))
        message = (
            f"The orders for {items} that still owe parts are taken as given: they draw those parts as "
            "planned, and come when the plan finds that they can. A part that is late by chance does not "
            "hold them up."
        )
        remedy = "To simulate that too, make such an order firm, without reservations."
        findings.warn(message, remedy, notable=True)
    pairs = plant.substitutes
    nodes = np.intersect1d(plant.open_orders.node, np.union1d(pairs.node, pairs.substitute))
    if len(nodes):
        items = plant.nodes.listed(nodes)
        message = (
            f"Unlike the plan, the runs count on the open orders for {items} before they use a substitute, "
            "and those orders free none of a substitute's stock."
        )
        findings.warn(message, notable=True)
