"""Safety stock placement for a caller who has named items instead of a plant."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from mrp.model.arrays import Floats
from mrp.model.timeunits import whole_up
from mrp.policy.checks import require_non_negative
from mrp.policy.networks.network import Network

ByItem = Mapping[str, float]


@dataclass(frozen=True)
class PlacedStock:
    """Each item's safety stock, and the time that it quotes to its parents and customers."""

    safety_stock: dict[str, float]
    service_time: dict[str, int]
    cost: float
    lower_bound: float


def safety_stock_placement(
    bom: Mapping[str, ByItem],
    lead_time: ByItem,
    holding_cost: ByItem,
    demand_sd: ByItem,
    *,
    service_level: float | ByItem,
    max_service_time: ByItem | None = None,
    time_limit: float = 50,
) -> PlacedStock:
    """The guaranteed-service model. `bom` is {parent: {component: quantity}}.

    Every item needs a lead time and a holding cost; those in `demand_sd` are the ones that are sold.

    >>> times, costs = {"kit": 1, "part": 3}, {"kit": 9, "part": 1}
    >>> found = safety_stock_placement({"kit": {"part": 2}}, times, costs, {"kit": 10}, service_level=0.95)
    >>> found.service_time
    {'kit': 0, 'part': 0}
    """
    from mrp.model.graph import graph_of, low_level_codes
    from mrp.policy.networks.placement import place_safety_stock
    from mrp.policy.networks.pooling import pooled_spread, usage_matrix

    arcs = [(parent, child, quantity) for parent, parts in bom.items() for child, quantity in parts.items()]
    items = list(dict.fromkeys([*demand_sd, *bom, *(child for _, child, _ in arcs)]))
    position = {item: number for number, item in enumerate(items)}
    ends = [(position[above], position[below]) for above, below, _ in arcs]
    parent, child = np.array(ends, dtype=np.int64).reshape(-1, 2).T
    quantity = np.array([arc[2] for arc in arcs], dtype=np.float64)
    require_non_negative(quantity=quantity, time_limit=time_limit)
    if not demand_sd:
        raise ValueError("demand_sd must name at least one item that is sold")
    if (level := low_level_codes(graph_of(len(items), parent, child))) is None:
        raise ValueError("the bom has a loop")

    sold = list(demand_sd)  # they come first among the items
    levels = service_level if isinstance(service_level, Mapping) else dict.fromkeys(sold, service_level)
    service = _column("service_level", levels, sold)
    if not ((service >= 0.5) & (service < 1)).all():
        raise ValueError("service_level must be at least 0.5 and below 1")
    own_spread, longest_quote = np.zeros(len(items)), np.full(len(items), np.inf)
    own_spread[: len(sold)] = scipy.special.ndtri(service) * _column("demand_sd", demand_sd, sold)
    waits = {**dict.fromkeys(sold, 0.0), **(max_service_time or {})}
    longest_quote[: len(sold)] = np.floor(_column("max_service_time", waits, sold))

    spread = pooled_spread(usage_matrix(parent, child, quantity, len(items)), own_spread)
    periods = whole_up(_column("lead_time", lead_time, items))
    rate = spread * _column("holding_cost", holding_cost, items)
    found = place_safety_stock(Network(parent, child, level, periods, longest_quote, rate), time_limit)
    return PlacedStock(
        safety_stock=dict(zip(items, (spread * np.sqrt(found.times.cover)).tolist(), strict=True)),
        service_time=dict(zip(items, found.times.quotes.tolist(), strict=True)),
        cost=found.times.cost,
        lower_bound=found.lower_bound,
    )


def _column(name: str, values: ByItem, items: list[str]) -> Floats:
    if lacking := [item for item in items if item not in values]:
        raise ValueError(f"{lacking[0]} has no {name}")
    column = np.array([values[item] for item in items], dtype=np.float64)
    require_non_negative(**{name: column})
    return column
