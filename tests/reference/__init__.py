"""A slow, obvious MRP that the engine is compared with.

It follows the manual one item and one period at a time, in exact fractions, and imports
nothing from `mrp`. It takes the clean tables that `tests.plants` draws, and checks none of them.
"""

from tests.reference.planning import plan

__all__ = ["plan"]
