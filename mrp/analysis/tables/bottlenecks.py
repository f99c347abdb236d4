"""The bottlenecks of a finite plan: the resources and parts that demand waits for, and what they lack."""

import numpy as np
import pandas as pd

from mrp.analysis.tables.columns import names_or_blank, texts, tidy
from mrp.model.arrays import NONE, Floats, Ints, rows_between, sum_by, take_or
from mrp.model.ledger import PROMISED, Movements, balance
from mrp.model.plant import Plant
from mrp.model.result import PLANNED, Result, Shipments
from mrp.planning.capacity import load_hours
from mrp.planning.scheduling import serving_periods


def bottlenecks_table(result: Result, ordinary: Result) -> pd.DataFrame:
    """Build `Plan.bottlenecks`, from a finite plan and the ordinary plan of the same plant."""
    plant, parts = result.plant, result.as_shipped
    parts = parts.take((parts.period > plant.demand.period[parts.demand]) & (parts.limiting_node != NONE))
    # Resources are numbered first, and then the nodes.
    resources = len(plant.resources)
    limit = np.where(
        parts.limiting_resource == NONE, resources + parts.limiting_node, parts.limiting_resource
    )
    limit, row = np.unique(limit, return_inverse=True)
    delayed = sum_by(row, parts.quantity, len(limit))
    order = np.argsort(-delayed, kind="stable")
    limit, delayed = limit[order], delayed[order]
    is_hours = limit < resources
    resource, node = np.where(is_hours, limit, NONE), np.where(is_hours, NONE, limit - resources)
    needed = np.empty(len(limit))
    needed[is_hours] = _hours_lacking(result, ordinary, parts, resource[is_hours])
    needed[~is_hours] = _units_lacking(result, ordinary, node[~is_hours])
    columns = {
        "resource": texts(take_or(plant.resources.name, resource, "")),
        "item": names_or_blank(plant.nodes.item, node),
        "site": names_or_blank(plant.nodes.site, node),
        "delayed_quantity": tidy(delayed),
        "needed": np.where(needed > 0, needed.round(6), np.nan),
    }
    return pd.DataFrame(columns)


def _hours_lacking(result: Result, ordinary: Result, late: Shipments, resource: Ints) -> Floats:
    """Return the hours that each of these resources lacks for the ordinary plan, if it uses all spare ones.

    Where those would do, the work cannot use them for want of parts. It then lacks the hours of the `late`
    shipments that wait for it, when the most of them wait.
    """
    resources, plant = ordinary.plant.resources, result.plant
    excess = (load_hours(ordinary) - resources.capacity - resources.overtime_hours)[resource]
    lacking = excess.cumsum(axis=1).max(axis=1, initial=0)
    for position in np.flatnonzero(lacking <= 1e-6):
        parts = late.take(late.limiting_resource == resource[position])
        hours = parts.quantity * _hours_of_a_unit(plant, resource[position])[plant.demand.node[parts.demand]]
        periods = plant.calendar.periods + 1
        waiting = sum_by(plant.demand.period[parts.demand], hours, periods) - sum_by(
            parts.period, hours, periods
        )
        lacking[position] = waiting.cumsum().max()
    return np.asarray(lacking)


def _hours_of_a_unit(plant: Plant, resource: int) -> Floats:
    """Return the hours on a resource of a unit of each node, with its parts and without setups."""
    routings, lines = plant.routings.take(plant.routings.resource == resource), plant.current_lines
    hours, lines = sum_by(routings.node, routings.unit_hours, len(plant.nodes)), lines.take(~lines.byproduct)
    for level in reversed(plant.levels):
        own = lines.take(rows_between(lines.parent, level))
        np.add.at(hours, own.parent, own.quantity * hours[own.child])
        hours[level] /= plant.nodes.yield_rate[level]
    return hours


def _units_lacking(result: Result, ordinary: Result, node: Ints) -> Floats:
    """Return the most that each node lacks for the ordinary plan, before its first new order can be there."""
    plant, orders = ordinary.plant, result.orders.take(result.orders.firm == PLANNED)
    first = np.full(len(plant.nodes), result.plant.calendar.periods)
    np.minimum.at(first, orders.node, serving_periods(result.plant, orders, result.releases))
    firm = ordinary.orders.take(ordinary.orders.firm != PLANNED).receipts(plant.nodes)
    known = Movements.join([ordinary.movements, firm])
    lacking = -balance(known, PROMISED, ordinary.gross)[node]
    return np.asarray((lacking * (plant.calendar.indices < first[node, None])).max(axis=1, initial=0))
