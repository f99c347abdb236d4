"""The engine: Plant -> Result, a level at a time on arrays. It touches no file and no clock."""

from mrp.planning.engine import run

__all__ = ["run"]
