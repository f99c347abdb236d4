"""Stock at the start, from `inventory` or `items`: what is free, what is not yet, and what expires."""

from dataclasses import replace

import numpy as np

from mrp.building.item_master import ItemMaster
from mrp.building.network import Network
from mrp.building.periods import days_covered, is_dated, own_days, spans_of
from mrp.building.row_checks import warn_once
from mrp.model.arrays import NONE, Flags, Floats, Ints, first_served, sum_by
from mrp.model.calendar import Calendar
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.ledger import OPENING, MovementKind, Movements
from mrp.model.options import option
from mrp.model.plant import KEEPS, Nodes, Plant, StockLots
from mrp.model.rows import Rows
from mrp.model.timeunits import day_number
from mrp.model.wording import amount, listed


def opening_stock(
    column: str, items: ItemMaster, inputs: Inputs, network: Network, calendar: Calendar, findings: Findings
) -> Floats:
    """Return each node's `on_hand` or `allocated`. Where both tables give it, `inventory` counts.

    Blocked stock is left out of both, and stock that is not yet free is left out of `on_hand`.
    """
    in_items, inventory = items.numbers(column), inputs["inventory"]
    left_out = inventory.says("status", "blocked") | (column == "on_hand") & _is_waiting(inputs, calendar)
    stated = np.flatnonzero(inventory.given(column))
    node, quantity = network.locate(inventory.take(stated), findings), inventory.numbers(column)[stated]
    order = np.argsort(quantity, kind="stable")  # sums must not depend on the order of rows
    in_inventory = sum_by(node[order], (quantity * ~left_out[stated])[order], len(in_items))
    counted = np.bincount(node, minlength=len(in_items)) > 0
    _warn_of_stock_at_every_site(column, items, ~counted & (in_items != 0), findings)
    agrees = np.isclose(in_items, in_inventory) | np.isclose(in_items, sum_by(node, quantity, len(in_items)))
    differing = np.flatnonzero(counted & (in_items != 0) & ~agrees)
    if len(differing):
        names = listed([network.catalog.label(key) for key in np.sort(items.keys[differing]).tolist()])
        message = f"items and inventory disagree on {column} for {names}; the inventory figure is used."
        place = items.rows.place(int(items.row(column)[differing[0]]), column)
        findings.warn(message, "Keep stock in one table.", place, notable=True)
    return np.where(counted, in_inventory, in_items)


def _warn_of_stock_at_every_site(column: str, items: ItemMaster, used: Flags, findings: Findings) -> None:
    """Warn of stock on a general row of `items`, which then counts at each of the item's sites."""
    shared = np.bincount(items.row(column)[used], minlength=len(items.rows)) > 1
    message = f"The {column} of {{}} names no site, so each of the item's sites is taken to have that much."
    warn_once(findings, items.rows, shared, "item", message, "Give the stock in a row with its site.")


def _is_waiting(inputs: Inputs, calendar: Calendar) -> Flags:
    """Flag the rows of `inventory` whose stock becomes free only after the start."""
    rows = inputs["inventory"]
    waiting = rows.says("status", "inspection")
    if rows.given("available_from").any():
        now = calendar.start_day if calendar.is_dated else day_number(inputs.today)
        by_number = rows.numbers("available_from") > calendar.first_number
        is_later = np.where(is_dated(rows, "available_from"), rows.numbers("available_from") > now, by_number)
        waiting = np.where(rows.given("available_from"), is_later, waiting)
    return waiting & (rows.numbers("on_hand") > 0) & ~rows.says("status", "blocked")


def build_stock(
    plant: Plant, network: Network, held: Floats, findings: Findings
) -> tuple[Movements, StockLots]:
    """Return the first rows of the stock ledger, and the lots behind them. Each node's `held` is kept back.

    That comes out of the stock that keeps, and then out of the lots that expire first.
    """
    lots, nodes = _dated_lots(plant, network, findings), plant.nodes
    is_free = lots.period == OPENING
    rest = nodes.on_hand - held - sum_by(lots.node, lots.quantity * is_free, len(nodes))
    if len(lots):
        start = plant.calendar.start_day if plant.calendar.is_dated else np.inf
        is_good = is_free & ((lots.expires > 0) | (lots.expiry_day >= start))
        taken = first_served(lots.node, np.arange(len(lots)), lots.quantity * is_good, -rest)
        lots = replace(lots, quantity=lots.quantity - taken)
        rest += sum_by(lots.node, taken, len(nodes))
        rest[np.abs(rest) < 1e-9] = 0
    _warn_of_backlogs(nodes, rest, findings)
    ageing = (nodes.shelf_life > 0) & (rest > 0)
    lots = StockLots.join([lots, _without_a_date(np.flatnonzero(ageing), rest[ageing])])
    lots = _with_shelf_lives(lots.take(lots.quantity > 0), plant, findings)
    lots = lots.sorted_by(lots.node, "expires", "expiry_day", "period", "lot", "quantity")
    node = np.flatnonzero(rest * ~ageing)
    kind = np.where(lots.period == OPENING, MovementKind.STOCK, MovementKind.INSPECTED)
    by_lot = Movements(lots.node, lots.period, lots.quantity, kind, np.arange(len(lots)))
    return Movements.join([by_lot, Movements.of(MovementKind.STOCK, node, OPENING, rest[node])]), lots


