"""Why an item or an order is planned as it is."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrp.analysis.lookup import nodes_named, unknown
from mrp.analysis.numbering import order_ids
from mrp.analysis.plan import Plan
from mrp.analysis.questions.hold_ups import hold_ups_table
from mrp.analysis.tables.demand import pegging_table
from mrp.analysis.tables.orders import orders_table
from mrp.analysis.tables.records import records_table
from mrp.model.arrays import Ints
from mrp.model.plant import Plant, Supply
from mrp.model.schema.items import LOT_RULES
from mrp.model.wording import amount

_FIGURES = (
    *("lot_size", "lot_periods", "min_lot", "max_lot", "multiple", "on_hand", "allocated"),
    *("safety_stock", "safety_time", "planning_fence", "demand_fence"),
)


@dataclass(frozen=True, eq=False)
class Explanation:
    """The answer to `mrp.explain`."""

    title: str  # what the item is, and how it is planned
    record: pd.DataFrame
    orders: pd.DataFrame
    demand: pd.DataFrame  # the pegging of its supply
    hold_ups: pd.DataFrame  # for each late order, the chain of what it waits for


def explain(plan: Plan, name: str, site: str | None = None) -> Explanation:
    plant, result = plan.plant, plan.result
    nodes, order = nodes_named(plant, name, site), None
    if not len(nodes):
        order, nodes = _order_named(plan, name)
    orders = orders_table(result, plan.numbering, np.flatnonzero(np.isin(result.orders.node, nodes)))
    demand = pegging_table(result, plan.numbering, np.isin(np.arange(len(plant.nodes)), nodes))
    hold_ups = hold_ups_table(plan, _late_supply(plan, nodes))
    tables = [orders, demand, hold_ups]
    title = "\n".join(_facts(plant, node) for node in nodes.tolist())
    if order:
        tables = [table[table["order"] == order].reset_index(drop=True) for table in tables]
        title = f"Order {order}, for {title}"
    return Explanation(title, records_table(result, plan.stock, nodes), *tables)


def _late_supply(plan: Plan, nodes: Ints) -> Ints:
    """The nodes' late orders, and other awaited supply: a by-product, or what a fence holds back."""
    lateness = plan.lateness
    own = np.isin(lateness.node, nodes)
    awaited = np.isin(np.arange(len(own)), lateness.held_by)
    for_demand = lateness.waits_for[lateness.is_late & np.isin(plan.plant.demand.node, nodes)]
    return np.union1d(np.flatnonzero(own & (awaited | (lateness.arrival > lateness.due))), for_demand)


def _order_named(plan: Plan, name: str) -> tuple[str, Ints]:
    opened = plan.plant.open_orders
    ids = pd.concat([order_ids(plan.result, plan.numbering), pd.Series(opened.order, dtype="str")])
    found = (ids.str.upper() == str(name).strip().upper()).to_numpy() & (ids != "").to_numpy()
    if not found.any():
        alike = ids[ids.str[:3].str.upper() == str(name)[:3].upper()].head(5000)
        raise unknown(name, "item or order", [*plan.plant.nodes.item.categories, *alike])
    return ids[found].iloc[0], np.unique(np.concatenate([plan.result.orders.node, opened.node])[found])


def _facts(plant: Plant, node: int) -> str:
    """`RIM (Alloy rim): buy from Acme, lead time 2 weeks, lot rule fixed, lot size 50, on hand 12.`"""
    nodes = plant.nodes
    description, supply = nodes.description[node], Supply(nodes.supply[node])
    origin = {Supply.BUY: nodes.supplier[node], Supply.TRANSFER: nodes.source[node]}.get(supply)
    facts = [supply.name.lower() + (f" from {origin}" if isinstance(origin, str) else "")]
    if supply != Supply.PHANTOM:
        facts += [
            f"lead time {plant.lead_time_text(node)}",
            f"lot rule {list(LOT_RULES)[nodes.lot_rule[node]]}",
        ]
    for name in _FIGURES:
        value = getattr(nodes, name)[node]
        if value and (name, value) != ("multiple", 1):  # that only says that units are whole
            facts.append(f"{name.replace('_', ' ')} {amount(value)}")
    if nodes.good_share[node] < 1:
        facts.append(f"yield {amount(100 * nodes.good_share[node])}%")
    name = nodes.label(node) + (f" ({description})" if isinstance(description, str) else "")
    return f"{name}: {', '.join(facts)}."
