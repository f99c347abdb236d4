"""`mrp policy can-order-trial`."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd

from mrp.model.arrays import Floats, Ints
from mrp.model.report import Chart, Sheet
from mrp.policy.buffers.can_order import CanOrderLevels, CanOrderMethod, can_order_levels
from mrp.policy.catalog.declaration import Model, Need, Option, Outcome
from mrp.policy.catalog.randomness import TrialOptions
from mrp.policy.catalog.shared_orders import supplier_terms
from mrp.policy.catalog.study import Study
from mrp.policy.trials.can_order import Family, FamilyTrial, simulate_can_order
from mrp.policy.trials.sampling import Estimate


@dataclass(frozen=True)
class CanOrderTrialOptions(TrialOptions):
    reviews: Annotated[int, Option("How often in a period stock is looked at.", least=1, most=366)] = 5
    method: Annotated[CanOrderMethod, Option("How the can-order cycle is found.")] = "root"
    freight: Annotated[
        float | None, Option("The shared cost of a delivery, in place of that in `suppliers`.", above=0)
    ] = None


def solve_can_order_trial(study: Study, options: CanOrderTrialOptions) -> Outcome:
    freight = supplier_terms(study, "freight", options.freight)
    for position in np.flatnonzero(~(freight > 0)).tolist():
        remedy = "Give it a supplier whose freight is in `suppliers`, or give --freight."
        study.refuse(position, "supplier", "shares no cost of a delivery.", remedy)
    study.stop_on_problems()
    groups = study.each_group("supplier", lambda _, at: _try_group(study, at, float(freight[at[0]]), options))
    policy = pd.concat(rows for rows, _ in groups).sort_index()
    deliveries = pd.DataFrame(figures for _, figures in groups)
    totals = deliveries[["estimated_cost", "cost", "cost_if_all_join"]].sum()
    points = pd.DataFrame({"policy": ["as estimated", "as simulated", "all join"], "cost": totals.to_numpy()})
    chart = Chart("What the can-order policy costs", "column", points, "", "Cost a period")
    summary = {name: float(totals[name]) for name in ("estimated_cost", "cost_if_all_join")}
    return Outcome(policy, summary, (chart,), (Sheet("deliveries", deliveries),))


def _try_group(
    study: Study, positions: Ints, freight: float, options: CanOrderTrialOptions
) -> tuple[pd.DataFrame, dict[str, object]]:
    """The rows of one supplier's items, and the figures of its deliveries."""
    items = study.items.take(positions)
    study.progress("Simulating", None)
    family = Family(
        items["demand"],
        items["demand_sd"],
        items["holding_cost"],
        items["order_cost"],
        freight,
        items.filled("lead_time"),
    )
    levels = can_order_levels(
        family.demand,
        family.demand_sd,
        family.line_cost,
        family.holding_cost,
        freight,
        lead_time=family.lead_time,
        service_level=items["service_level"],
        method=options.method,
    )

    def trial(can_order: Floats, up_to: Floats) -> FamilyTrial:
        return simulate_can_order(
            family, levels.reorder_points, can_order, up_to, options.experiment, options.reviews, options.seed
        )

    common = family.common_cycle_levels(levels.reorder_points)
    found, all_join = trial(levels.can_order_points, levels.order_up_to), trial(common, common)
    cost, extra = Estimate.of(found.cost.sum(axis=1)), Estimate.of((found.cost - all_join.cost).sum(axis=1))
    if extra.low > 0:
        study.note(positions, "Putting every item on every order costs less: see up_to_if_all_join.")
    safety_stock = levels.reorder_points - family.demand * family.lead_time
    figures = {
        "supplier": items.texts("supplier")[0],
        **items.names.drop(columns="item").iloc[0],
        "estimated_cost": levels.cost + family.holding_cost @ safety_stock,
        "cost": cost.mean,
        "cost_low": cost.low,
        "cost_high": cost.high,
        "cost_if_all_join": cost.mean - extra.mean,
    }
    rows = _rows(levels, found).assign(up_to_if_all_join=common, fill_rate_if_all_join=all_join.fill_rate)
    return rows.set_axis(positions), figures


def _rows(levels: CanOrderLevels, found: FamilyTrial) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "reorder_point": levels.reorder_points,
            "can_order_point": levels.can_order_points,
            "order_up_to": levels.order_up_to,
            "cost": found.cost.mean(axis=0),
            "fill_rate": found.fill_rate,
            "mean_stock": found.stock.mean(axis=0),
            "mean_backlog": found.backlog.mean(axis=0),
            "orders_a_period": found.lines.mean(axis=0),
        }
    )


CAN_ORDER_TRIAL = Model(
    name="can-order-trial",
    topic="Try a policy out",
    question="Does the can-order policy beat putting every item on every order?",
    description=(
        "Works out each supplier's can-order levels, and simulates them and a common cycle on the same gamma "
        "demand. The shared cost of a delivery is the freight in `suppliers`; order_cost is that of a line."
    ),
    needs=(
        Need("demand"),
        Need("demand_sd"),
        Need("order_cost", positive=True),
        Need("holding_cost", positive=True),
        Need("service_level"),
        Need("lead_time", optional=True),
    ),
    options=CanOrderTrialOptions,
    solve=solve_can_order_trial,
)
