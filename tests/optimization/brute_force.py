"""Tiny plants, and their best plan by trying every one. Nothing here uses the engine."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from math import ceil, inf
from random import Random

import pandas as pd

import mrp

PERIODS = 4
Lots = tuple[int, ...]


@dataclass(frozen=True)
class Item:
    item: str
    parents: dict[str, int]
    demand: Lots
    lead_time: int
    on_hand: int
    min_lot: int
    multiple: int
    max_lot: int
    order_cost: int
    holding_cost: int
    setup_hours: int
    unit_hours: int


@dataclass(frozen=True)
class Tiny:
    """One resource, and one supplier for the items that have no parts. Lead times are 0 or 1."""

    items: list[Item]
    capacity: int
    overtime_cost: int | None
    freight: int

    def plant(self) -> mrp.Plant:
        items = pd.DataFrame(self.items)
        bom = [(parent, item.item, each) for item in self.items for parent, each in item.parents.items()]
        mps = [(item.item, week + 1, item.demand[week]) for item in self.items for week in range(PERIODS)]
        hours = ["setup_hours", "unit_hours"]
        return mrp.load(
            items=items.drop(columns=["parents", "demand", *hours]).assign(supplier="S"),
            bom=pd.DataFrame(bom, columns=["parent", "component", "qty_per"]),
            mps=pd.DataFrame(mps, columns=["item", "period", "quantity"]),
            routings=items[["item", *hours]].assign(resource="R"),
            resources=pd.DataFrame(
                {"resource": ["R"], "capacity": self.capacity, "overtime_cost": self.overtime_cost}
            ),
            suppliers=pd.DataFrame({"supplier": ["S"], "freight": self.freight}),
            horizon=PERIODS,
        )

    def best(self) -> tuple[float, float]:
        """The least overload of a plan without a late order, and the lowest cost with that overload."""
        return min((self._rank(plan) for plan in self._plans({})), default=(inf, inf))

    def _plans(self, lots: dict[str, Lots]) -> Iterator[dict[str, Lots]]:
        if len(lots) == len(self.items):
            yield lots
            return
        item = self.items[len(lots)]
        short = [used - item.on_hand for used in accumulate(self._gross(item, lots))]
        most = max(short[-1], 0) + (short[-1] > 0) * (max(item.min_lot, item.multiple) - 1)
        for own in _covers(item, short, most, ()):
            yield from self._plans({**lots, item.item: own})

    def _gross(self, item: Item, lots: dict[str, Lots]) -> list[int]:
        gross = list(item.demand)
        for parent in self.items:
            for due in range(parent.lead_time, PERIODS) if parent.item in item.parents else ():
                gross[due - parent.lead_time] += lots[parent.item][due] * item.parents[parent.item]
        return gross

    def _rank(self, lots: dict[str, Lots]) -> tuple[float, float]:
        cost, hours, deliveries = 0, [0] * PERIODS, set()
        for item in self.items:
            stock = item.on_hand
            for due, (size, used) in enumerate(zip(lots[item.item], self._gross(item, lots), strict=True)):
                stock += size - used
                cost += stock * item.holding_cost + _orders(item, size) * item.order_cost
                hours[due - item.lead_time] += _orders(item, size) * item.setup_hours + size * item.unit_hours
                if size and not any(item.item in other.parents for other in self.items):
                    deliveries.add(due)
        cost += len(deliveries) * self.freight
        excess = sum(max(load - self.capacity, 0) for load in hours)
        return (excess, cost) if self.overtime_cost is None else (0, cost + excess * self.overtime_cost)


def _covers(item: Item, short: list[int], most: int, so_far: Lots) -> Iterator[Lots]:
    """Every way to go on from the lots so far that is never short, and never late."""
    week, made = len(so_far), sum(so_far)
    if week == PERIODS:
        yield so_far
        return
    largest = most - made if week >= item.lead_time else 0
    for size in range(max(short[week] - made, 0), largest + 1):
        if _can_be_ordered(item, size):
            yield from _covers(item, short, most, (*so_far, size))


def _orders(item: Item, size: int) -> int:
    return ceil(size / item.max_lot) if item.max_lot else int(size > 0)


def _can_be_ordered(item: Item, size: int) -> bool:
    return size % item.multiple == 0 and size >= _orders(item, size) * item.min_lot


def tiny(seed: int) -> Tiny:
    """A chain, two parents of one part, or two parts of one parent. Parents are dearer to hold."""
    random = Random(seed)
    shape = random.choice([({}, {"A": 1}, {"B": 1}), ({}, {}, {"A": 1, "B": 1}), ({}, {"A": 1}, {"A": 2})])
    items = []
    for name, parents, holding_cost in zip("ABC", shape, (9, 3, 1), strict=True):
        limits = random.choice([(0, 1, 0), (0, 1, 0), (0, 1, 0), (2, 1, 0), (0, 2, 0), (0, 1, 2), (2, 1, 3)])
        demand = (
            (0,) * PERIODS
            if parents
            else random.choice([(0, 1, 1, 1), (0, 0, 2, 1), (0, 1, 0, 2), (1, 0, 1, 1)])
        )
        supply = int(random.random() < 0.2), random.choice([0, 0, 1])
        costs_and_hours = (
            random.choice([0, 4, 15, 40]),
            holding_cost,
            random.randint(0, 1),
            random.randint(0, 1),
        )
        items.append(Item(name, parents, demand, *supply, *limits, *costs_and_hours))
    return Tiny(items, random.choice([2, 4, 6, 99]), random.choice([None, None, 5]), random.choice([0, 10]))
