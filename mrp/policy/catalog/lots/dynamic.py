"""`mrp policy dynamic`."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import pandas as pd

from mrp.model.arrays import Floats, Ints
from mrp.model.report import Chart, Sheet
from mrp.policy.catalog.lots.prices import price_breaks, quoted_prices
from mrp.policy.catalog.lots.schedule import (
    demanded_items,
    for_all_items,
    period_columns,
    scheduled_demand,
    scheduled_receipts,
)
from mrp.policy.frame.comparison import method_costs, totals
from mrp.policy.frame.declaration import Model, Need, Option, Outcome
from mrp.policy.frame.study import Study, charted
from mrp.policy.lots.dynamic import DynamicLots, DynamicMethod, dynamic_lots


@dataclass(frozen=True)
class DynamicOptions:
    method: Annotated[DynamicMethod, Option("The cheapest lots, or those of the Silver-Meal rule.")] = "exact"


@dataclass(frozen=True, eq=False)
class _Problem:
    """Every array is items x periods."""

    needed: Floats  # what stock and open orders leave uncovered
    spare: Floats  # closing stock that is there whatever the lots
    order_cost: Floats
    holding_cost: Floats
    unit_cost: Floats
    quoted: dict[int, dict[float, float]]
    max_lot: Floats  # one for each item

    def solve(self, item: int, method: DynamicMethod) -> DynamicLots:
        quoted, holding = self.quoted.get(item), self.holding_cost[item]
        found = dynamic_lots(
            self.needed[item],
            self.order_cost[item],
            holding,
            unit_cost=np.nan_to_num(self.unit_cost[item]),
            prices=[price_breaks(quoted, price) for price in self.unit_cost[item]] if quoted else None,
            max_lot=float(self.max_lot[item]) or None,
            method=method,
        )
        spare = self.spare[item]
        holding_cost = found.holding_cost + float(holding @ spare)
        return replace(found, closing_stock=found.closing_stock + spare, holding_cost=holding_cost)


def solve_dynamic(study: Study, options: DynamicOptions) -> Outcome:
    demand = scheduled_demand(study)
    wanted = demanded_items(study, demand)
    problem = _read_problem(study, demand, wanted)
    active = study.take(wanted)
    nodes = active.items.nodes.tolist()
    periods = demand.shape[1]

    def solve(position: int) -> tuple[dict[str, float | None], DynamicLots]:
        found, costs = method_costs(
            active,
            position,
            options.method,
            ("exact", "silver-meal"),
            lambda method: problem.solve(nodes[position], method),
            lambda lots: lots.total_cost,
        )
        return _row(found, periods) | costs, found

    rows, plans = zip(*active.each(solve), strict=True)
    policy = for_all_items(list(rows), wanted)
    lots = _lots_table(active, demand[wanted], plans)
    charts = tuple(
        _chart(active.items.label(position), lots.iloc[position * periods : (position + 1) * periods])
        for position in charted(np.array([plan.total_cost for plan in plans]))
    )
    summary = {
        "method": options.method,
        "periods": periods,
        **totals(policy[wanted], "total_cost", "exact_cost", "silver_meal_cost"),
    }
    ordered = lots[lots["quantity"] > 0].drop(columns="demand").reset_index(drop=True)
    return Outcome(policy, summary, charts, (Sheet("lots", ordered),))


def _read_problem(study: Study, demand: Floats, wanted: np.ndarray) -> _Problem:
    items, nodes = study.items, study.plant.nodes
    order_cost = _by_period(study, "order_cost", items["order_cost"])
    unit_cost = _by_period(study, "unit_cost", items["unit_cost"])
    storage = _by_period(study, "holding_cost", items.stated("holding_cost"))
    interest = items.interest[:, np.newaxis]
    valued_at = np.where(np.isnan(unit_cost), items.list_price[:, np.newaxis], unit_cost)
    holding_cost = np.where(interest > 0, np.nan_to_num(storage) + interest * valued_at, storage)

    # Changing prices alone make a problem worth solving, so with them the order cost may be left out.
    priced = ~np.isnan(unit_cost).all(axis=1)
    repriced = priced & (unit_cost != unit_cost[:, :1]).any(axis=1)
    order_cost[repriced] = np.nan_to_num(order_cost[repriced])
    study.require(Need("order_cost"), among=wanted & np.isnan(order_cost).any(axis=1))
    study.require(Need("holding_cost"), among=wanted & np.isnan(holding_cost).any(axis=1))
    study.require(Need("unit_cost"), among=wanted & priced & np.isnan(unit_cost).any(axis=1))
    quoted = quoted_prices(study)
    study.stop_on_problems()

    unplanned = nodes.available[:, np.newaxis] + np.cumsum(scheduled_receipts(study) - demand, axis=1)
    short = np.maximum.accumulate(np.maximum(nodes.safety_stock[:, np.newaxis] - unplanned, 0), axis=1)
    needed = np.diff(short, axis=1, prepend=0)
    max_lot = items.filled("max_lot")
    study.note(
        wanted & ((items.filled("min_lot") > 0) | (items.filled("multiple") > 1)),
        "min_lot and multiple are left out.",
    )
    return _Problem(needed, unplanned + short, order_cost, holding_cost, unit_cost, quoted, max_lot)


def _by_period(study: Study, column: str, usual: Floats) -> Floats:
    """Items x periods: the item's own figure, until a row of `period_costs` changes it."""
    rows = study.inputs["period_costs"]
    costs = np.repeat(usual[:, np.newaxis], study.plant.calendar.periods, axis=1)
    period, values = _periods_of_changes(study), rows.numbers(column)
    for position, own_rows in study.items.rows_in("period_costs").items():
        stated: dict[int, float] = {}
        for row in own_rows[~np.isnan(values[own_rows])].tolist():
            if stated.setdefault(int(period[row]), values[row]) != values[row]:
                message = f"{study.items.label(position)} has two values for {column} in one period."
                study.findings.problem(message, "Keep one.", rows.place(row, column), rows.shown(row, column))
        for first, value in sorted(stated.items()):
            costs[position, max(first, 0) :] = value
    return costs


