"""What a plan costs."""

from dataclasses import dataclass

import numpy as np

from mrp.model.arrays import Floats, place_in_group, turns
from mrp.model.plant import Plant, Supply
from mrp.model.result import Orders, Result


@dataclass(frozen=True)
class Costs:
    purchase_value: float
    ordering: float
    holding: float
    freight: float
    overtime: float
    priced_goods: float  # the value of the orders of items with price breaks

    @property
    def total(self) -> float:
        return self.ordering + self.holding + self.freight + self.overtime

    @property
    def objective(self) -> float:
        """What lot sizes can change, and so what the optimizer minimises."""
        return self.total + self.priced_goods


def costs_of(result: Result, stock: Floats, hours: Floats) -> Costs:
    """`stock` is the projected stock, and `hours` the load."""
    plant, orders = result.plant, result.orders
    nodes, resources = plant.nodes, plant.resources
    value = np.bincount(orders.node, np.nan_to_num(order_values(plant, orders)), len(nodes))
    overtime = np.maximum(hours - resources.capacity, 0).sum(axis=1)
    return Costs(
        purchase_value=float(value[nodes.supply == Supply.BUY].sum()),
        ordering=float(nodes.order_cost[orders.node].sum()),
        holding=float(np.maximum(stock, 0).sum(axis=1) @ nodes.holding_cost),
        freight=freight_of(plant, orders),
        overtime=float(overtime @ np.nan_to_num(resources.overtime_cost)),
        priced_goods=float(value[np.unique(plant.prices.node)].sum()),
    )


def list_prices(plant: Plant) -> Floats:
    """The price below any break: the item's unit_cost, or without one, the price of its first break."""
    priced, first = np.unique(plant.prices.node, return_index=True)
    first_break = np.full(len(plant.nodes), np.nan)
    first_break[priced] = plant.prices.unit_cost[first]
    return np.where(np.isnan(plant.nodes.unit_cost), first_break, plant.nodes.unit_cost)


def order_values(plant: Plant, orders: Orders) -> Floats:
    """Quantity x price, at the best break that each order reaches; NaN where there is no price."""
    price, prices = list_prices(plant)[orders.node], plant.prices
    for breaks in turns(place_in_group(prices.node)):
        least, unit_cost = np.full(len(plant.nodes), np.inf), np.zeros(len(plant.nodes))
        least[prices.node[breaks]] = prices.min_quantity[breaks]
        unit_cost[prices.node[breaks]] = prices.unit_cost[breaks]
        price = np.where(orders.quantity >= least[orders.node] * (1 - 1e-9), unit_cost[orders.node], price)
    price *= orders.quantity
    return price


def freight_of(plant: Plant, orders: Orders) -> float:
    """Once for each supplier and period with a planned or firm delivery."""
    if not plant.freight.any():
        return 0.0
    supplier = np.where(plant.nodes.supply == Supply.BUY, plant.nodes.supplier.codes, -1)[orders.node]
    delivers = np.zeros((len(plant.freight), plant.calendar.periods), dtype=bool)
    delivers[supplier[supplier >= 0], orders.due[supplier >= 0]] = True
    return float(delivers.sum(axis=1) @ plant.freight)
