"""Lot rules. `needs` starts at the period that is short."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from tests.reference.structure import Node

HALF = Fraction(1, 2)


@dataclass
class Sizer:
    node: Node
    holding: Fraction
    mean: Fraction
    span: int = 0  # lot_periods, counted from the period that is short
    longest: float = math.inf  # the most periods that a lot stays fresh for

    @property
    def rule(self):
        return self.node["lot_rule"] or ("fixed" if self.node["lot_size"] else "lot_for_lot")

    def proposal(self, needs):
        return getattr(self, self.rule)(tuple(needs))

    def in_lot_sizes(self, quantity):
        return round_up(quantity, self.node["lot_size"]) if self.rule == "fixed" else quantity

    def covering(self, needs, periods):
        return sum(needs[:periods]) / Fraction(self.node["yield"])

    def carrying(self, needs, periods):
        return self.holding * sum(wait * need for wait, need in enumerate(needs[:periods]))

    def cost(self, needs, periods):
        return self.node["order_cost"] + self.carrying(needs, periods)

    @property
    def economic(self):
        return Fraction(math.sqrt(2 * self.node["order_cost"] * self.mean / self.holding))

    def lot_for_lot(self, needs):
        return self.covering(needs, 1)

    def fixed(self, needs):
        return round_up(self.covering(needs, 1), self.node["lot_size"])

    def periods(self, needs):
        usual = max(1, math.floor(self.economic / self.mean + HALF)) if self.mean else 1
        return self.covering(needs, self.span or usual)

    def eoq(self, needs):
        return max(
            self.covering(needs, 1), math.floor(self.economic + HALF) if self.node.whole else self.economic
        )

    def silver_meal(self, needs):
        return self.until_it_rises(needs, lambda periods: self.cost(needs, periods) / periods)

    def least_unit_cost(self, needs):
        return self.until_it_rises(needs, lambda periods: self.cost(needs, periods) / sum(needs[:periods]))

    def until_it_rises(self, needs, measure):
        periods = 1
        while periods < len(needs) and measure(periods + 1) <= measure(periods):
            periods += 1
        return self.covering(needs, periods)

    def part_period(self, needs):
        lengths = range(1, len(needs) + 1)
        best = min(lengths, key=lambda periods: abs(self.carrying(needs, periods) - self.node["order_cost"]))
        return self.covering(needs, best)

    def wagner_whitin(self, needs):
        @cache
        def cheapest(first):
            """The least cost from this period on, and the length of its first lot."""
            if first == len(needs):
                return 0, 0
            if not needs[first]:
                return cheapest(first + 1)
            lengths = range(1, min(len(needs) - first, self.longest) + 1)
            return min((self.cost(needs[first:], span) + cheapest(first + span)[0], span) for span in lengths)

        return self.covering(needs, cheapest(0)[1])


def within_limits(quantity, source):
    """The lots in which a source supplies a quantity."""
    step, lots = source.step, []
    if quantity <= 0:
        return lots
    largest = source["max_lot"] // step * step if step else source["max_lot"]
    quantity = round_up(max(quantity, source["min_lot"]), step)
    while largest and quantity > largest:
        lots.append(largest)
        quantity -= largest
    return [*lots, round_up(max(quantity, source["min_lot"]), step)]


def reorder_quantity(source, position):
    """Up to the maximum stock, or else the fewest lots that lift the position above the point."""
    node = source.node
    to_the_point = (node["reorder_point"] - position) / Fraction(node["yield"])
    if not node["max_stock"]:
        return (to_the_point // node["lot_size"] + 1) * node["lot_size"]
    room = (node["max_stock"] - position) / Fraction(node["yield"])
    within = room // source.step * source.step if source.step else room
    return within if within > to_the_point and within >= source["min_lot"] else room


def round_up(quantity, step):
    return math.ceil(quantity / step) * step if step else quantity
