"""What stands in a node's two queues: supplies and requirements. A supply order is a row of the timetable."""

from dataclasses import dataclass

import numpy as np

from mrp.model.arrays import NONE, Flags, Floats, Ints
from mrp.model.plant import Dated


@dataclass(frozen=True, eq=False)
class Supplies(Dated):
    """What enters stock, in good units, by the period that it serves."""

    kind: Ints  # a `MovementKind`
    ref: Ints  # as in the ledger
    supply_order: Ints  # or NONE
    day: Ints  # from which it can be used, if no order has to wait for parts
    use_by: Ints  # its expiry day, if it expires within the period that it serves; else NEVER_ARRIVES
    is_lost: Flags  # it expires unused, and so serves nothing


@dataclass(frozen=True, eq=False)
class Requirements(Dated):
    """What leaves stock. A backlog has neither a demand nor a parent."""

    day: Ints  # on which it is needed
    demand: Ints  # a row of plant.demand, or NONE
    parent: Ints  # the supply order that draws it, or NONE
    owed: Ints  # its row of result.owed, or NONE
    offset: Ints  # after the parent's start
    offset_unit: Ints  # a `LeadUnit`
    rank: Ints  # within a period, the lowest is served first
    slack: Ints  # the periods for which nothing but safety stock would wait for it
    variable: Floats  # what all the parent's units take of the part, without its fixed quantity
    completes: Floats  # the share of the parent that it completes: 1, unless a successor gives the rest

    @classmethod
    def of(cls, node: Ints, period: Ints, quantity: Floats, day: Ints, rank: Ints) -> "Requirements":
        """Return requirements with no demand and no parent behind them."""
        none, zero = np.full(len(node), NONE), np.zeros(len(node), dtype=np.int64)
        return cls(
            node=node,
            period=period,
            quantity=quantity,
            day=day,
            demand=none,
            parent=none,
            owed=none,
            offset=zero,
            offset_unit=zero,
            rank=rank,
            slack=zero,
            variable=quantity,
            completes=np.ones(len(node)),
        )
