"""The models as `mrp policy` runs them, over tables. A new model is one declaration and one entry here."""

from typing import Any

from mrp.policy.catalog import (
    amplification,
    can_order_trial,
    costing,
    dynamic,
    economic,
    pareto,
    placement,
    reorder_trials,
    seasonal,
    shared_orders,
    shared_resources,
)
from mrp.policy.catalog.declaration import Model

_DECLARED: tuple[Model[Any], ...] = (
    pareto.ABC,
    costing.COSTS,
    economic.EOQ,
    dynamic.DYNAMIC,
    seasonal.SEASONAL,
    shared_orders.JOINT,
    shared_orders.INVOICE_DISCOUNT,
    shared_resources.SHARED_LIMIT,
    shared_resources.ONE_MACHINE,
    placement.PLACEMENT,
    reorder_trials.REORDER_TRIAL,
    reorder_trials.REORDER_SEARCH,
    can_order_trial.CAN_ORDER_TRIAL,
    amplification.AMPLIFICATION,
)

MODELS = {model.name: model for model in _DECLARED}
