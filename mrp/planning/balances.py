"""Projected stock: previous stock + receipts + good output of orders due - gross requirements."""

import numpy as np

from mrp.model.arrays import Floats, noise_of, sum_on_grid
from mrp.model.result import Result


def open_receipts(result: Result) -> Floats:
    """Open orders, in the periods in which the plan counts on them."""
    orders = result.plant.open_orders
    return sum_on_grid(orders.node, result.open_assumed, orders.quantity, result.plant.shape)


def stock_noise(result: Result) -> Floats:
    nodes = result.plant.nodes
    return noise_of(result.gross.sum(axis=1) + np.abs(nodes.available) + nodes.safety_stock)


def projected_stock(result: Result) -> Floats:
    """Available stock at the end of each period."""
    nodes, loans, opened = result.plant.nodes, result.loans, result.plant.open_orders
    flow = result.started * nodes.good_share[:, None]
    flow += result.inflow
    flow -= result.gross
    flow[:, 0] += nodes.available
    inside = result.open_assumed < result.plant.calendar.periods
    np.add.at(flow, (opened.node[inside], result.open_assumed[inside]), opened.quantity[inside])
    np.add.at(flow, (loans.node, loans.period), loans.quantity)
    np.add.at(flow, (loans.substitute, loans.period), -loans.quantity * loans.ratio)
    stock = np.cumsum(flow, axis=1, out=flow)
    stock[np.abs(stock) <= stock_noise(result)[:, None]] = 0
    return stock
