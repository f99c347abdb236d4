"""The cheapest lots over all levels, with a lower bound."""

from mrp.optimization.optimizer import optimize

__all__ = ["optimize"]
