"""The quantities that a node can have due in one period, when its lots are split or joined."""

from dataclasses import dataclass

import numpy as np

from mrp.building.lots import common_multiple
from mrp.model.arrays import Columns, Floats, Ints, place_in_group, turns
from mrp.model.buying import Standing
from mrp.model.plant import Plant
from mrp.planning.lot_limits import Limits, lots_in, round_up
from mrp.planning.lot_rules import FIXED

_NOISE = 1e-9  # of floating point, in hours or lots


@dataclass(frozen=True, eq=False)
class LotSizes(Columns):
    """The limits on each node's orders, with a fixed lot size among them. A 0 is no limit.

    A period's quantity is one order, or several of the largest size and a remainder.
    """

    least: Floats  # a whole number of steps
    largest: Floats  # likewise
    step: Floats
    tolerance: Floats

    @classmethod
    def of(cls, plant: Plant, tolerance: Floats) -> "LotSizes":
        """Gather the limits. A node with several sources obeys those of all."""
        nodes, sources = plant.nodes, plant.sources
        least, step = nodes.min_lot.copy(), nodes.multiple.copy()
        others = np.flatnonzero(plant.has_a_choice[sources.node] & (sources.standing != Standing.UNLISTED))
        for turn in turns(place_in_group(sources.node[others])):
            own = sources.take(others[turn])
            least[own.node] = np.maximum(least[own.node], own.min_lot)
            step[own.node] = common_multiple(step[own.node], own.multiple)
        is_fixed = (nodes.lot_rule == FIXED) | (~np.isnan(nodes.reorder_point) & (nodes.max_stock == 0))
        size = nodes.lot_size * is_fixed
        is_a_lot = np.isclose(Limits(least, nodes.max_lot, step, tolerance).applied_to(size), size)
        packs = nodes.max_lot / np.where(size > 0, size, 1)
        # Otherwise the other limits change the lot size, and only its first lot holds, as a minimum.
        is_the_step = (size > 0) & is_a_lot & np.isclose(packs, np.round(packs))
        least = np.maximum(least, np.where(nodes.max_lot > 0, np.minimum(size, nodes.max_lot), size))
        step = np.where(is_the_step, size, step)
        least = np.maximum(round_up(least, step, tolerance), step)
        largest = np.where(
            nodes.max_lot > 0, np.maximum(_round_down(nodes.max_lot, step, tolerance), least), 0
        )
        return cls(least, largest, step, tolerance)

    def orders_in(self, node: Ints, quantity: Floats) -> Floats:
        """Count the orders that each quantity takes."""
        if not self.largest.any():
            return np.asarray(quantity > 0, dtype=float)
        return lots_in(quantity, self.largest[node])

    def rounded_down(self, node: Ints, quantity: Floats) -> Floats:
        """Return the largest allowed quantity that is at most the given one, or 0."""
        tolerance = self.tolerance[node]
        quantity = _round_down(quantity, self.step[node], tolerance)
        full = np.maximum(self.orders_in(node, quantity) - 1, 0) * self.largest[node]
        return np.where(
            quantity - full >= np.maximum(self.least[node] - tolerance, tolerance), quantity, full
        )

    def rounded_up(self, node: Ints, quantity: Floats) -> Floats:
        """Return the smallest allowed quantity that is at least the given one. That is 0 for none."""
        return Limits(self.least[node], self.largest[node], self.step[node], self.tolerance[node]).applied_to(
            quantity
        )

    def most_in(self, node: Ints, hours: Floats, setup_hours: Floats, unit_hours: Floats) -> Floats:
        """Return the quantity that fits into the hours, with a setup for each order. It is not rounded."""
        in_full_lots: Floats | float = 0
        if self.largest.any():
            largest = self.largest[node]
            of_a_full_lot = np.where(largest > 0, setup_hours + largest * unit_hours, 1)
            full = np.floor(np.maximum(hours, 0) / of_a_full_lot + _NOISE) * (largest > 0)
            in_full_lots, hours = full * largest, hours - full * of_a_full_lot
        left = hours - setup_hours
        rest = np.divide(
            np.maximum(left, 0), unit_hours, out=np.full(len(left), np.inf), where=unit_hours > 0
        )
        return np.asarray(in_full_lots + np.where(left > -_NOISE, rest, 0))


def _round_down(quantity: Floats, step: Floats, tolerance: Floats) -> Floats:
    size = np.where(step > 0, step, 1)
    return np.where(step > 0, np.floor((quantity + tolerance) / size) * size, quantity)
