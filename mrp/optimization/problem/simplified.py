"""What the program cannot hold, and the simpler plant that is searched in place of one that has it."""

from dataclasses import replace

import numpy as np

from mrp.model.arrays import NONE, Flags, Ints
from mrp.model.plant import KEEPS, Plant


def keeps_its_rule(plant: Plant) -> Flags:
    """Flag the nodes whose lots are never chosen: those with a reorder point, a shelf life or a choice."""
    nodes = plant.nodes
    ages = plant.is_perishable & (nodes.shelf_life > 0)
    return np.asarray(~np.isnan(nodes.reorder_point) | ages | plant.has_a_choice)


def left_out(plant: Plant) -> dict[str, Flags]:
    """Flag the nodes that have each feature which the search leaves out, under that feature's name."""
    sources, firm, prices = plant.sources, plant.firm_orders, plant.prices

    def flagged(node: Ints) -> Flags:
        return np.isin(np.arange(len(plant.nodes)), node)

    from_others = firm.node[(firm.source != NONE) & (firm.source != plant.usual_source[firm.node])]
    priced_by_others = prices.node[prices.source != plant.usual_source[prices.node]]
    return {
        "receiving times": flagged(sources.node[sources.receiving_time > 0]),
        "delivery days and holidays": flagged(sources.node[sources.days_off > 0]),
        "expiry dates": plant.is_perishable,
        "successors": plant.nodes.successor != NONE,
        "fixed quantities": flagged(plant.lines.parent[plant.lines.fixed > 0]),
        "other suppliers' terms": flagged(np.concatenate([from_others, priced_by_others])),
    }


def is_simplified(plant: Plant) -> Flags:
    """Flag the nodes that differ in the simpler plant."""
    return np.asarray(np.any([keeps_its_rule(plant), *left_out(plant).values()], axis=0))


def simplified(plant: Plant) -> Plant:
    """Return the plant without all that. Each node has just its usual source, and is planned by MRP."""
    nodes, opened, firm, lots = plant.nodes, plant.open_orders, plant.firm_orders, plant.stock_lots
    zero = np.zeros(len(nodes), dtype=np.int64)
    prices = plant.prices.take(plant.prices.source == plant.usual_source[plant.prices.node])
    return replace(
        plant,
        nodes=replace(
            nodes, reorder_point=np.full(len(nodes), np.nan), shelf_life=zero, successor=zero + NONE
        ),
        sources=replace(plant.usual_sources, receiving_time=zero, days_off=zero),
        days_off=plant.days_off[:1],
        lines=replace(plant.lines, fixed=np.zeros(len(plant.lines))),
        stock_lots=replace(lots, expires=np.full(len(lots), KEEPS)),
        open_orders=replace(opened, source=opened.node),
        firm_orders=replace(firm, source=firm.node),
        placed_orders=plant.placed_orders.take(slice(0)),
        prices=replace(prices, source=prices.node),
    )
