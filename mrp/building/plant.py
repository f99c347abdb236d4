"""The steps from inputs to a plant."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.building.allocations import held_back
from mrp.building.bom import build_bom
from mrp.building.buying import build_suppliers
from mrp.building.capacity import build_capacity
from mrp.building.catalog import Catalog, check_sites
from mrp.building.demand import build_demand
from mrp.building.families import build_families
from mrp.building.forecasts import check_forecasts
from mrp.building.gate import check_tables_meet
from mrp.building.horizon import build_calendar, through_the_first_deliveries
from mrp.building.item_master import check_repeated_rows
from mrp.building.levels import low_level_codes, without_loops
from mrp.building.network import Network, build_network, check_successors
from mrp.building.nodes import build_nodes
from mrp.building.plausibility import warn_of_implausible_cells
from mrp.building.receipts import (
    build_firm_orders,
    build_open_orders,
    build_placed_orders,
    dated_quantities,
    without_replaced_parts,
)
from mrp.building.reservations import ReservedParts, build_reservations, reserved_parts
from mrp.building.stock import build_stock
from mrp.building.stock_levels import with_replaced_items_used_up, with_safety_stocks
from mrp.building.substitutes import build_substitutes, check_substitutes, substitute_pairs
from mrp.model.arrays import Ints
from mrp.model.buying import SourceCalendars
from mrp.model.calendar import Calendar
from mrp.model.findings import Finding, Findings
from mrp.model.inputs import Inputs
from mrp.model.ledger import Movements
from mrp.model.limits import MOST_ITEM_PERIODS
from mrp.model.options import option
from mrp.model.plant import Plant, StockLots
from mrp.model.rows import Rows


@dataclass(frozen=True, eq=False)
class _Structure:
    network: Network  # in planning order
    level: Ints
    bom: Rows
    reserved: ReservedParts


def build_plant(inputs: Inputs, findings: Findings | None = None, like: Plant | None = None) -> Plant:
    """Check the inputs as a whole, and turn them into the arrays that the engine plans.

    Raises an `InputError` with every problem: those that `findings` already holds, and the new ones. `like`
    is an earlier plant, whose low-level codes are tried before new ones are worked out.
    """
    own = Findings(problems=findings.problems if findings else [])
    try:
        return _build(inputs, own, like)
    finally:
        if findings:
            findings.warnings += own.warnings


def _build(given: Inputs, findings: Findings, like: Plant | None) -> Plant:
    calendar = build_calendar(given, findings)
    families = build_families(given, calendar, findings)
    inputs = families.inputs
    structure = _structure(inputs, calendar, findings, like)
    network = structure.network
    built = build_nodes(inputs, network, structure.level, structure.bom, calendar, findings)
    sources, lines = built.sources, built.lines
    calendars = SourceCalendars(calendar, built.days_off, sources)
    calendar = through_the_first_deliveries(calendars, given)
    _check_size(len(network.keys), calendar, findings)
    warn_of_implausible_cells(given, findings)
    current = without_replaced_parts(given)
    resources, routings = build_capacity(inputs, network, built.nodes, calendar, findings)
    optimized_needs = dated_quantities(inputs["chosen"], "need", network, calendar)
    shares = families.shares(network)
    demand, past_demand = build_demand(current, network, shares, calendar, findings)
    nodes, safety_changes = with_safety_stocks(
        built.nodes, inputs["safety_stocks"], network, calendar, findings
    )
    reservations = build_reservations(inputs, structure.reserved, calendars, findings)
    nodes, safety_changes = with_replaced_items_used_up(nodes, safety_changes, demand, reservations, lines)
    plant = Plant(
        inputs=given,
        calendar=calendar,
        nodes=nodes,
        sources=sources,
        days_off=built.days_off,
        suppliers=build_suppliers(inputs["suppliers"], sources, findings),
        lines=lines,
        stock=Movements.empty(),
        stock_lots=StockLots.empty(),
        safety_changes=safety_changes,
        demand=demand,
        past_demand=past_demand,
        shares=shares,
        forecast_used=dated_quantities(inputs["carried"], "forecast_used", network, calendar),
        orders_matched=dated_quantities(inputs["carried"], "order_matched", network, calendar),
        open_orders=build_open_orders(current, network, nodes, sources, lines, calendar, findings),
        firm_orders=build_firm_orders(inputs, network, sources, calendar, findings),
        placed_orders=build_placed_orders(inputs["carried"], network, sources, calendar),
        reservations=reservations,
        optimized_lots=dated_quantities(inputs["chosen"], "lot", network, calendar),
        optimized_needs=optimized_needs if inputs["chosen"].says("kind", "need").any() else None,
        substitutes=build_substitutes(inputs["substitutes"], network, nodes.uom),
        resources=resources,
        routings=routings,
        prices=built.prices,
        warnings=(),
    )
    findings.raise_problems()
    # Last, since allocated stock is set against the owed parts.
    stock, lots = build_stock(plant, network, held_back(plant, findings), findings)
    return replace(plant, stock=stock, stock_lots=lots, warnings=_all_warnings(inputs, findings))


def _structure(inputs: Inputs, calendar: Calendar, findings: Findings, like: Plant | None) -> _Structure:
    """Find the nodes and the edges between them, and sort the nodes by low-level code."""
    catalog = Catalog.of(inputs)
    check_sites(inputs, catalog, findings)
    check_repeated_rows(inputs["items"], catalog, findings)
    check_tables_meet(inputs, catalog, findings)
    check_forecasts(inputs, findings)
    bom = build_bom(inputs, catalog, calendar, findings)
    network = build_network(inputs, catalog, bom)
    check_successors(inputs["items"], catalog, findings)
    check_substitutes(inputs["substitutes"], network, findings)
    substitutes = substitute_pairs(inputs["substitutes"], network)
    reserved = without_loops(reserved_parts(inputs, network, calendar, findings), network, substitutes)
    level = low_level_codes(network, substitutes, reserved, bom.rows, inputs, findings, like)
    order = np.argsort(level, kind="stable")
    return _Structure(network.reordered(order), level[order], bom.rows, reserved.reordered(order))


def _check_size(nodes: int, calendar: Calendar, findings: Findings) -> None:
    if nodes * calendar.periods > MOST_ITEM_PERIODS:
        size = f"{nodes:,} items x {calendar.periods:,} periods"
        remedy = (
            f"Look for a mistyped date, or set a shorter {option('horizon')} or a longer {option('bucket')}."
        )
        findings.problem(f"The plan would have {size}; the limit is {MOST_ITEM_PERIODS:,}.", remedy)
        findings.raise_problems()


def _all_warnings(inputs: Inputs, findings: Findings) -> tuple[Finding, ...]:
    return tuple(dict.fromkeys([*inputs.warnings, *findings.warnings]))
