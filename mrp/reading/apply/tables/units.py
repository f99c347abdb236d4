"""Quantities and prices in the unit in which their item is stocked, whatever the unit on their row."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mrp.model.arrays import Flags, Floats, Texts
from mrp.model.findings import Findings
from mrp.model.rows import Rows
from mrp.model.schema import Dimension
from mrp.model.unit_sizes import stock_units_in
from mrp.model.units import conversion_factor, is_known_unit
from mrp.reading.apply.tables.typed_rows import UOM
from mrp.reading.limits import MOST_PROBLEMS_A_COLUMN


@dataclass(frozen=True, eq=False)
class UnitSizes:
    """What the tables say of units. Rows of `items` that come earlier win."""

    tables: Mapping[str, Rows]  # `items`, `item_suppliers` and `units`

    def is_sized(self, rows: Rows) -> "pd.Series[bool]":
        """Flag the rows of `items` whose `uom` has a stated size, and so cannot be the stock unit."""
        return pd.Series(self._factors(rows, "uom", np.full(len(rows), "", dtype=object)) != 1)

    def with_unit_prices(self, rows: Rows) -> Rows:
        """Convert the prices in rows of `items` from their own `uom`. One that cannot be is left as it is."""
        if not {"uom", "unit_cost"} <= set(rows.frame):
            return rows
        factors = self._factors(rows, "uom", self._stock_units(rows))
        return rows.assign(unit_cost=rows.numbers("unit_cost", np.nan) / np.nan_to_num(factors, nan=1))

    def in_stock_units(self, rows: Rows, findings: Findings) -> Rows:
        """Convert each quantity and price from the unit on its row, or refuse that unit."""
        if UOM not in rows.frame:
            return rows
        stock = self._stock_units(rows)
        factors = self._factors(rows, UOM, stock)
        _report(rows, np.isnan(factors), stock, findings)
        factors = np.nan_to_num(factors, nan=1)
        converted = {}
        for column in (column for column in rows.table.columns if column.name in rows.frame):
            if column.dimension is Dimension.UNITS:
                converted[column.name] = rows.numbers(column.name, np.nan) * factors
            elif Dimension.PER_UNIT in column.dimension:
                converted[column.name] = rows.numbers(column.name, np.nan) / factors
        if rows.name == "item_suppliers" and (is_other := (factors != 1) & ~rows.given("purchase_uom")).any():
            rows = rows.assign(
                purchase_uom=rows.series("purchase_uom").mask(is_other, rows.series(UOM)),
                purchase_factor=np.where(is_other, factors, rows.numbers("purchase_factor", np.nan)),
            )
        return rows.assign(**converted).without(UOM)

    def _stock_units(self, rows: Rows) -> Texts:
        items = self.tables["items"]
        stocked = items.series("uom").groupby(items.series("item")).first()
        return rows.series("item").map(stocked).astype(object).fillna("").to_numpy(dtype=object)

    def _factors(self, rows: Rows, column: str, stock: Texts) -> Floats:
        """Give the stock units in one of each row's units, or NaN if nothing says."""
        units, items = rows.texts(column), rows.texts("item")
        factors = stock_units_in(units, stock, items, self.tables["units"])
        if not len(self._purchase_units):
            return factors
        keys = {"item": items, "supplier": rows.texts("supplier"), "uom": units}
        asked = pd.DataFrame(keys).reset_index(names="row")[(factors != 1) | (stock == "")]
        found = asked.merge(self._purchase_units, on="item", suffixes=("", "_sold"))
        pairs = list(zip(found["uom"], found["uom_sold"], strict=True))
        is_alike = {pair: conversion_factor(*pair) == 1 for pair in set(pairs)}
        found = found[np.array([is_alike[pair] for pair in pairs], dtype=bool)]
        # The row's own supplier says what its box holds, else the item, else all suppliers if they agree.
        rank = np.select(
            [found["supplier"] == found["supplier_sold"], found["supplier_sold"] == ""], [0, 1], 2
        )
        best = found[rank == pd.Series(rank, found.index).groupby(found["row"]).transform("min")]
        sizes = best.groupby("row")["factor"].agg(["min", "max"])
        factors[sizes.index] = sizes["min"].where(sizes["min"] == sizes["max"])
        return factors

    @cached_property
    def _purchase_units(self) -> pd.DataFrame:
        """The purchase units that have a stated size. An item's own has a blank supplier."""
        frames = []
        for rows in (self.tables["items"], self.tables["item_suppliers"]):
            unit = rows.series("purchase_uom").fillna(rows.series(UOM))
            sized = {
                "item": rows.texts("item"),
                "uom": unit,
                "factor": rows.numbers("purchase_factor", np.nan),
            }
            supplier = "" if rows.name == "items" else rows.texts("supplier")
            frames.append(pd.DataFrame(sized).assign(supplier=supplier).dropna())
        return pd.concat(frames).drop_duplicates(["item", "supplier", "uom"])


def _report(rows: Rows, is_bad: Flags, stock_units: Texts, findings: Findings) -> None:
    """Refuse the units that cannot be converted. An unknown one is most often another word for the same."""
    units = pd.DataFrame({"unit": rows.texts(UOM), "stock": stock_units})[is_bad]
    for (unit, stock), group in units.groupby(["unit", "stock"]):
        bad, remedy = group.index.tolist(), f"say in a table named units how many {stock} one {unit} is."
        if not (is_known_unit(str(unit)) and is_known_unit(str(stock))):
            message = (
                f"The unit {unit} of {rows.shown(bad[0], 'item')} is taken to be its {stock or 'stock unit'}."
            )
            findings.warn(message, f"If it is not, {remedy}", rows.place(bad[0], UOM), notable=True)
            continue
        for row in bad[:MOST_PROBLEMS_A_COLUMN]:
            message = (
                f"{rows.shown(row, 'item')} is stocked in {stock}, and {unit} cannot be converted to that."
            )
            findings.problem(
                message, f"Give the quantity in {stock}, or {remedy}", rows.place(row, UOM), unit
            )
