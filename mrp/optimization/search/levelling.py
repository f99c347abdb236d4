"""Levelling: with its setups given, a linear program moves work between the lots of a whole part."""

from dataclasses import replace

import numpy as np

from mrp.model.arrays import Flags, Floats
from mrp.optimization.clock import Clock
from mrp.optimization.problem.candidates import Candidate
from mrp.optimization.program.formulation import Program
from mrp.optimization.program.highs import Model, minimise
from mrp.optimization.search.solving import no_later_than, overload_then_cost, plan_from

_MARGINS = (0.003, 0.01, 0.03)  # shares of capacity that are kept free for rounding to whole units
_SHARE_OF_A_LOT = 0.1  # a new setup is priced as if it made only this much of a period's need


def level(program: Program, plan: Candidate, punctual: Candidate, clock: Clock) -> Candidate | None:
    """Keep the plan's setups, add more where the overload asks for them, and be no later than `punctual`."""
    model = no_later_than(program, punctual)
    model, ordering = model.relaxing(model.integer), plan.lots > 0
    overload, levelled = program.capacity.overload.total(), None
    for margin in _MARGINS:
        tighter = _with_margin(program, model, margin)
        values = _solve(program, tighter, ordering, clock, may_add=False)
        if margin == _MARGINS[0] and (values is None or overload.at(values)[0] > 0):
            if (values := _solve(program, tighter, ordering, clock, may_add=True)) is not None:
                ordering = values[program.setup_columns] > 1e-7
                values = _solve(program, tighter, ordering, clock, may_add=False)
        if values is None:
            break
        rounded = plan_from(program, values)
        levelled = rounded if levelled is None or rounded.outranks(levelled) else levelled
        if rounded.overload <= overload.at(values)[0]:
            break
    return levelled


def _with_margin(program: Program, model: Model, margin: float) -> Model:
    resources, constant = program.network.plant.resources, model.constant.copy()
    constant[program.capacity.rows] -= (
        margin * resources.capacity * np.isnan(resources.overtime_cost)[:, None]
    ).ravel()
    return replace(model, constant=constant)


def _solve(program: Program, model: Model, ordering: Flags, clock: Clock, *, may_add: bool) -> Floats | None:
    network, setup, objective = program.network, program.setup_columns, overload_then_cost(program)
    is_set = (ordering | (not may_add)) & ~network.phantom[:, None]
    model = model.fixing(
        setup[is_set], ordering[is_set].clip(model.lower[setup[is_set]], model.upper[setup[is_set]])
    )
    if may_add:
        cost = network.plant.nodes.order_cost * network.periods / _SHARE_OF_A_LOT
        objective += (program.lots.setup * cost.repeat(network.periods)).total()
    return minimise(model, objective, clock, 0.0).values if clock.left else None
