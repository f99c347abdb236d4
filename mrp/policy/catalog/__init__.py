"""The models as `mrp policy` runs them, over tables. A new model is one declaration and one entry here."""

from typing import Any

from mrp.policy.catalog import amplification, economic, placement, reorder_trials
from mrp.policy.catalog.declaration import Model

_DECLARED: tuple[Model[Any], ...] = (
    economic.EOQ,
    placement.PLACEMENT,
    reorder_trials.REORDER_TRIAL,
    reorder_trials.REORDER_SEARCH,
    amplification.AMPLIFICATION,
)

MODELS = {model.name: model for model in _DECLARED}
