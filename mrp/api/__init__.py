"""The public functions: each joins reading, planning and reporting for one job of the planner."""

from mrp.api.loading import load
from mrp.api.planning import plan

__all__ = ["load", "plan"]
