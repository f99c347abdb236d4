"""Stock that is not yet free, and stock that expires. All nodes here are stacked."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.model.arrays import Columns, Flags, Floats, Ints, running_total, sum_by
from mrp.model.ledger import OPENING
from mrp.model.plant import KEEPS, Plant


@dataclass(frozen=True, eq=False)
class Goods(Columns):
    """Lots of stock. Periods count from the start of the simulation."""

    node: Ints
    quantity: Floats
    expires: Ints  # the period in which what is left of it is thrown away, or KEEPS
    free_from: Ints


class Stores:
    """Keeps the lots behind the shop's stock, as far as they differ in when they can be used."""

    def __init__(self, plant: Plant) -> None:
        self._plant, lots = plant, plant.stock_lots
        opening = Goods(lots.node, lots.quantity, lots.expires, lots.period)
        self.in_inspection = opening.take(lots.period != OPENING)  # at the start
        self.in_receiving = Goods.empty()  # delivered, and within the receiving time
        self.perishable = Goods.empty()  # all the free stock of the perishable nodes
        listed = opening.take(lots.period == OPENING)
        rest = plant.opening_stock - sum_by(listed.node, listed.quantity, len(plant.nodes))
        self.shelve(Goods.join([listed, keeping(np.arange(len(rest)), rest)]))

    def expiry_of(self, node: Ints, due: Ints | int) -> Ints:
        """Return when the goods of these nodes expire that are delivered in the periods `due`."""
        life = self._plant.nodes.shelf_life[node]
        return np.where(life > 0, due + life, KEEPS)

    def shelve(self, goods: Goods) -> None:
        """Take note of goods that become free stock."""
        ages = self._plant.is_perishable[goods.node] & (goods.quantity > 0)
        if ages.any():
            self.perishable = Goods.join([self.perishable, goods.take(ages)])

    def take_free(self, period: int) -> Goods:
        """Remove and return the goods whose inspection or receiving time is over."""
        inspected, self.in_inspection = _split(self.in_inspection, self.in_inspection.free_from <= period)
        received, self.in_receiving = _split(self.in_receiving, self.in_receiving.free_from <= period)
        return Goods.join([inspected, received])

    def draw_down(self, stock: Floats) -> None:
        """Cut the perishable lots down to each node's stock. The first to expire were used first."""
        if len(self.perishable):
            lots = self.perishable.take(np.lexsort((-self.perishable.expires, self.perishable.node)))
            fresher = running_total(lots.node, lots.quantity) - lots.quantity
            left = np.clip(stock[lots.node] - fresher, 0, lots.quantity)
            self.perishable = replace(lots, quantity=left).take(left > 0)

    def take_expired(self, period: int) -> Goods:
        """Remove and return the lots that expire by this period."""
        expired, self.perishable = _split(self.perishable, self.perishable.expires <= period)
        return expired


def keeping(node: Ints, quantity: Floats) -> Goods:
    """Return goods that are free and never expire."""
    return Goods(node, quantity, np.full(len(node), KEEPS), np.full(len(node), OPENING))


def _split(goods: Goods, chosen: Flags) -> tuple[Goods, Goods]:
    return goods.take(chosen), goods.take(~chosen)
