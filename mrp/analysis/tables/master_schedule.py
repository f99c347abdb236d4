"""The master schedule: each item's own demand against its supply, and what is available to promise."""

import numpy as np
import pandas as pd

from mrp.analysis.lateness import Lateness
from mrp.analysis.tables.columns import labels, names_at, tidy
from mrp.analysis.tables.records import expected_stock, period_headers
from mrp.model.arrays import Flags, Floats, Ints, sum_on_grid
from mrp.model.ledger import MovementKind
from mrp.model.plant import DemandKind
from mrp.model.result import Result

_PROJECTED, _EXPECTED, _EXPIRING = "projected on hand", "expected on hand", "expiring"


class Flows:
    """What a plan asks of some nodes and gives them, as grids of those nodes x periods.

    Demand stands in its own period, also where a finite plan ships it later. So `stock` is the stock before
    it, plus `supply`, less the three kinds of demand and `expiring`, and a backlog is negative.
    """

    def __init__(self, result: Result, node: Ints) -> None:
        self._result, self._node = result, node
        plant, demand = result.plant, result.plant.demand
        self._position = np.full(len(plant.nodes), -1)
        self._position[node] = np.arange(len(node))
        self.forecast = self._demand(demand.kind == DemandKind.FORECAST)
        self.orders = self._demand(demand.kind == DemandKind.ORDER)
        unshipped = np.zeros_like(self.orders)
        if (shipped := result.shipments) is not None:
            unshipped = self._demand(np.ones(len(demand), dtype=bool))
            unshipped -= self._on_grid(demand.node[shipped.demand], shipped.period, shipped.quantity)
        self.backlog = unshipped.cumsum(axis=1)
        self.stock = self.without_noise(result.stock[node] - self.backlog)

        moved = result.movements.timed(result.as_planned)
        moved = moved.take(moved.period >= 0)
        expired, lent = moved.of_kind(MovementKind.EXPIRED), moved.of_kind(MovementKind.USED_AS_SUBSTITUTE)
        added = moved.without(MovementKind.EXPIRED, MovementKind.USED_AS_SUBSTITUTE)
        orders = result.all_orders
        self.expiring = self._on_grid(expired.node, expired.period, -expired.quantity)
        self.supply = self._on_grid(added.node, added.period, added.quantity)
        self.supply += self._on_grid(orders.node, orders.due, orders.good(plant.nodes))
        other = result.gross[node] + unshipped - self.forecast - self.orders
        self.other = self.without_noise(other - self._on_grid(lent.node, lent.period, lent.quantity))

    def without_noise(self, grid: Floats) -> Floats:
        """Return the grid with 0 for what is only a rounding error."""
        return np.where(np.abs(grid) <= self._result.tolerance[self._node, None], 0.0, grid)

    def _demand(self, rows: Flags) -> Floats:
        demand = self._result.plant.demand
        quantity = np.maximum(self._result.demand[rows], 0)  # a return is supply
        return self._on_grid(demand.node[rows], demand.period[rows], quantity)

    def _on_grid(self, node: Ints, period: Ints, quantity: Floats) -> Floats:
        row, shape = self._position[node], (len(self._node), self._result.plant.calendar.periods)
        return sum_on_grid(row[row >= 0], period[row >= 0], quantity[row >= 0], shape)


def master_schedule_table(lateness: Lateness) -> pd.DataFrame:
    """Build `Plan.master_schedule`: six rows for each node with demand of its own, and two that may apply."""
    plant = lateness.result.plant
    node = np.unique(plant.demand.node[plant.demand.kind != DemandKind.CARRIED])
    flows = Flows(lateness.result, node)
    expected = _expected(lateness, node, flows)
    grids = {
        "forecast": flows.forecast,
        "customer orders": flows.orders,
        "other demand": flows.other,
        "supply": flows.supply,
        _EXPIRING: flows.expiring,
        _PROJECTED: flows.stock,
        _EXPECTED: expected,
        "available to promise": _available(lateness.result, node, flows, expected),
    }
    applies = {_EXPIRING: flows.expiring.any(axis=1), _EXPECTED: (expected != flows.stock).any(axis=1)}
    owner, row = np.nonzero(np.column_stack([applies.get(name, np.ones(len(node), bool)) for name in grids]))
    is_stock = np.isin(list(grids), [_PROJECTED, _EXPECTED])[row]
    leading = {
        "item": names_at(plant.nodes.item, node[owner]),
        "site": names_at(plant.nodes.site, node[owner]),
        "row": labels(row, list(grids)).remove_unused_categories(),
        "opening": np.where(is_stock, plant.opening_stock[node[owner]], np.nan),
    }
    values = tidy(np.stack(list(grids.values()))[row, owner]) + 0.0  # adding 0 turns -0.0 into 0.0
    periods = pd.DataFrame(values, columns=period_headers(plant.calendar), copy=False)
    return pd.concat([pd.DataFrame(leading), periods], axis=1)


def available_to_promise(lateness: Lateness, node: Ints) -> Floats:
    """Return what a new order could get in each period with no change to the plan: nodes x periods."""
    flows = Flows(lateness.result, node)
    return tidy(_available(lateness.result, node, flows, _expected(lateness, node, flows)))


def _expected(lateness: Lateness, node: Ints, flows: Flows) -> Floats:
    """Return the stock with each late order in the period in which it can arrive."""
    if not lateness.is_delayed.any():
        return flows.stock
    return flows.without_noise(expected_stock(lateness)[node] - flows.backlog)


def _available(result: Result, node: Ints, flows: Flows, stock: Floats) -> Floats:
    """Return the least that the stock would be from each period on, if no forecast came true."""
    unsold = flows.forecast.cumsum(axis=1)
    least = np.minimum.accumulate((stock + unsold)[:, ::-1], axis=1)[:, ::-1]
    # What was meant for an earlier period's forecast may have expired.
    least -= (unsold - flows.forecast) * result.plant.is_perishable[node, None]
    available = np.maximum(flows.without_noise(least), 0)
    in_units = np.floor(available + result.tolerance[node, None])
    return np.where(result.plant.nodes.whole[node, None], in_units, available)
