"""Safety stock for a service level, item by item."""

import numpy as np
import pandas as pd

from mrp.model.arrays import Floats, Ints
from mrp.model.report import Chart
from mrp.policy.buffers.demand import RandomDemand
from mrp.policy.buffers.safety import Measure, reorder_point_for
from mrp.policy.catalog.buffers.demand import Demands, Shape
from mrp.policy.catalog.buffers.service_targets import require_service_level
from mrp.policy.frame.declaration import Outcome
from mrp.policy.frame.study import Need, Study

_CHARTED_LEVELS = (0.8, 0.85, 0.9, 0.925, 0.95, 0.965, 0.98, 0.99, 0.995, 0.999)


def stock_for_service(study: Study, levels: Floats, measure: Measure, shape: Shape) -> Outcome:
    """An item with a yield and no service level gets no stock here: it is after stock for its yield alone."""
    wanted = ~np.isnan(levels)
    require_service_level(study, ~wanted & (study.items["yield"] == 1))
    study.require(Need("demand"), Need("lead_time"), among=wanted)
    served = study.take(wanted)
    lots = _lots(served) if measure == "fill" else np.zeros(len(served.items))
    demands = Demands.read(served, shape)
    if not wanted.any():
        return Outcome(pd.DataFrame({"safety_stock": np.zeros(len(wanted))}))

    batches = [
        _solve(demands, positions, demand, levels[wanted][positions], measure, lots[positions])
        for positions, demand in demands.batches()
    ]
    policy, by_level = (pd.concat(tables).sort_index() for tables in zip(*batches, strict=True))
    unit_cost = served.items["unit_cost"]
    policy["stock_value"] = policy["safety_stock"].clip(lower=0) * unit_cost
    policy["cost"] = policy["safety_stock"].clip(lower=0) * served.items["holding_cost"]
    summary: dict[str, object] = {"service_measure": measure}
    if not np.isnan(unit_cost).any():
        summary["stock_value"] = float(policy["stock_value"].sum())
    if policy["cost"].isna().all():
        policy = policy.drop(columns="cost")
    else:
        served.note(
            policy["cost"].isna().to_numpy(), "It has no holding_cost, so its stock has no cost here."
        )
    policy = policy.set_axis(np.flatnonzero(wanted)).reindex(range(len(wanted))).fillna({"safety_stock": 0})
    study.note(~wanted, "It has no service_level, so its stock is for its yield alone.")
    return Outcome(policy, summary, (_chart(by_level, unit_cost),))


def _lots(study: Study) -> Floats:
    """A fill rate depends on the lot: the stated one, or else the economic one."""
    items = study.items
    holding = np.where(items["holding_cost"] > 0, items["holding_cost"], np.nan)
    economic = np.sqrt(2 * items["demand"] * items["order_cost"] / holding)
    lots = np.where(items["lot_size"] > 0, items["lot_size"], economic)
    for position in np.flatnonzero(~(lots > 0)).tolist():
        remedy = "Fill it in, or give order_cost and holding_cost for the economic lot."
        study.refuse(position, "lot_size", "has no lot_size, on which a fill rate depends.", remedy)
    return lots


def _solve(
    demands: Demands, positions: Ints, demand: RandomDemand, levels: Floats, measure: Measure, lots: Floats
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The items' rows, and their safety stock at each charted level."""
    needed = demand.over_lead_time()
    demands.note_poor_normals(positions, needed)
    lots = np.ceil(lots) if needed.whole else lots

    def stock_at(service: Floats) -> Floats:
        return (reorder_point_for(needed, service, measure, lots) - needed.mean).round(8)

    stock = stock_at(levels)
    columns = {
        "reorder_point": needed.mean + stock,
        "safety_stock": stock,
        "service_level": levels,
        "lead_time_demand": needed.mean,
        "lead_time_demand_sd": needed.sd.round(8),
        "for_lots_of": lots if measure == "fill" else np.nan,
    }
    by_level = {level: stock_at(np.full(len(levels), level)) for level in _CHARTED_LEVELS}
    return pd.DataFrame(columns, index=positions), pd.DataFrame(by_level, index=positions)


def _chart(by_level: pd.DataFrame, unit_cost: Floats) -> Chart:
    valued = not np.isnan(unit_cost).any()
    stock = by_level.clip(lower=0).mul(unit_cost if valued else 1, axis=0).sum()
    points = pd.DataFrame({"service": 100 * np.array(_CHARTED_LEVELS), "safety_stock": stock.to_numpy()})
    title = "Safety stock if every item had one service level"
    return Chart(title, "scatter", points, "Service, percent", "Value" if valued else "Units")
