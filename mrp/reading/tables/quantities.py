"""Quantities of stock, demand and orders as the plan counts them: in the item's unit, and still to come."""

import numpy as np
import pandas as pd

from mrp.model.findings import Findings
from mrp.model.rows import Rows
from mrp.model.units import conversion_factor, is_countable
from mrp.reading.limits import MOST_PROBLEMS_A_COLUMN
from mrp.reading.tables.typed_rows import DELIVERED, UOM

_QUANTITIES = ("quantity", "received", "on_hand", "allocated")


def still_to_deliver(rows: Rows) -> Rows:
    if DELIVERED not in rows.frame:
        return rows
    ordered, delivered = rows.numbers("quantity"), rows.numbers(DELIVERED, 0)
    left = np.where(ordered < 0, ordered, np.maximum(ordered - delivered, 0))
    return rows.assign(quantity=left).without(DELIVERED)


def in_stock_units(rows: Rows, items: Rows, findings: Findings) -> Rows:
    if UOM not in rows.frame:
        return rows
    stocked = items.series("uom").groupby(items.series("item")).first()
    units = pd.DataFrame({"own": rows.series(UOM), "stock": rows.series("item").map(stocked)})
    factors = np.ones(len(rows))
    for (own, stock), group in units.groupby(["own", "stock"]):
        factor = conversion_factor(str(own), str(stock))
        if factor is None:
            _report(rows, group.index.tolist(), str(own), str(stock), findings)
        factors[group.index] = factor or 1
    converted = {name: rows.numbers(name, np.nan) * factors for name in _QUANTITIES if name in rows.frame}
    return rows.assign(**converted).without(UOM)


def _report(rows: Rows, bad: list[int], own: str, stock: str, findings: Findings) -> None:
    """A unit that we do not know is most often another word for the same one."""
    if None in (is_countable(own), is_countable(stock)):
        message = f"The unit {own} of {rows.shown(bad[0], 'item')} is taken to be its {stock}."
        findings.warn(message, "If it is not, convert the quantity.", rows.place(bad[0], UOM), notable=True)
        return
    for row in bad[:MOST_PROBLEMS_A_COLUMN]:
        message = f"{rows.shown(row, 'item')} is stocked in {stock}, and {own} cannot be converted to that."
        findings.problem(message, f"Give the quantity in {stock}.", rows.place(row, UOM), own)
