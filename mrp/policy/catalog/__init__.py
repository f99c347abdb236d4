"""The models as `mrp policy` runs them, over tables. A new model is one declaration and one entry here."""

from typing import Any

from mrp.policy.catalog import economic
from mrp.policy.catalog.declaration import Model

_DECLARED: tuple[Model[Any], ...] = (economic.EOQ,)

MODELS = {model.name: model for model in _DECLARED}
