"""What late orders wait for, step by step down to the cause."""

import numpy as np
import pandas as pd

from mrp.analysis.numbering import order_ids
from mrp.analysis.plan import Plan
from mrp.analysis.tables.cells import names_at, period_dates, period_numbers, texts
from mrp.analysis.tracing.flows import NONE
from mrp.analysis.tracing.lateness import NEVER_ARRIVES
from mrp.model.arrays import Ints, Texts, place_in_group, take_or
from mrp.model.result import PLANNED


def hold_ups_table(plan: Plan, tokens: Ints) -> pd.DataFrame:
    """A row for each link of each token's chain. Step 0 is the late order itself."""
    lateness, nodes, calendar = plan.lateness, plan.plant.nodes, plan.plant.calendar
    chains = [lateness.chain(token) for token in tokens.tolist()]
    owner = np.repeat(np.arange(len(chains)), [len(chain) for chain in chains])
    link = np.array([token for chain in chains for token in chain], dtype=np.int64)
    due, arrival, node = lateness.due[link], lateness.arrival[link], lateness.node[link]
    columns = {
        "order": texts(token_ids(plan, tokens[owner])),
        "step": place_in_group(owner),
        "waits_for": texts(token_ids(plan, link)),
        "item": names_at(nodes.item, node),
        "site": names_at(nodes.site, node),
        "due_period": period_numbers(calendar, due, due < NEVER_ARRIVES),
        "earliest_period": period_numbers(calendar, arrival, arrival < NEVER_ARRIVES),
        "due_date": period_dates(calendar, due, due < NEVER_ARRIVES),
        "earliest_date": period_dates(calendar, arrival, arrival < NEVER_ARRIVES),
        "reason": texts([reason_for(plan, token) for token in link.tolist()]),
    }
    return pd.DataFrame(columns)


def token_ids(plan: Plan, tokens: Ints) -> Texts:
    """The order that each token is; empty for what passes through a phantom, or never comes."""
    flows, opened = plan.lateness.flows, plan.plant.open_orders
    ids = np.full(len(tokens), "", dtype=object)
    row = take_or(flows.order_of_job, np.minimum(tokens, len(flows.jobs)), len(plan.result.orders))
    is_order = row < len(plan.result.orders)
    ids[is_order] = order_ids(plan.result, plan.numbering, row[is_order])
    is_open = (tokens >= len(flows.jobs)) & (tokens < len(flows.jobs) + len(opened))
    ids[is_open] = opened.order[tokens[is_open] - len(flows.jobs)]
    return ids


def reason_for(plan: Plan, token: int) -> str:
    lateness, plant = plan.lateness, plan.plant
    jobs = len(lateness.flows.jobs)
    if lateness.held_by[token] != NONE:
        return f"waits for {plant.nodes.label(lateness.node[lateness.held_by[token]])}"
    if token >= jobs + len(plant.open_orders):
        return "no order may cover the shortage within the horizon"
    if token >= jobs:
        return "it is an open order, and is promised no sooner"
    if lateness.arrival[token] > lateness.due[token]:
        return f"its lead time of {plant.lead_time_text(lateness.node[token])} reaches back before the start"
    if lateness.flows.jobs.firm[token] != PLANNED:
        return "it is firm, and is due after it is needed"
    if plant.nodes.planning_fence[lateness.node[token]]:
        return "the planning fence allows no earlier order"
    return "it is due after its by-product is needed"
