"""`mrp policy shared-limit` and `one-machine`: items that compete for money, space or time."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal, get_args

import numpy as np
import pandas as pd

from mrp.model.arrays import Floats, Ints
from mrp.model.report import Chart, Sheet
from mrp.policy.catalog.comparison import method_costs
from mrp.policy.catalog.declaration import Model, Need, Option, Outcome
from mrp.policy.catalog.groups import Group, combine
from mrp.policy.catalog.study import Study
from mrp.policy.lots.limit import LimitedLots, limited_lots
from mrp.policy.lots.machine import MachineMethod, MachineSchedule, machine_schedule

Limited = Literal["value", "average-value", "space", "units"]


@dataclass(frozen=True)
class LimitOptions:
    limit: Annotated[float, Option("The most that all the lots together may take.", above=0)]
    limit_on: Annotated[
        Limited, Option("Their value at unit_cost, half of that, their unit_space, or their number of units.")
    ] = "value"


def solve_limit(study: Study, options: LimitOptions) -> Outcome:
    items = study.items
    usage = _usage(study, options.limit_on)

    def within(limit: float) -> LimitedLots:
        return limited_lots(items["demand"], items["order_cost"], items["holding_cost"], usage, limit)

    found = within(options.limit)
    policy = pd.DataFrame(
        {
            "order_quantity": found.order_quantities,
            "reorder_point": items["demand"] * items.filled("lead_time"),
            "cost": found.item_costs,
            "cycle": found.order_quantities / items["demand"],
            "unlimited_quantity": found.unlimited_quantities,
            "limit_used": usage * found.order_quantities,
        }
    )
    wanted = float(usage @ found.unlimited_quantities)
    summary = {
        "unlimited_cost": found.unlimited_cost,
        "limit": options.limit,
        "limit_used": found.used,
        "used_without_limit": wanted,
        "shadow_price": found.shadow_price,
    }
    limits = np.linspace(min(options.limit, wanted or options.limit) / 2, max(options.limit, wanted), 25)
    points = pd.DataFrame({"limit": limits, "cost": [within(limit).cost for limit in limits]})
    return Outcome(
        policy, summary, (Chart("Cost against the limit", "scatter", points, "Limit", "Cost a period"),)
    )


def _usage(study: Study, limited: Limited) -> Floats:
    if limited == "units":
        return np.ones(len(study.items))
    column = "unit_space" if limited == "space" else "unit_cost"
    study.require(Need(column))
    study.stop_on_problems()
    return study.items[column] / (2 if limited == "average-value" else 1)


SHARED_LIMIT = Model(
    name="shared-limit",
    topic="Items that share something",
    question="How far must lots shrink to fit a budget or a store?",
    description=(
        "The cheapest lots that fit within --limit even if all arrive at once. It needs unit_cost, or "
        "unit_space for a limit on space. The shadow price is what one more unit of the limit saves a period."
    ),
    needs=(
        Need("demand"),
        Need("order_cost", positive=True),
        Need("holding_cost", positive=True),
        Need("lead_time", optional=True),
    ),
    options=LimitOptions,
    solve=solve_limit,
)


@dataclass(frozen=True)
class MachineOptions:
    method: Annotated[
        MachineMethod,
        Option("The cheapest schedule found; each item's own cycle, rounded; or one cycle for all."),
    ] = "best"


def solve_machine(study: Study, options: MachineOptions) -> Outcome:
    solved = study.each_group(
        "machine", lambda name, positions: _machine(study, name, positions, options.method)
    )
    groups = [group for group, _ in solved]
    outcome = combine(study, "machine", "machines", groups, options.method)
    runs = pd.concat((_runs_table(study, group, found) for group, found in solved), ignore_index=True)
    return replace(outcome, sheets=(*outcome.sheets, Sheet("runs", runs)))


def _machine(
    study: Study, name: str, positions: Ints, chosen: MachineMethod
) -> tuple[Group, MachineSchedule]:
    demand, rate, order_cost, holding_cost = (
        study.items[column][positions]
        for column in ("demand", "production_rate", "order_cost", "holding_cost")
    )
    setup_time = study.items.filled("setup_time")[positions]

    def by(method: MachineMethod) -> MachineSchedule:
        return machine_schedule(demand, rate, order_cost, holding_cost, setup_time=setup_time, method=method)

    found, costs = method_costs(study, positions, chosen, get_args(MachineMethod), by, lambda each: each.cost)
    spacing_stock = found.runs.mean_opening_stock
    study.note(positions[spacing_stock > 1e-6], "Its runs cannot be evenly spaced, which takes extra stock.")
    columns = {
        "order_quantity": found.order_quantities,
        "cost": found.item_costs,
        "cycle": found.multiples * found.base_cycle,
        "every_nth_cycle": found.multiples,
        "run_time": found.order_quantities / rate,
        "spacing_stock": spacing_stock,
    }
    figures = {
        "running_share": float((demand / rate).sum()),
        "base_cycle": found.base_cycle,
        "pattern_length": found.pattern_length,
        "idle_time": found.idle_time,
        "evenly_spaced_cost": found.nominal_cost,
    }
    return Group(name, positions, columns, figures, costs | {"lower_bound": found.lower_bound}), found


def _runs_table(study: Study, group: Group, found: MachineSchedule) -> pd.DataFrame:
    runs = found.runs
    return pd.DataFrame(
        {
            **group.names(study, "machine"),
            "item": study.items.texts("item")[group.positions[runs.item]],
            "start_time": runs.start,
            "end_time": runs.end,
            "quantity": found.order_quantities[runs.item],
            "opening_stock": runs.opening_stock,
        }
    )


ONE_MACHINE = Model(
    name="one-machine",
    topic="Items that share something",
    question="How often should each item run on a machine that they share?",
    description=(
        "A repeating schedule of runs that never overlap, with its true cost and a lower bound. The machine "
        "column splits the items among machines, and setup_time is lost before each run."
    ),
    needs=(
        Need("demand"),
        Need("production_rate"),
        Need("order_cost", positive=True),
        Need("holding_cost", positive=True),
        Need("setup_time", optional=True),
    ),
    options=MachineOptions,
    solve=solve_machine,
)
