"""A mixed-integer program in the making."""

import numpy as np
from scipy import sparse

from mrp.model.arrays import Flags, Floats
from mrp.optimization.program.linear import Linear, Numbers


class Builder:
    """Variables have finite limits, and every constraint says that an expression is at least 0."""

    def __init__(self) -> None:
        self.lower: Floats = np.empty(0)
        self.upper: Floats = np.empty(0)
        self.integer: Flags = np.empty(0, dtype=bool)
        self.constraints: list[Linear] = []
        self.worth: Floats = np.empty(0)
        self.cost = Linear.of(0.0)

    def variables(self, upper: Numbers, lower: Numbers = 0.0, integer: Flags | bool = False) -> Linear:
        count = np.size(upper)
        row = np.arange(count)
        added = Linear(row, row + len(self.upper), np.ones(count), np.zeros(count))
        self.upper = np.append(self.upper, upper)
        self.lower = np.append(self.lower, np.broadcast_to(np.ravel(lower), count))
        self.integer = np.append(self.integer, np.broadcast_to(np.ravel(integer), count))
        return added

    def switches(self, count: int) -> Linear:
        return self.variables(np.ones(count), integer=True)

    def require(self, slack: Linear, worth: Numbers = 0.0) -> None:
        """Keep `slack` at 0 or more.

        `worth` is roughly what a unit of it costs. The Lagrangian bound looks for the true price in steps
        of that size, and leaves out the constraints that have none.
        """
        self.constraints.append(slack)
        self.worth = np.append(self.worth, np.broadcast_to(np.ravel(worth), len(slack)))

    def require_if(self, switch: Linear, slack: Linear) -> None:
        """Keep `slack` at 0 or more wherever `switch` is 1."""
        self.require(slack + (1.0 - switch) * np.maximum(self.greatest(-slack), 0))

    def charge(self, cost: Linear) -> None:
        self.cost += cost.total()

    def greatest(self, expression: Linear) -> Floats:
        """What the limits of its variables allow an expression to reach. Rounding never passes for room."""
        matrix = expression.matrix(len(self.upper))
        greatest = expression.constant + matrix.maximum(0) @ self.upper + matrix.minimum(0) @ self.lower
        return np.asarray(greatest * (np.abs(greatest) > 1e-12 * (abs(matrix) @ self.upper)))

    def stacked(self) -> tuple[sparse.csr_array, Floats]:
        """All constraints, as matrix @ variables + constant >= 0."""
        matrices = [slack.matrix(len(self.upper)) for slack in self.constraints]
        constant = np.concatenate([slack.constant for slack in self.constraints])
        return sparse.csr_array(sparse.vstack(matrices, format="csr")), constant
