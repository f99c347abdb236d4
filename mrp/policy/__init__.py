"""Inventory models that choose lot sizes and safety stocks.

Each is a plain function of numbers that returns a named result, and raises ValueError for an impossible
argument. All arguments of one call share a unit of time, called a period, and a currency.
"""

from importlib import import_module
from typing import TYPE_CHECKING

# Names load on first use, so that importing one model does not import SciPy for all the others.
_HOMES = {
    "CostPart": "lots.costing",
    "ElasticPrice": "lots.prices",
    "Frequencies": "trials.sampling",
    "PriceBreaks": "lots.prices",
    "StockCosts": "trials.reorder",
    "YieldStep": "lots.yields",
    "abc_classes": "lots.pareto",
    "costs_from_parts": "lots.costing",
    "dynamic_lots": "lots.dynamic",
    "economic_lot": "lots.economic",
    "fit_harmonics": "lots.demand_curve",
    "invoice_groups": "lots.invoice",
    "joint_lots": "lots.joint",
    "limited_lots": "lots.limit",
    "machine_schedule": "lots.machine",
    "order_amplification": "trials.amplification",
    "product_yields": "lots.yields",
    "replay_reorder_policy": "trials.reorder",
    "search_reorder_policy": "trials.search",
    "seasonal_lots": "lots.seasonal",
}

if TYPE_CHECKING:
    from mrp.policy.lots.costing import CostPart as CostPart
    from mrp.policy.lots.costing import costs_from_parts as costs_from_parts
    from mrp.policy.lots.demand_curve import fit_harmonics as fit_harmonics
    from mrp.policy.lots.dynamic import dynamic_lots as dynamic_lots
    from mrp.policy.lots.economic import economic_lot as economic_lot
    from mrp.policy.lots.invoice import invoice_groups as invoice_groups
    from mrp.policy.lots.joint import joint_lots as joint_lots
    from mrp.policy.lots.limit import limited_lots as limited_lots
    from mrp.policy.lots.machine import machine_schedule as machine_schedule
    from mrp.policy.lots.pareto import abc_classes as abc_classes
    from mrp.policy.lots.prices import ElasticPrice as ElasticPrice
    from mrp.policy.lots.prices import PriceBreaks as PriceBreaks
    from mrp.policy.lots.seasonal import seasonal_lots as seasonal_lots
    from mrp.policy.lots.yields import YieldStep as YieldStep
    from mrp.policy.lots.yields import product_yields as product_yields
    from mrp.policy.trials.amplification import order_amplification as order_amplification
    from mrp.policy.trials.reorder import StockCosts as StockCosts
    from mrp.policy.trials.reorder import replay_reorder_policy as replay_reorder_policy
    from mrp.policy.trials.sampling import Frequencies as Frequencies
    from mrp.policy.trials.search import search_reorder_policy as search_reorder_policy
else:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
