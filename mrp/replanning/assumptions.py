"""What an advance takes to have entered and left stock, noted so that a later export can correct it."""

from dataclasses import replace

import numpy as np

from mrp.analysis.numbering import order_ids, supply_order_ids
from mrp.analysis.plan import Plan
from mrp.editing.projected_stock import DONE_IN, uncounted
from mrp.editing.tables import rows_of, source_rows
from mrp.editing.undone import drawing_orders
from mrp.model.arrays import NONE, Floats, Ints, first_served, sum_by, take_or
from mrp.model.ledger import MovementKind
from mrp.model.plant import DemandKind, Plant
from mrp.model.result import PLANNED
from mrp.model.rows import Rows, unit_column
from mrp.replanning.execution import Execution, Parts


def assumed_rows(plan: Plan, done: Execution, on_hand: Floats) -> Rows:
    """Return the table `assumed`: this advance's rows, and the earlier ones that no count has replaced."""
    plant = done.plant
    earlier = uncounted(plant.inputs["assumed"], plant)
    stock = rows_of(plant, "assumed", np.arange(len(plant.nodes)), quantity=on_hand, kind="stock")
    moved = Rows.stack(
        "assumed", [*_receipts(plan, done), _shipments(done), *_parts(plan, done), _byproducts(plan, done)]
    )
    moved = moved.take(moved.numbers("quantity") > 0)
    return Rows.stack("assumed", [stock, earlier.take(~earlier.says("kind", "stock")), moved])


def _of_source(plant: Plant, kind: str, source: Rows, node: Ints, quantity: Floats, factor: Floats) -> Rows:
    """Note a quantity for each row of an input table, with the cells by which that row is known again."""
    cells = {name: source.texts(name) for name in ("line", unit_column("period"))}
    cells["order"] = source.texts(source.table.id_column)
    before = source.numbers(DONE_IN[kind][1])
    rows = rows_of(plant, "assumed", node, None, kind=kind, quantity=quantity, factor=factor, **cells)
    return rows.assign(period=source.numbers("period"), total=before + quantity)


def _receipts(plan: Plan, done: Execution) -> list[Rows]:
    """Note the orders that arrive: the rows of `receipts`, and then the plan's own."""
    plant, receipts = done.plant, done.plant.inputs["receipts"]
    opened = plant.open_orders.take(done.arrived[done.open_rows])
    rows = np.flatnonzero(done.arrived[done.order_rows])
    orders = plan.result.orders.take(rows)
    share = plant.nodes.yield_rate[orders.node]
    row = np.full(len(orders), NONE)
    if (is_firm := orders.firm != PLANNED).any():
        row[is_firm] = source_rows(plant.firm_orders, receipts, plant)[orders.firm[is_firm]]
    stated, own = row != NONE, row == NONE
    firm, quantity = orders.take(stated), orders.quantity[own]
    cells = {"order": order_ids(plan.result, plan.numbering, rows[own]).array, "factor": share[own]}
    return [
        _of_source(
            plant, "receipt", receipts.take(opened.row), opened.node, opened.to_come, opened.yield_rate
        ),
        _of_source(plant, "receipt", receipts.take(row[stated]), firm.node, firm.quantity, share[stated]),
        rows_of(
            plant, "assumed", orders.node[own], kind="receipt", quantity=quantity, total=quantity, **cells
        ),
    ]


def _shipments(done: Execution) -> Rows:
    """Note what is shipped for each row of the schedule, and the returns that come in."""
    plant, demand = done.plant, done.plant.demand
    quantity = np.where(done.returned, -demand.quantity, done.delivered)
    rows = np.flatnonzero((demand.row != NONE) & (demand.kind != DemandKind.FORECAST) & (quantity > 0))
    source, factor = plant.inputs["mps"].take(demand.row[rows]), np.where(done.returned[rows], 1.0, -1.0)
    return _of_source(plant, "shipment", source, demand.node[rows], quantity[rows], factor)


def _parts(plan: Plan, done: Execution) -> list[Rows]:
    """Note the parts that each order draws, and what is drawn on the reservations that name no order."""
    plant, reserved = done.plant, done.plant.inputs["reservations"]
    parts = _from_successors(done.parts.take(done.parts.drawn > 0), done)
    ids = drawing_orders(plant, parts.reservation, supply_order_ids(plan.result, plan.numbering, parts.order))
    named = ids != ""
    loose = parts.take(~named & (parts.reservation != NONE))
    source = reserved.take(take_or(plant.reservations.row, loose.reservation, NONE))
    cells = {"quantity": parts.drawn[named], "order": ids[named]}
    return [
        rows_of(plant, "assumed", parts.node[named], kind="part", factor=-1.0, **cells),
        _of_source(plant, "reservation", source, loose.node, loose.drawn, np.full(len(loose), -1.0)),
    ]


def _from_successors(parts: Parts, done: Execution) -> Parts:
    """Split off what orders have drawn from the successors of their parts. Those are the last to draw."""
    nodes, to_pass_on, split = done.plant.nodes, done.passed_on.copy(), []
    while len(parts):
        moved = first_served(parts.node, -parts.period, parts.drawn * (parts.order != NONE), to_pass_on)
        to_pass_on -= sum_by(parts.node, moved, len(nodes))
        split.append(replace(parts, drawn=parts.drawn - moved))
        drawn = moved * nodes.successor_ratio[parts.node]
        parts = replace(parts, node=nodes.successor[parts.node], drawn=drawn).take(moved > 0)
    return Parts.join(split)


def _byproducts(plan: Plan, done: Execution) -> Rows:
    made = plan.result.movements.of_kind(MovementKind.BYPRODUCT)
    made = made.take(done.arrived[made.ref])
    ids = supply_order_ids(plan.result, plan.numbering, made.ref)
    rows = rows_of(
        done.plant, "assumed", made.node, kind="byproduct", quantity=made.quantity, factor=1.0, order=ids
    )
    return rows.take(rows.given("order"))
