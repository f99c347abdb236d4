"""What a lot rule is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mrp.model.arrays import Flags, Floats, Ints
from mrp.model.plant import Nodes

# Given a period and what earlier lots have covered, the quantity to start. Only items that are short use it.
Proposal = Callable[[int, Floats], Floats]
# Costs that differ by less than this share are a tie.
TIE = 1e-9


@dataclass(frozen=True, eq=False)
class Needs:
    """The items of a level that share a rule. Grids are periods x items, already divided by the yield."""

    cumulative: Floats
    lot_size: Floats
    lot_periods: Ints
    order_cost: Floats
    holding_cost: Floats  # of what comes out good of one unit started
    good_share: Floats
    mean: Floats  # gross requirements a period
    whole: Flags
    noise: Floats

    @classmethod
    def of(cls, cumulative: Floats, nodes: Nodes, rows: slice, mean: Floats, noise: Floats) -> "Needs":
        return cls(
            cumulative=np.ascontiguousarray(cumulative),
            lot_size=nodes.lot_size[rows],
            lot_periods=nodes.lot_periods[rows],
            order_cost=nodes.order_cost[rows],
            holding_cost=nodes.holding_cost[rows] * nodes.good_share[rows],
            good_share=nodes.good_share[rows],
            mean=mean,
            whole=nodes.whole[rows],
            noise=noise,
        )

    @property
    def periods(self) -> int:
        return len(self.cumulative)

    def each_period(self) -> Floats:
        steps = np.diff(self.cumulative, axis=0, prepend=0)
        return np.where(steps > self.noise, steps, 0)

    def covering(self, last: Ints) -> Proposal:
        """The lots that reach from each period to its `last`."""
        target = np.take_along_axis(self.cumulative, np.minimum(last, self.periods - 1), axis=0)
        return lambda period, covered: target[period] - covered
