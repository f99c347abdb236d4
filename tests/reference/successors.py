"""An item that is replaced: its parents use up what it can spare, and then take its successor."""

from dataclasses import replace

from tests.reference.stock import safety_stock


def is_only_used_up(node, nodes):
    """Whether it is replaced, and neither customers nor another site want it."""
    ships = any(other.type == "transfer" and other.parts == [node] for other in nodes.values())
    return node.successor and not (ships or node.has_demand)


def pass_on(netting):
    """Move to the successor what is left of the parents' needs, the latest of a period first."""
    node = netting.node
    of_parents = [flow for flow in node.requirements if flow.is_for_a_parent]
    node.requirements = [flow for flow in node.requirements if not flow.is_for_a_parent]
    free, bought = [], 0
    for period in netting.periods:
        in_reach = [order for order in node.open_orders if order.soonest <= period]
        own = sum(flow.quantity for flow in node.requirements if flow.period <= period)
        stock = netting.supply(period, in_reach, period) - own - safety_stock(node, period)
        bought = max(bought, -stock)
        free.append(stock + bought)
    used = 0
    for flow in sorted(of_parents, key=lambda flow: (flow.period, flow.own_date)):
        kept = min(flow.quantity, min(free[flow.period :]) - used)
        used += kept
        for taker, quantity in ((node, kept), (node.successor, flow.quantity - kept)):
            taker.requirements += [replace(flow, quantity=quantity)] if quantity else []
