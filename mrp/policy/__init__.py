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
    "can_order_levels": "buffers.can_order",
    "continuous_review": "buffers.continuous",
    "costs_from_parts": "lots.costing",
    "dynamic_lots": "lots.dynamic",
    "economic_lot": "lots.economic",
    "fit_demand": "buffers.fitting",
    "fit_harmonics": "lots.demand_curve",
    "invoice_groups": "lots.invoice",
    "joint_lots": "lots.joint",
    "lead_time_study": "buffers.lead_times",
    "limited_lots": "lots.limit",
    "machine_schedule": "lots.machine",
    "newsvendor": "buffers.single_period",
    "order_amplification": "trials.amplification",
    "order_up_to_level": "buffers.single_period",
    "periodic_review": "buffers.periodic",
    "product_yields": "lots.yields",
    "replay_reorder_policy": "trials.reorder",
    "safety_stock": "buffers.safety",
    "search_reorder_policy": "trials.search",
    "seasonal_lots": "lots.seasonal",
    "service_policy": "buffers.service",
    "substitute_levels": "buffers.substitution",
    "yield_safety_stock": "buffers.safety",
}

if TYPE_CHECKING:
    from mrp.policy.buffers.can_order import can_order_levels as can_order_levels
    from mrp.policy.buffers.continuous import continuous_review as continuous_review
    from mrp.policy.buffers.fitting import fit_demand as fit_demand
    from mrp.policy.buffers.lead_times import lead_time_study as lead_time_study
    from mrp.policy.buffers.periodic import periodic_review as periodic_review
    from mrp.policy.buffers.safety import safety_stock as safety_stock
    from mrp.policy.buffers.safety import yield_safety_stock as yield_safety_stock
    from mrp.policy.buffers.service import service_policy as service_policy
    from mrp.policy.buffers.single_period import newsvendor as newsvendor
    from mrp.policy.buffers.single_period import order_up_to_level as order_up_to_level
    from mrp.policy.buffers.substitution import substitute_levels as substitute_levels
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
