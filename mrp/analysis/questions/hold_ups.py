"""What holds up an order or a demand, link by link."""

import numpy as np
import pandas as pd

from mrp.analysis.days import NEVER_ARRIVES, shipping_days
from mrp.analysis.limits import why_demand_waits
from mrp.analysis.numbering import has_lines, supply_order_ids, supply_order_lines
from mrp.analysis.plan import Plan
from mrp.analysis.reasons import Reasons
from mrp.analysis.tables.columns import day_dates, names_at, period_numbers, texts
from mrp.model.arrays import Flags, Ints, each_row, expand_ranges, place_in_group, starts_group


def hold_ups_table(plan: Plan, orders: Ints, demand: Flags) -> pd.DataFrame:
    """Build the chains of the supply orders, and of the flagged demand that a finite plan puts off."""
    chains, parts = _chains_of_orders(plan, orders), plan.result.shipments
    if parts is None:
        return chains
    plant, calendar = plan.plant, plan.plant.calendar
    parts = parts.take(demand[parts.demand] & (parts.period > plant.demand.period[parts.demand]))
    parts = parts.take(
        np.lexsort((-parts.period, parts.limiting_resource, parts.limiting_node, parts.demand))
    )
    parts = parts.take(starts_group(parts.demand, parts.limiting_node, parts.limiting_resource))
    # Each chain is the demand, and then the node that limits it, unless that is its own.
    own = plant.demand.node[parts.demand]
    row, step = expand_ranges(np.zeros_like(own), 1 + (parts.limiting_node != own))
    parts, is_cause = parts.take(row), (step > 0) | (parts.limiting_node == own)[row]
    node, is_demand = np.where(is_cause, parts.limiting_node, own[row]), step == 0
    reasons = [
        why_demand_waits(plant, *limit) if cause else f"waits for {plant.nodes.label(limit[0])}"
        for cause, *limit in each_row(is_cause, parts.limiting_node, parts.limiting_resource, parts.period)
    ]
    columns = {
        "step": step,
        "waits_for": texts(np.where(is_demand, plant.demand.reference[parts.demand], "")),
        "item": names_at(plant.nodes.item, node),
        "site": names_at(plant.nodes.site, node),
        "due_period": period_numbers(calendar, plan.lateness.own_period[parts.demand], is_demand),
        "earliest_period": period_numbers(
            calendar, parts.period, is_demand & (parts.period < calendar.periods)
        ),
        "due_date": day_dates(
            calendar, np.where(is_demand, plan.lateness.own_day[parts.demand], NEVER_ARRIVES)
        ),
        "earliest_date": day_dates(calendar, np.where(is_demand, shipping_days(plant, parts), NEVER_ARRIVES)),
        "reason": texts(reasons),
    }
    return pd.concat([chains, pd.DataFrame(columns)], ignore_index=True)


def _chains_of_orders(plan: Plan, orders: Ints) -> pd.DataFrame:
    """Build a row for each link of each supply order's chain. Step 0 is the late order itself."""
    lateness, nodes, calendar = plan.lateness, plan.plant.nodes, plan.plant.calendar
    chains = [lateness.chain(order) for order in orders.tolist()]
    owner = np.repeat(np.arange(len(chains)), [len(chain) for chain in chains])
    link = np.array([order for chain in chains for order in chain], dtype=np.int64)
    due, arrival, node = lateness.timetable.own_period[link], lateness.arrival[link], lateness.node[link]
    needed = lateness.expedite_to[link]
    columns = {
        "order": texts(supply_order_ids(plan.result, plan.numbering, orders[owner])),
        "step": place_in_group(owner),
        "waits_for": texts(supply_order_ids(plan.result, plan.numbering, link)),
        **({"line": texts(supply_order_lines(plan.result, link))} if has_lines(plan.plant) else {}),
        "item": names_at(nodes.item, node),
        "site": names_at(nodes.site, node),
        "due_period": period_numbers(calendar, due, due < NEVER_ARRIVES),
        "earliest_period": period_numbers(calendar, arrival, arrival < NEVER_ARRIVES),
        "due_date": day_dates(calendar, lateness.timetable.own_day[link]),
        "earliest_date": day_dates(calendar, lateness.arrival_day[link]),
        "needed_period": period_numbers(calendar, lateness.due[link], needed < NEVER_ARRIVES),
        "needed_date": day_dates(calendar, needed),
        "reason": texts(list(map(Reasons(lateness).of, link.tolist()))),
    }
    return pd.DataFrame(columns)
