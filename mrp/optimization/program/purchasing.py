"""Purchasing in the program: freight, price breaks, and the fixed cost of firm orders."""

import numpy as np

from mrp.model.arrays import Floats, Ints, starts_group
from mrp.model.buying import Prices
from mrp.model.plant import Plant
from mrp.model.result import PLANNED
from mrp.optimization.problem.network import Network
from mrp.optimization.problem.subproblems import freight_suppliers
from mrp.optimization.program.builder import Builder
from mrp.optimization.program.lots import LotVariables
from mrp.planning.costs import order_values
from mrp.planning.lot_limits import round_up


def charge_firm_orders(builder: Builder, network: Network) -> None:
    """Add the constant cost of the firm orders to the objective."""
    plant, orders = network.plant, network.rule.orders
    firm = orders.take(orders.firm != PLANNED)
    goods = order_values(plant, firm)[np.isin(firm.node, plant.prices.node)]
    builder.cost += float(plant.nodes.order_cost[firm.node].sum() + goods.sum())


def add_freight(builder: Builder, network: Network, lots: LotVariables) -> None:
    """Charge each supplier's freight once for each period in which any of its items has an order due."""
    plant, periods, payee = network.plant, network.periods, freight_suppliers(network.plant)
    with_freight = np.flatnonzero(payee >= 0)
    if not len(with_freight):
        return
    suppliers, supplier, items = np.unique(payee[with_freight], return_inverse=True, return_counts=True)
    firm = network.rule.orders.take(
        (network.rule.orders.firm != PLANNED) & (payee[network.rule.orders.node] >= 0)
    )
    paid = np.zeros((len(suppliers), periods))
    paid[np.searchsorted(suppliers, payee[firm.node]), firm.due] = 1
    delivers = builder.variables(np.ones(paid.size), paid, integer=True)
    freight = plant.suppliers.freight[suppliers]
    builder.charge(delivers * freight.repeat(periods))
    period = np.arange(periods)
    slack = (
        delivers[supplier[:, None] * periods + period] - lots.setup[with_freight[:, None] * periods + period]
    )
    builder.require(slack, (freight / items)[supplier].repeat(periods))


def add_prices(builder: Builder, network: Network, lots: LotVariables) -> None:
    """Put each order in one band of quantities, and charge that band's price for all of its units."""
    if not len(network.plant.prices):
        return
    periods, sizes, bands = network.periods, network.sizes, price_bands(network.plant)
    least, most = _band_limits(bands, network)
    max_quantity = lots.max_quantity.reshape(network.plant.shape)[bands.node]
    band, due = np.nonzero(
        (max_quantity > 0) & (np.minimum(max_quantity, most[:, None]) >= least[:, None] * (1 - 1e-9))
    )
    node, max_quantity = bands.node[band], max_quantity[band, due]
    largest = np.where(sizes.maximum[node] > 0, sizes.maximum[node], max_quantity)
    orders, quantity = (
        builder.variables(np.ceil(max_quantity / largest), integer=True),
        builder.variables(max_quantity),
    )
    builder.require(quantity - orders * least[band])
    builder.require(orders * np.minimum(most[band], max_quantity) - quantity)
    cells, cell = np.unique(node * periods + due, return_inverse=True)
    for in_bands, in_all in ((orders, lots.orders), (quantity, lots.quantity)):
        difference = in_bands.sum_by(cell, len(cells)) - in_all[cells]
        builder.require(difference)
        builder.require(-difference)
    # The lowest price is charged on the lot itself, so that a bound that ignores bands still counts it.
    lowest = np.full(len(network.plant.nodes), np.inf)
    np.minimum.at(lowest, node, bands.unit_cost[band])
    builder.charge(lots.quantity[cells] * lowest[cells // periods])
    builder.charge(quantity * (bands.unit_cost[band] - lowest[node]))


def price_bands(plant: Plant) -> Prices:
    """Return the price breaks, with a band from 0 at the list price before each item's first."""
    priced: Ints = np.unique(plant.prices.node)
    source = plant.usual_source[priced]
    list_price = plant.prices.list_prices(plant.sources)[source]
    bands = Prices.join([Prices(priced, source, np.zeros(len(priced)), list_price), plant.prices])
    bands = bands.take(np.argsort(bands.node, kind="stable"))
    return bands.take(np.roll(starts_group(bands.node, bands.min_quantity), -1))


def _band_limits(bands: Prices, network: Network) -> tuple[Floats, Floats]:
    """Return the smallest and the largest order in each band."""
    sizes = network.sizes.take(bands.node)
    least = round_up(bands.min_quantity, sizes.multiple, bands.min_quantity * 1e-9)
    next_band = np.where(np.roll(starts_group(bands.node), -1), np.inf, np.roll(least, -1))
    dearer = np.roll(bands.unit_cost, -1) > bands.unit_cost
    most = np.where(sizes.multiple > 0, next_band - sizes.multiple, next_band * (1 - 1e-7 * dearer))
    return np.maximum(least, sizes.minimum), np.minimum(
        most, np.where(sizes.maximum > 0, sizes.maximum, np.inf)
    )
