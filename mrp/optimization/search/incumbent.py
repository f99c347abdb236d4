"""The best plan so far for one part, and what is known about how good it is."""

import numpy as np

from mrp.optimization.bounds.pricing import Bound
from mrp.optimization.problem.candidates import Candidate

PROOF = 1e-7  # a bound within this share of the cost proves it


class Incumbent:
    def __init__(self, rule: Candidate) -> None:
        self.rule = self.plan = rule
        self._bounds: list[Bound] = []
        self.least_overload = 0.0  # that any plan must have, as far as is proved

    def offer(self, plan: Candidate) -> bool:
        """Keep the plan if it is better. Waits never grow, since the program and its bounds count on that."""
        better = (
            plan.waits.sum() <= self.plan.waits.sum()
            and plan.outranks(self.plan)
            and plan.is_admissible(self.rule)
        )
        if better:
            self.plan = plan
        return bool(better)

    def learn(self, bound: Bound) -> None:
        # A bound above the cost of a real plan would be a numerical accident, not a proof.
        if bound.at(self.plan.overload) <= self.plan.cost + 10 * self.tolerance:
            self._bounds.append(bound)

    @property
    def bound(self) -> float:
        """No plan that is as punctual as the best one, and no more overloaded, costs less."""
        known = max((bound.at(self.plan.overload) for bound in self._bounds), default=0.0)
        return self.plan.cost if known >= self.plan.cost - self.tolerance else float(np.maximum(known, 0))

    @property
    def tolerance(self) -> float:
        return PROOF * self.plan.cost + 1e-9

    @property
    def is_cheapest(self) -> bool:
        return self.bound == self.plan.cost
