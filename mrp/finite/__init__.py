"""Finite planning: a plan that can be carried out, with the least lateness that the search finds."""

from mrp.finite.planning import run

__all__ = ["run"]