def _periods_of_changes(study: Study) -> Ints:
    rows, calendar = study.inputs["period_costs"], study.plant.calendar
    moments, numbered = rows.numbers("period").astype(np.int64), rows.says("period_unit", "number")
    if calendar.is_dated:
        return np.where(numbered, moments - calendar.first_number, calendar.period_of(moments))
    if not numbered.all():
        row = int(numbered.argmin())
        message = (
            f"The schedule numbers its periods, so the date {rows.shown(row, 'period')} has no place in it."
        )
        study.findings.problem(message, "Give the period's number.", rows.place(row, "period"))
    return moments - calendar.first_number


def _row(found: DynamicLots, periods: int) -> dict[str, float | None]:
    return {
        "cost": found.total_cost / periods,
        "orders": np.count_nonzero(found.lots) * 1.0,
        "ordering_cost": found.ordering_cost,
        "holding_cost": found.holding_cost,
        "purchase_cost": found.purchase_cost,
        "total_cost": found.total_cost,
    }


def _lots_table(study: Study, demand: Floats, plans: tuple[DynamicLots, ...]) -> pd.DataFrame:
    position, period = np.indices(demand.shape).reshape(2, -1)
    return study.items.names.iloc[position].assign(
        **period_columns(study, period),
        demand=demand.ravel(),
        quantity=np.concatenate([plan.lots for plan in plans]),
        closing_stock=np.concatenate([plan.closing_stock for plan in plans]),
    )


def _chart(label: str, lots: pd.DataFrame) -> Chart:
    points = lots[["period", "demand", "quantity", "closing_stock"]].rename(columns={"quantity": "lot"})
    return Chart(f"{label}: lots and stock", "column", points, "Period", "Units", as_lines=("closing_stock",))


DYNAMIC = Model(
    name="dynamic",
    topic="How much to order, when demand is known",
    question="In which periods should I order, when demand or prices change?",
    description=(
        "The cheapest lots for the demand in `mps`, net of stock and open orders. It needs order_cost "
        "and holding_cost. `period_costs` changes costs over time, `prices` gives any price curve, and "
        "max_lot caps what arrives in one period."
    ),
    needs=(),
    options=DynamicOptions,
    solve=solve_dynamic,
    on_plant=True,
)