def _dated_lots(plant: Plant, network: Network, findings: Findings) -> StockLots:
    """Return the stock that has an expiry or is not yet free, by node and expiry."""
    inputs, calendar = plant.inputs, plant.calendar
    inventory, waiting = inputs["inventory"], _is_waiting(inputs, calendar)
    counts = (inventory.numbers("on_hand") > 0) & ~inventory.says("status", "blocked")
    row = np.flatnonzero(counts & (inventory.given("expiry") | waiting))
    if not len(row):
        return StockLots.empty()
    rows = inventory.take(row)
    node = network.locate(rows, Findings())
    period, day = _free_from(rows, node, plant)
    period = np.where(waiting[row], period, OPENING)
    expires, expiry_day = _expiry(rows, inputs, calendar)
    _warn_of_dates_without_a_calendar(rows, inputs, calendar, findings)
    lots = StockLots(
        node=node,
        period=period,
        quantity=rows.numbers("on_hand"),
        lot=rows.texts("lot"),
        day=np.where(waiting[row], day, np.nan),
        expires=np.maximum(expires, np.maximum(period, 0)),
        expiry_day=expiry_day,
        row=row,
    )
    return lots.sorted_by(node, "expires", "expiry_day", "period", "lot", "quantity")


def _free_from(rows: Rows, node: Ints, plant: Plant) -> tuple[Ints, Floats]:
    """Return the period and the day from which each row would count, if it is not free at the start."""
    calendar, source = plant.calendar, plant.usual_source[node]
    start = np.zeros(len(rows), dtype=np.int64)
    first_day = calendar.due_day(start) if calendar.is_dated else start
    period, day = plant.calendars.usable_from(source, start, first_day)
    is_timed = plant.sources.receiving_time[source] > 0
    spans = spans_of(rows, calendar, "available_from")
    is_stated = rows.given("available_from") & (calendar.is_dated | ~is_dated(rows, "available_from"))
    period = np.select([is_stated, is_timed], [np.maximum(spans.first, 0), period], 1)
    if not calendar.is_dated:
        return period, np.full(len(rows), np.nan)
    return period, np.select(
        [is_stated, is_timed], [own_days(spans, calendar), day], calendar.due_day(period)
    )


def _expiry(rows: Rows, inputs: Inputs, calendar: Calendar) -> tuple[Ints, Floats]:
    """Return `StockLots.expires` and `expiry_day`. Stock leaves in the period of the day after its expiry."""
    has_date, last_day = is_dated(rows, "expiry"), days_covered(rows, "expiry")[1]
    after = (rows.numbers("expiry", 0).astype(np.int64) - calendar.first_number + 1).clip(0, KEEPS)
    if not calendar.is_dated:
        expires = np.where(has_date, np.where(last_day < day_number(inputs.today), 0, KEEPS), after)
        return np.where(rows.given("expiry"), expires, KEEPS), np.full(len(rows), np.nan)
    last_day = np.where(has_date, last_day, calendar.first_day(after) - 1)
    # The needs of days off count in the working period before them.
    expires = calendar.working_period_before(calendar.period_of(last_day + 1)).clip(0, KEEPS)
    return np.where(rows.given("expiry"), expires, KEEPS), np.where(rows.given("expiry"), last_day, np.nan)


def _warn_of_dates_without_a_calendar(
    rows: Rows, inputs: Inputs, calendar: Calendar, findings: Findings
) -> None:
    if calendar.is_dated:
        return
    remedy = f"To follow the dates, give {option('start')} the date of period 1."
    message = f"Periods are numbered, so stock that has not expired by {inputs.today} is taken to keep."
    warn_once(findings, rows, is_dated(rows, "expiry"), "expiry", message, remedy)
    message = f"Periods are numbered, so stock that is not free by {inputs.today} counts as in inspection."
    warn_once(findings, rows, is_dated(rows, "available_from"), "available_from", message, remedy)


def _without_a_date(node: Ints, quantity: Floats) -> StockLots:
    rows, no_day = len(node), np.full(len(node), np.nan)
    no_lot = np.full(rows, "", dtype=object)
    return StockLots(
        node,
        np.full(rows, OPENING),
        quantity,
        no_lot,
        no_day,
        np.full(rows, KEEPS),
        no_day,
        np.full(rows, NONE),
    )


def _with_shelf_lives(lots: StockLots, plant: Plant, findings: Findings) -> StockLots:
    """Let stock without an expiry last for its item's shelf life, as if it had just come in."""
    life = plant.nodes.shelf_life[lots.node]
    undated = (lots.expires == KEEPS) & np.isnan(lots.expiry_day) & (life > 0)
    within_the_horizon = np.unique(lots.node[undated & (life < plant.calendar.periods)])
    if len(within_the_horizon):
        names = plant.nodes.listed(within_the_horizon)
        message = f"Stock of {names} has no expiry, so it is taken to have its whole shelf life before it."
        findings.warn(message, "Give each lot's expiry in inventory.", notable=True)
    return replace(lots, expires=np.where(undated, np.maximum(life, lots.period), lots.expires))


def _warn_of_backlogs(nodes: Nodes, available: Floats, findings: Findings) -> None:
    short = np.flatnonzero(available < -1e-9)
    if len(short):
        names = listed([f"{nodes.label(node)} ({amount(available[node])})" for node in short.tolist()])
        message = f"Available stock is negative for {names}. That is planned as a backlog to fill."
        findings.warn(message, "Check on_hand and allocated.", notable=True)
