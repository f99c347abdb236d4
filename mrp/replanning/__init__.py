"""From one plan to the next: new tables, firm orders, time that has passed, and the saved plan."""

from mrp.replanning.revising import revise
from mrp.replanning.tables import rows_of

__all__ = ["revise", "rows_of"]
