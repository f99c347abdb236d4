"""Inventory models that choose lot sizes and safety stocks.

Each is a plain function of numbers that returns a named result, and raises ValueError for an impossible
argument. All arguments of one call share a unit of time, called a period, and a currency.
"""

from mrp.policy.buffers.can_order import can_order_levels
from mrp.policy.buffers.continuous import continuous_review
from mrp.policy.buffers.fitting import fit_demand
from mrp.policy.buffers.lead_times import lead_time_study
from mrp.policy.buffers.periodic import periodic_review
from mrp.policy.buffers.safety import safety_stock, yield_safety_stock
from mrp.policy.buffers.service import service_policy
from mrp.policy.buffers.single_period import newsvendor, order_up_to_level
from mrp.policy.buffers.substitution import substitute_levels
from mrp.policy.lots.costing import CostPart, costs_from_parts
from mrp.policy.lots.demand_curve import fit_harmonics
from mrp.policy.lots.dynamic import dynamic_lots
from mrp.policy.lots.economic import economic_lot
from mrp.policy.lots.invoice import invoice_groups
from mrp.policy.lots.joint import joint_lots
from mrp.policy.lots.limit import limited_lots
from mrp.policy.lots.machine import machine_schedule
from mrp.policy.lots.pareto import abc_classes
from mrp.policy.lots.prices import ElasticPrice, PriceBreaks
from mrp.policy.lots.seasonal import seasonal_lots
from mrp.policy.lots.yields import YieldStep, product_yields
from mrp.policy.networks.by_name import safety_stock_placement
from mrp.policy.trials.amplification import order_amplification
from mrp.policy.trials.reorder import StockCosts, replay_reorder_policy
from mrp.policy.trials.sampling import Frequencies
from mrp.policy.trials.search import search_reorder_policy

__all__ = [
    "CostPart",
    "ElasticPrice",
    "Frequencies",
    "PriceBreaks",
    "StockCosts",
    "YieldStep",
    "abc_classes",
    "can_order_levels",
    "continuous_review",
    "costs_from_parts",
    "dynamic_lots",
    "economic_lot",
    "fit_demand",
    "fit_harmonics",
    "invoice_groups",
    "joint_lots",
    "lead_time_study",
    "limited_lots",
    "machine_schedule",
    "newsvendor",
    "order_amplification",
    "order_up_to_level",
    "periodic_review",
    "product_yields",
    "replay_reorder_policy",
    "safety_stock",
    "safety_stock_placement",
    "search_reorder_policy",
    "seasonal_lots",
    "service_policy",
    "substitute_levels",
    "yield_safety_stock",
]
