"""The inventory position from which a simulation plans again in each period."""

from dataclasses import replace

import numpy as np

from mrp.model.arrays import NONE, sum_by
from mrp.model.ledger import OPENING, MovementKind, Movements
from mrp.model.plant import KEEPS, StockLots
from mrp.simulation.shop_floor import ShopFloor
from mrp.simulation.stores import Goods, keeping
from mrp.simulation.under_way import UnderWay


def inventory_position(shop: ShopFloor, period: int) -> tuple[Movements, StockLots]:
    """Return the stock and all that is on order, as rows of the stock ledger, with the lots that expire.

    Since it counts as stock, a late delivery is waited for and not ordered a second time.
    """
    stores, substituted = shop.stores, shop.substitutions
    every = np.arange(len(shop.stock))
    stores.draw_down(shop.stock)
    ageing = stores.perishable.take(stores.perishable.expires != KEEPS)
    keeps = shop.stock - sum_by(ageing.node, ageing.quantity, len(every))
    # As in the first plan, only a substitute's opening stock serves others, so the rest is a receipt.
    is_substitute = np.isin(every, shop.plant.substitutes.substitute)
    counts_from = np.where(is_substitute, 0, OPENING)
    received = shop.received * (is_substitute & ~shop.plant.is_perishable)

    def at_once(goods: Goods) -> Goods:
        return replace(goods, free_from=counts_from[goods.node])

    ordered, inspected = _on_order(shop, period), stores.in_inspection
    at_hand = Goods.join(
        [
            keeping(every, keeps - received),
            at_once(keeping(every[is_substitute], received[is_substitute])),
            replace(ageing, free_from=np.full(len(ageing), OPENING)),
            at_once(stores.in_receiving),
            at_once(ordered.take(ordered.free_from <= period)),
            at_once(keeping(substituted.node, substituted.quantity)),
            keeping(substituted.substitute, -substituted.used),
        ]
    )
    later = Goods.join([ordered.take(ordered.free_from > period), inspected])
    goods = Goods.join([at_hand, replace(later, free_from=later.free_from - period)])
    # Like stock in inspection, an order that comes later is part of the position from a lead time before.
    kind = np.where(np.arange(len(goods)) < len(at_hand), MovementKind.STOCK, MovementKind.INSPECTED)
    expires = goods.expires != KEEPS
    lot = np.where(expires, np.cumsum(expires) - 1, NONE)
    return Movements(goods.node, goods.free_from, goods.quantity, kind, lot), _lots(
        goods.take(expires), period
    )


def _on_order(shop: ShopFloor, period: int) -> Goods:
    """Return the jobs and the open orders, each free from the period from which the plan may count on it.

    That is as soon as can be. But where a new order could come first, an item with several suppliers, a
    reorder point or a shelf life goes by the dates.
    """
    plant, jobs, opened, sources = shop.plant, shop.jobs, shop.open_orders, shop.plant.sources
    good = jobs.quantity * plant.nodes.yield_rate[jobs.node]
    orders = UnderWay.join([UnderWay(jobs.node, jobs.due, good, np.zeros_like(jobs.due), jobs.wait), opened])
    node, expires = orders.node, shop.stores.expiry_of(orders.node, np.maximum(orders.period, period))
    is_job = np.arange(len(orders)) < len(jobs)
    has_several = (np.bincount(sources.node) > 1)[node]
    goes_by_date = np.where(
        is_job, has_several, ~np.isnan(plant.nodes.reorder_point[node]) | (expires != KEEPS)
    )
    quickest = np.minimum.reduceat(sources.lead_periods, plant.usual_source)
    goes_by_date &= orders.period > period + quickest[node]
    return Goods(
        node,
        orders.quantity,
        expires,
        np.where(goes_by_date, orders.period + orders.wait, orders.counts_from),
    )


def _lots(goods: Goods, period: int) -> StockLots:
    no_day = np.full(len(goods), np.nan)
    return StockLots(
        node=goods.node,
        period=goods.free_from,
        quantity=goods.quantity,
        lot=np.full(len(goods), "", dtype=object),
        day=no_day,
        expires=np.maximum(goods.expires - period, 0),
        expiry_day=no_day,
        row=np.full(len(goods), NONE),
    )
