"""Converting quantities to their items' stock units, by the known units and by the table `units`."""

import numpy as np
import pandas as pd

from mrp.model.arrays import Floats, Texts
from mrp.model.rows import Rows
from mrp.model.units import conversion_factor


def stock_units_in(unit: Texts, stock_unit: Texts, item: Texts, table: Rows) -> Floats:
    """Return the stock units in one `unit` of each item, or NaN if nothing says. A blank unit is empty text.

    A row of `table` for the item goes before a known conversion, and that before a row for all items. An item
    without a stock unit is taken to be counted in the `unit`, unless the table gives its size.

    >>> table = Rows.of("units", uom=["tray"], factor=[30], item=["EGG"])
    >>> units, items = np.array(["tray", "dozen", "tray"]), np.array(["EGG", "EGG", "BUN"])
    >>> stock_units_in(units, np.array(["ea"] * 3), items, table)
    array([30., 12., nan])
    """
    factors = np.ones(len(unit))
    pairs = pd.DataFrame({"unit": unit, "stock": stock_unit})
    for (own, stock), group in pairs[pairs["unit"] != ""].groupby(["unit", "stock"]):
        known = conversion_factor(str(own), str(stock))
        if known != 1:
            for_the_item, for_all = _stated_sizes(str(own), item[group.index], table)
            otherwise = known or for_all or (np.nan if stock else 1.0)
            factors[group.index] = np.where(np.isnan(for_the_item), otherwise, for_the_item)
    return factors


def _stated_sizes(unit: str, item: Texts, table: Rows) -> tuple[Floats, float | None]:
    """Return the unit's size by each item's own row or NaN, and its size by the row for all items.

    A row for kilograms also gives the size of a gram, unless that has a row of its own.
    """
    ratios = {name: conversion_factor(unit, name) for name in set(table.texts("uom"))}
    ratio = np.array([ratios[name] or np.nan for name in table.texts("uom")])
    sizes = pd.DataFrame(
        {"item": table.texts("item"), "other": ratio != 1, "size": ratio * table.numbers("factor")}
    )
    size = sizes.dropna().sort_values(["other", "size"]).groupby("item")["size"].first()
    return size.reindex(item).to_numpy(dtype=float), size.get("")
