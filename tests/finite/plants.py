"""The random plants of `tests.buying_plants`, with tight resources, overtime and priorities."""

import itertools
from typing import Any

from tests.buying_plants import BUYING_AND_STOCK, BuyingSketch
from tests.plants import FEATURES, Row

LIMITS = ("setups", "overtime", "priorities", "shutdowns")
ALL_FEATURES = (*FEATURES, *BUYING_AND_STOCK, *LIMITS)


def tight_plant(seed: int, **features: bool) -> dict[str, Any]:
    """Keywords for `mrp.load`, without `finite`. The same seed gives the same plant."""
    return TightSketch.drawn(seed, ALL_FEATURES, features).keywords()


def small_seeds(count: int, first: int = 0) -> list[int]:
    """The first seeds whose plants have up to five items and sites, as larger ones take seconds each."""
    sizes = ((seed, len(TightSketch.drawn(seed, ALL_FEATURES, {}).nodes)) for seed in itertools.count(first))
    return list(itertools.islice((seed for seed, nodes in sizes if nodes <= 5), count))


def only(*names: str) -> dict[str, bool]:
    """Features for `tight_plant`: these on, and all others off."""
    return dict.fromkeys(ALL_FEATURES, False) | dict.fromkeys(names, True)


class TightSketch(BuyingSketch):
    """Two resources serve all levels, and an order often takes more than a period's hours."""

    def demand(self, item: str, site: str | None) -> Row:
        return super().demand(item, site) | {"priority": self.maybe("priorities", 0.7, 1, 2, 3)}

    def capacity(self, nodes: list[tuple[str, str | None]]) -> dict[str, list[Row]]:
        routings = [
            {
                "item": item,
                "resource": name,
                "setup_hours": self.maybe("setups", 0.6, 1, 4) or 0,
                "unit_hours": self.pick(0.1, 0.25, 1),
            }
            for item in dict.fromkeys(item for item, _ in nodes)
            for name in ("LATHE", "OVEN")
            if self.dice.random() < 0.4
        ]
        resources = [
            {
                "resource": name,
                "capacity": self.pick(20, 40, 80),
                "overtime_hours": self.maybe("overtime", 0.7, 5, 20),
            }
            for name in ("LATHE", "OVEN")
        ]
        if self.has("shutdowns"):
            resources.append({"resource": "LATHE", "capacity": self.pick(0, 8), "period": self.when(False)})
        return {"resources": resources, "routings": routings} if routings else {}
