"""Warnings about supply that a plan goes without: a valid supplier, and blocked stock."""

import numpy as np

from mrp.model.arrays import NONE, Flags, take_or
from mrp.model.buying import Standing
from mrp.model.findings import Finding
from mrp.model.plant import Plant
from mrp.model.result import Orders, Result
from mrp.model.wording import amount, counted, listed


def has_no_valid_supplier(plant: Plant, orders: Orders) -> Flags:
    """Flag the orders that take their item's own values, since none of its listed suppliers is valid."""
    is_own = plant.sources.standing[orders.source] == Standing.OWN
    is_chosen = take_or(plant.firm_orders.source, orders.firm, NONE) == NONE
    return np.asarray(is_own & is_chosen & plant.has_a_choice[orders.node])


def no_supplier_notice(result: Result) -> tuple[Finding, ...]:
    """Return a warning if some orders are due when no row of `item_suppliers` is valid."""
    plant = result.plant
    if not plant.has_a_choice.any():
        return ()
    orders = result.orders.take(has_no_valid_supplier(plant, result.orders))
    if not len(orders):
        return ()
    first = int(orders.due_day.argmin())
    node, day = int(orders.node[first]), int(orders.due_day[first])
    names = plant.nodes.listed(np.unique(orders.node))
    when = plant.calendar.on_day(day)
    message = (
        f"No supplier of {names} is valid for {counted(len(orders), 'order')}, "
        f"{'the first ' if len(orders) > 1 else ''}due {when}, so the item's own values apply."
    )
    offers = plant.inputs["item_suppliers"]
    row = int(offers.says("item", str(plant.nodes.item[node])).argmax())
    place = offers.place(row, "valid_to" if offers.given("valid_to")[row] else "valid_from")
    remedy = "Check valid_from and valid_to in item_suppliers, or add a supplier for that time."
    return (Finding(message, remedy, place, notable=True),)


def blocked_stock_notice(plant: Plant) -> tuple[Finding, ...]:
    """Return a note of how much stock is left out because it is blocked."""
    inventory = plant.inputs["inventory"]
    rows = np.flatnonzero(inventory.says("status", "blocked") & (inventory.numbers("on_hand") > 0))
    if not len(rows):
        return ()
    blocked = inventory.take(rows)
    keys = [blocked.series(column).fillna("") for column in ("item", "site")]
    totals = blocked.frame["on_hand"].groupby(keys).sum()
    goods = [
        f"{amount(quantity)} of {item}{f' at {site}' if site else ''}"
        for (item, site), quantity in zip(totals.index, totals, strict=True)
    ]
    message = f"Blocked stock is left out: {listed(goods)}."
    remedy = "To count on it, make its status available or inspection."
    return (Finding(message, remedy, inventory.place(int(rows[0]), "status")),)
