"""What the search has settled of a finite plan, as tables that name items, demand and periods.

A saved plan holds them, and a replan reads them against the next plant.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from mrp.building.periods import spans_of
from mrp.editing.tables import nodes_of, rows_of
from mrp.finite.earlier import NEVER_SHIPPED, EarlierPlan
from mrp.finite.long_lots import LeadTimes
from mrp.finite.shop import Shop
from mrp.model.arrays import NONE, Ints, pair_up, sum_by, take_or, texts_of
from mrp.model.calendar import LeadUnit
from mrp.model.plant import Dated, DemandKind, Plant
from mrp.model.result import PLANNED, Result, Shipments
from mrp.model.rows import Rows, common_keys, unit_column
from mrp.planning.forecast import net_demand
from mrp.planning.lot_rules import FIXED, LOT_FOR_LOT

LOTS, SHIPMENTS, ITEMS = FINITE_TABLES = "finite_lots", "finite_shipments", "finite_items"

_KINDS = np.array([kind.name.lower() for kind in DemandKind], dtype=object)
_LEAD_UNITS = np.array([unit.name.lower() for unit in LeadUnit], dtype=object)


def finite_tables(result: Result) -> dict[str, Rows]:
    """Return the lots, shipments and items of a finite plan."""
    orders = result.orders
    orders = orders.take((orders.firm == PLANNED) & Shop.of(result).has_orders[orders.node])
    lots = rows_of(result.plant, LOTS, orders.node, orders.due, quantity=orders.quantity)
    return {LOTS: lots, SHIPMENTS: _shipment_rows(result), ITEMS: _item_rows(result)}


def earlier_plan(tables: Mapping[str, Rows], periods: int, plant: Plant) -> EarlierPlan:
    """Read the tables against a plant. What is past, and what belongs to no item or demand, is left out."""
    node = nodes_of(plant, tables[ITEMS])
    items, node = tables[ITEMS].take(node != NONE), node[node != NONE]
    mean_need = np.full(len(plant.nodes), np.nan)
    mean_need[node] = items.numbers("mean_need", np.nan)
    unit = pd.Index(_LEAD_UNITS).get_indexer(pd.Index(items.texts("counted_in")))
    lead_times = LeadTimes(node, items.numbers("length", 0).astype(np.int64), unit).take(unit != NONE)
    lots = _lots(tables[LOTS], plant)
    return EarlierPlan(periods, lots, _shipments(tables[SHIPMENTS], plant), lead_times, mean_need)


def _lots(rows: Rows, plant: Plant) -> Dated:
    found = Dated(nodes_of(plant, rows), spans_of(rows, plant.calendar).first, rows.numbers("quantity"))
    return found.take((found.node != NONE) & (found.period >= 0))


def _item_rows(result: Result) -> Rows:
    """Return the lead times of the long lots, and the mean need of the items whose rule may ask for it."""
    assert result.ordinary is not None and result.mean_need is not None
    plant, sources, stated = result.plant, result.plant.usual_sources, result.ordinary.plant.usual_sources
    is_long = (sources.lead_time != stated.lead_time) | (sources.lead_unit != stated.lead_unit)
    is_economic = ~np.isin(plant.nodes.lot_rule, (LOT_FOR_LOT, FIXED)) & (plant.nodes.order_cost > 0)
    node = np.flatnonzero(is_long | is_economic)
    cells = {
        "length": np.where(is_long, sources.lead_time, np.nan),
        "counted_in": np.where(is_long, _LEAD_UNITS[sources.lead_unit], ""),
        "mean_need": np.where(is_economic, result.mean_need, np.nan),
    }
    return rows_of(plant, ITEMS, node, **{name: column[node] for name, column in cells.items()})


def _shipment_rows(result: Result) -> Rows:
    plant, shipments = result.plant, result.shipments
    if shipments is None:
        row = np.flatnonzero((result.demand > 0) & (plant.demand.period < plant.calendar.periods))
        shipments = Shipments.unhindered(row, plant.demand.period[row], result.demand[row])
    demand, calendar = plant.demand.take(shipments.demand), plant.calendar
    is_shipped = shipments.period < calendar.periods
    cells = {
        "demand": shipments.demand + 1.0,
        "kind": _KINDS[demand.kind],
        "reference": demand.reference,
        "customer": demand.customer,
        "priority": np.where(np.isinf(demand.priority), np.nan, demand.priority),
        "quantity": shipments.quantity,
        "delivery": np.where(is_shipped, calendar.moments(shipments.period * is_shipped), np.nan),
        unit_column("delivery"): np.where(is_shipped, calendar.moment(0).unit, "").astype(object),
        "limiting_item": take_or(texts_of(plant.nodes.item), shipments.limiting_node, ""),
        "limiting_site": take_or(texts_of(plant.nodes.site), shipments.limiting_node, ""),
        "limiting_resource": take_or(plant.resources.name, shipments.limiting_resource, ""),
    }
    return rows_of(plant, SHIPMENTS, demand.node, demand.due, **cells)


def _shipments(rows: Rows, plant: Plant) -> Shipments:
    period = np.where(rows.given("delivery"), spans_of(rows, plant.calendar, "delivery").first, NEVER_SHIPPED)
    rows, period = rows.take(period >= 0), period[period >= 0]
    demand = _demand_rows(rows, plant)
    limits = Rows.of(ITEMS, item=rows.texts("limiting_item"), site=rows.texts("limiting_site"))
    resource = pd.Index(plant.resources.name).get_indexer(pd.Index(rows.texts("limiting_resource")))
    shipments = Shipments(demand, period, rows.numbers("quantity"), nodes_of(plant, limits), resource)
    shipments = shipments.take(demand != NONE)
    return replace(shipments, period=np.maximum(shipments.period, plant.demand.period[shipments.demand]))


def _demand_rows(rows: Rows, plant: Plant) -> Ints:
    """Return the row of `plant.demand` that each shipment is for, or NONE.

    Of the demands that agree in all else, those with the same quantity are paired first.
    """
    _, first, own = np.unique(rows.numbers("demand"), return_index=True, return_inverse=True)
    total, rows = sum_by(own, rows.numbers("quantity"), len(first)), rows.take(first)
    demand, wanted = plant.demand, net_demand(plant)
    were = [
        nodes_of(plant, rows),
        spans_of(rows, plant.calendar).first,
        *map(rows.texts, ("kind", "reference", "customer")),
        rows.numbers("priority", np.inf),
        total.astype(np.float32),
    ]
    are = [
        demand.node,
        demand.due,
        *(_KINDS[demand.kind], demand.reference, demand.customer),
        demand.priority,
        wanted.astype(np.float32),
    ]
    found, is_free = np.full(len(rows), NONE), wanted > 0
    for columns in (len(were), len(were) - 1):
        old, new = np.flatnonzero(found == NONE), np.flatnonzero(is_free)
        if len(old) and len(new):
            keys = common_keys([key[old] for key in were[:columns]], [key[new] for key in are[:columns]])
            left, right = pair_up(*keys)
            found[old[left]], is_free[new[right]] = new[right], False
    return np.asarray(found[own])
