"""The quantities in which an item can be ordered."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.model.arrays import Columns, Flags, Floats, Ints, expand_ranges, matching_rows, sum_by
from mrp.model.plant import Plant
from mrp.model.result import Lots
from mrp.model.schema.items import LOT_RULES
from mrp.planning.costs import order_values
from mrp.planning.lot_limits import lots_in, round_up

_TOLERANCE = np.array(1e-9)


@dataclass(frozen=True, eq=False)
class OrderSizes(Columns):
    """The constraints on each node's order quantities. A 0 means that there is none."""

    minimum: Floats  # of one order, rounded up to the multiple
    maximum: Floats
    multiple: Floats
    pack: Floats  # what is due in a period is a multiple of this
    irregular_lot: Floats  # a fixed lot size whose multiples the other limits change

    @classmethod
    def of(cls, plant: Plant) -> "OrderSizes":
        """Combine each node's lot limits with its fixed lot size, if it has one."""
        nodes = plant.nodes
        size = np.where(nodes.lot_rule == list(LOT_RULES).index("fixed"), nodes.lot_size, 0)
        least = round_up(nodes.min_lot, nodes.multiple, _TOLERANCE).clip(0)
        never_raised = _divides(size, nodes.max_lot) & ((least <= size) | _divides(size, least))
        regular = (size > 0) & _divides(nodes.multiple, size) & (never_raised | (least <= nodes.multiple))
        pack = np.where(regular, size, nodes.multiple)
        return cls(least, nodes.max_lot, nodes.multiple, pack, np.where(regular, 0, size))

    @property
    def is_unconstrained(self) -> Flags:
        """Which nodes can order any quantity, apart from rounding to whole packs."""
        return np.asarray((self.minimum <= self.pack) & (self.maximum == 0) & (self.irregular_lot == 0))

    def at_least(self, quantity: Floats, tolerance: Floats) -> Floats:
        """Return the smallest total that can be ordered for one period and covers the quantity."""
        total = round_up(quantity, self.pack, tolerance)
        if self.maximum.any():
            total = np.maximum(total, self.minimum * lots_in(total, self.maximum, tolerance))
        total = np.maximum(total, self.minimum)
        if not self.irregular_lot.any():
            return total
        size = np.where(self.irregular_lot > 0, self.irregular_lot, 1)
        lots = np.maximum(np.ceil((quantity - tolerance) / size), 1)
        for count in (lots, np.maximum(lots - 1, 1), 1):
            shaped = self._as_the_rule_shapes(count * size)
            total = np.where((self.irregular_lot > 0) & (shaped >= quantity - tolerance), shaped, total)
        return total

    def _as_the_rule_shapes(self, quantity: Floats) -> Floats:
        """Apply the maximum, the minimum and the multiple to a quantity, as the engine's lot sizing does."""
        full = (lots_in(quantity, self.maximum) - 1) * self.maximum
        return full + round_up(np.maximum(quantity - full, self.minimum), self.multiple, _TOLERANCE)


def _divides(step: Floats, quantity: Floats) -> Flags:
    times = quantity / np.where(step > 0, step, np.inf)
    return np.asarray(np.abs(times - np.round(times)) < 1e-9)


def split_into_orders(plant: Plant, sizes: OrderSizes, node: Ints, due: Ints, total: Floats) -> Lots:
    """Split each period's total into as few orders as the maximum allows, at the lowest purchase price."""
    totals = Lots.planned(node, due, total, plant.usual_source[node])
    if not sizes.maximum.any():
        return totals
    # The orders of a period may all be held to the minimum, or to one of the price breaks.
    priced, price_break = matching_rows(node, plant.prices.node)
    at_break = round_up(plant.prices.min_quantity[price_break], sizes.multiple[node[priced]], _TOLERANCE)
    row = np.concatenate([np.arange(len(node)), priced])
    least = np.maximum(np.concatenate([np.zeros(len(node)), at_break]), sizes.minimum[node[row]])
    way, orders = _shared_out(totals.take(row), least, sizes)
    value = sum_by(way, np.nan_to_num(order_values(plant, orders)), len(row))
    ranked = np.lexsort((value.round(6), row))
    cheapest = ranked[np.searchsorted(row[ranked], np.arange(len(node)))]
    return orders.take(matching_rows(cheapest, way)[1])


def _shared_out(totals: Lots, least: Floats, sizes: OrderSizes) -> tuple[Ints, Lots]:
    """Split totals into orders. Return the position of each order's total, and the orders.

    Full lots come first, but each leaves `least` for every later one if the total is large enough for that.
    """
    largest = np.where(sizes.maximum[totals.node] > 0, sizes.maximum[totals.node], totals.quantity)
    count = lots_in(totals.quantity, largest).astype(np.int64)
    least = np.where(least * count <= totals.quantity + _TOLERANCE, least, sizes.minimum[totals.node])
    row, place = expand_ranges(np.zeros_like(count), count)
    room = (largest - least)[row]
    extra = np.clip((totals.quantity - count * least)[row] - place * room, 0, room)
    return row, replace(totals.take(row), quantity=least[row] + extra)
