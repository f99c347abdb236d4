"""The one place that talks to HiGHS."""

from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from mrp.model.arrays import Flags, Floats, Ints
from mrp.optimization.clock import Clock
from mrp.optimization.program.linear import Linear

_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    # The search brings its own plans, and these would take most of the time that a small program needs.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 2,
}
_SOLVED = {highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kUnknown}
_STOPPED = {highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt}


@dataclass(frozen=True, eq=False)
class Model:
    """matrix @ variables + constant >= 0."""

    matrix: sparse.csr_array
    constant: Floats
    lower: Floats
    upper: Floats
    integer: Flags

    def requiring(self, slack: Linear) -> "Model":
        matrix = sparse.vstack([self.matrix, slack.matrix(len(self.lower))], format="csr")
        return replace(
            self, matrix=sparse.csr_array(matrix), constant=np.append(self.constant, slack.constant)
        )

    def fixing(self, columns: Ints | Flags, values: Floats | float) -> "Model":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = values
        return replace(self, lower=lower, upper=upper)

    def relaxing(self, columns: Ints | Flags) -> "Model":
        integer = self.integer.copy()
        integer[columns] = False
        return replace(self, integer=integer)


@dataclass(frozen=True, eq=False)
class Solution:
    values: Floats | None  # None if none was found
    bound: float  # minus infinity if none is known
    finished: bool  # more time would bring nothing


def minimise(
    model: Model, objective: Linear, clock: Clock, gap: float, start: Floats | None = None
) -> Solution:
    """Stop within `gap` of the optimum, or when time is up. `start` may have NaN for what it leaves open."""
    if not clock.left:
        return Solution(None, -np.inf, False)
    free = model.lower < model.upper
    values = np.where(free, 0, model.lower)
    offset = float(objective.at(values)[0])
    if not free.any():
        return Solution(values, offset, True)
    cost = np.bincount(objective.column, objective.weight, len(values))[free]
    # HiGHS has absolute tolerances, so money is counted in a unit that suits them.
    scale = 2 ** np.round(np.log2(np.median(np.abs(cost[cost != 0])))) if cost.any() else 1.0
    solver = _solver(model, free, values, cost / scale, clock)
    solver.setOptionValue("mip_abs_gap", gap / scale)
    is_mixed = model.integer[free].any()
    if start is not None and is_mixed:
        known = np.flatnonzero(~np.isnan(start[free]))
        solver.setSolution(len(known), known.astype(np.int32), start[free][known])
    solver.setOptionValue("time_limit", max(clock.left, 1e-3))
    solver.run()

    status, info = solver.getModelStatus(), solver.getInfo()
    finished = status not in _STOPPED
    proved = status == highspy.HighsModelStatus.kOptimal
    bound = info.mip_dual_bound if is_mixed else info.objective_function_value
    bound = bound * scale + offset if proved or (is_mixed and not finished) else -np.inf
    # A solution that just misses the solver's tolerances will do, since the engine checks every plan.
    feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if not feasible and not (info.primal_solution_status and status in _SOLVED):
        return Solution(None, bound, finished)
    values[free] = solver.getSolution().col_value
    return Solution(np.where(model.integer, values.round(), values), bound, finished)


def _solver(model: Model, free: Flags, fixed: Floats, cost: Floats, clock: Clock) -> Any:
    """HiGHS, holding the variables that are free and the constraints that they are in."""
    matrix, least = _scaled(model.matrix[:, np.flatnonzero(free)], -(model.constant + model.matrix @ fixed))
    solver = highspy.Highs()
    for option, value in _OPTIONS.items():
        solver.setOptionValue(option, value)
    sizes = len(cost), len(least), matrix.nnz
    form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
    limits = model.lower[free], model.upper[free], least, np.full(len(least), np.inf)
    entries = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
    solver.passModel(*sizes, *form, cost, *limits, *entries, model.integer[free].astype(np.int32))

    def stop_if_interrupted(event: Any) -> None:
        if not clock.left:
            event.interrupt()

    solver.cbMipInterrupt.subscribe(stop_if_interrupted)
    solver.cbSimplexInterrupt.subscribe(stop_if_interrupted)
    return solver


def _scaled(matrix: sparse.csr_array, least: Floats) -> tuple[sparse.csr_array, Floats]:
    """The rows that are not empty, each with a coefficient near 1: tolerances then suit grams and tonnes."""
    rows = np.flatnonzero(np.diff(matrix.indptr))
    matrix = matrix[rows]
    sizes, first = np.abs(matrix.data), matrix.indptr[:-1]
    nearest_to_one = np.clip(1, np.minimum.reduceat(sizes, first), np.maximum.reduceat(sizes, first))
    scale = 2 ** np.round(np.log2(nearest_to_one))
    matrix.data = matrix.data / scale.repeat(np.diff(matrix.indptr))
    return matrix, least[rows] / scale
