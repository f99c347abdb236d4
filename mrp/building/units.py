"""Units of measure: each node's unit, conversions to it, and whether it is counted in whole units."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrp.building.item_master import ItemMaster
from mrp.building.network import Network
from mrp.building.row_checks import refuse_conflicts, refuse_rows, warn_once
from mrp.model.arrays import Flags, Floats, Ints, Names, Texts, each_row, take_or, texts_of
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.limits import LARGEST_REQUIREMENT
from mrp.model.rows import Rows
from mrp.model.schema import TABLES, Column, Dimension
from mrp.model.unit_sizes import stock_units_in
from mrp.model.units import conversion_factor, is_countable

# The quantities that show how an item is counted, as pairs of a table's name and a column.
_QUANTITIES = [
    (table.name, column)
    for table in TABLES.values()
    for column in table.columns
    if table.defines_items and not table.internal
    if column.dimension is Dimension.UNITS and not (column.calculated or column.for_studies)
]
_STOCK_AND_RECEIPTS = [(table, column) for table, column in _QUANTITIES if column.adds_up and table != "mps"]
_DEMAND_AND_LOTS = [quantity for quantity in _QUANTITIES if quantity not in _STOCK_AND_RECEIPTS]


def is_fractional(quantity: Floats) -> Flags:
    """Flag the quantities that differ from a whole number by more than floating-point error."""
    return np.abs(quantity - np.round(quantity)) > 1e-9


def whole_units(inputs: Inputs, network: Network, uom: Names, child: Ints, use: Floats) -> Flags:
    """Flag the nodes that are ordered in whole units.

    A known unit decides. Without one, an item is whole if every quantity that is stated for it is whole.
    Its forecast does not count if its past demand is whole, since a slow mover's forecast has fractions.
    `child` and `use` give the component of each BOM line, and a quantity that is drawn along it.
    """
    catalog, decided = network.catalog, inputs["counting"]
    item = catalog.split(network.keys)[0]
    fractional = _has_fractions(inputs, network, _STOCK_AND_RECEIPTS)
    # After an advance, stock and receipts are mrp's own figures, so the earlier decision stands for them.
    known = catalog.item_of(decided) >= 0
    fractional[catalog.item_of(decided)[known]] = decided.says("kind", "fractional")[known]
    fractional |= _has_fractions(_without_forecasts_of_units(inputs), network, _DEMAND_AND_LOTS)
    fractional[item[child[is_fractional(use)]]] = True
    countable = [*(is_countable(unit) for unit in uom.categories), None]
    by_unit = np.array([answer is True for answer in countable])[uom.codes]
    unknown = np.array([answer is None for answer in countable])[uom.codes]
    return np.where(unknown, ~fractional[item], by_unit)


def _without_forecasts_of_units(inputs: Inputs) -> Inputs:
    """Leave out the forecast of the items whose history is whole, or was when they were forecast."""
    mps, history, accuracy = inputs["mps"], inputs["history"], inputs["accuracy"]
    is_odd = mps.says("kind", "forecast") & is_fractional(mps.numbers("quantity"))
    if not is_odd.any():
        return inputs
    sold, forecast = history.series("item"), accuracy.series("item")
    whole = {*sold.unique(), *forecast[accuracy.says("counting", "whole")]}
    whole -= {*sold[is_fractional(history.numbers("quantity"))].unique()}
    whole -= {*forecast[accuracy.says("counting", "fractional")]}
    return inputs.with_tables(mps.take(~(is_odd & mps.says("item", *whole))))


def _has_fractions(inputs: Inputs, network: Network, columns: list[tuple[str, Column]]) -> Flags:
    """Flag the catalog's items that have a fractional quantity in one of the columns."""
    fractional = np.zeros(len(network.catalog.items), dtype=bool)
    for table, column in columns:
        rows = inputs[table]
        fractional[network.catalog.item_of(rows)[is_fractional(rows.numbers(column.name))]] = True
    return fractional


def stock_units(stated: Names, bom: Rows, row: Ints, child: Ints, sizes: Rows, findings: Findings) -> Names:
    """Return each node's unit: the stated one, or else the alphabetically first that its BOM lines give.

    `row` and `child` give the BOM row and the component node of each line. A unit whose size is stated in
    `sizes`, the table `units`, is not the stock unit.
    """
    lacking = bom.given("uom")[row] & (stated.codes[child] < 0)
    if len(sizes):
        blank = np.full(len(bom), "", dtype=object)
        lacking &= (stock_units_in(bom.texts("uom"), blank, bom.texts("component"), sizes) == 1)[row]
    if not lacking.any():
        return stated
    from_bom = pd.Series(bom.texts("uom")[row[lacking]], index=child[lacking], dtype="str").sort_values()
    units = pd.Series(stated).astype("str").fillna(from_bom[~from_bom.index.duplicated()])
    _warn_of_mixed_units(bom, row[lacking], units.to_numpy()[child[lacking]], findings)
    return pd.Categorical(units)


def _warn_of_mixed_units(bom: Rows, row: Ints, stock_unit: Texts, findings: Findings) -> None:
    """Warn where the BOM gives an item several units, so that a stock of 10 could be grams or kilograms."""
    mixed = np.zeros(len(bom), dtype=bool)
    units = pd.DataFrame({"line": bom.texts("uom")[row], "stock": stock_unit})
    for (line_unit, taken), group in units.groupby(["line", "stock"]):
        mixed[row[group.index]] = conversion_factor(str(line_unit), str(taken)) not in (1, None)
    message = "The BOM gives {} in several units, and items in none: the first in the alphabet is taken."
    warn_once(findings, bom, mixed, "component", message, "Give the unit of the stock as uom in items.")


def use_by_line(
    bom: Rows, row: Ints, child_unit: Names, sizes: Rows, findings: Findings
) -> tuple[Floats, Floats]:
    """Return the quantity of each line's component for one parent, before scrap, and that for one order.

    Both are in the component's stock unit. `sizes` is the table `units`.
    """
    batch = bom.numbers("batch_size")
    too_small = bom.numbers("qty_per") > batch * LARGEST_REQUIREMENT

    def message(row: int) -> str:
        return (
            f"batch_size {bom.shown(row, 'batch_size')} asks for more than {LARGEST_REQUIREMENT:g} a parent."
        )

    refuse_rows(
        findings, bom, too_small, "batch_size", message, "Give the number of parents that qty_per is for."
    )
    use = (bom.numbers("qty_per") / np.where(too_small, 1, batch))[row]
    if not bom.given("uom").any():
        return use, bom.numbers("fixed_qty")[row]
    stock_unit = texts_of(child_unit)
    factor = stock_units_in(bom.texts("uom")[row], stock_unit, bom.texts("component")[row], sizes)
    bad = np.isnan(factor)
    _refuse_units(bom, row[bad], "component", "uom", stock_unit[bad], "Give the quantity in {}", findings)
    factor[bad] = 1
    return use * factor, bom.numbers("fixed_qty")[row] * factor


@dataclass(frozen=True, eq=False)
class PurchaseUnits:
    """The unit in which each source is ordered from."""

    uom: Names  # blank if none is stated
    factor: Floats  # the stock units in one; NaN if the source has no purchase unit
    whole_factor: Floats  # the same where only whole ones can be bought, and else 0


def purchase_units(
    terms: ItemMaster, uom: Names, is_bought: Flags, sizes: Rows, findings: Findings
) -> PurchaseUnits:
    """Return the purchase unit of each entry of `terms`, whose stock unit is `uom`.

    Its size is `purchase_factor`, or else what the known units or the table `sizes` give.
    """
    unit = terms.names("purchase_uom")
    unit[~is_bought] = np.nan
    factor = np.where(is_bought, terms.numbers("purchase_factor"), np.nan)
    derived = np.flatnonzero((unit.codes >= 0) & np.isnan(factor))
    if len(derived):
        row, stock_unit = terms.row("purchase_uom")[derived], texts_of(uom[derived])
        factor[derived] = stock_units_in(
            texts_of(unit[derived]), stock_unit, terms.rows.texts("item")[row], sizes
        )
        bad, remedy = np.isnan(factor[derived]), "Give its purchase_factor in {}"
        _refuse_units(terms.rows, row[bad], "item", "purchase_uom", stock_unit[bad], remedy, findings)
    is_measure = np.array([is_countable(name) is False for name in unit.categories], dtype=bool)
    return PurchaseUnits(unit, factor, np.nan_to_num(factor) * ~take_or(is_measure, unit.codes, False))


def check_unit_sizes(sizes: Rows, findings: Findings) -> None:
    """Refuse rows of `units` that give one unit of one item two sizes."""
    if len(sizes):
        refuse_conflicts(sizes.assign(uom=sizes.series("uom").str.casefold()), "factor", findings)


def unit_factors(source: Names, target: Names) -> Floats:
    """Return the `target` units in one `source` unit: 1 if either is blank, NaN if they do not convert."""
    factors = np.ones(len(source))
    differing = np.flatnonzero((source.codes != target.codes) & (source.codes >= 0) & (target.codes >= 0))
    for row in differing.tolist():
        factors[row] = conversion_factor(str(source[row]), str(target[row])) or np.nan
    return factors


def _refuse_units(
    rows: Rows, bad: Ints, item: str, column: str, stock_unit: Texts, remedy: str, findings: Findings
) -> None:
    """Refuse the units in `column` of the bad rows. `{}` in the remedy stands for each one's stock unit."""
    for row, stock in sorted(dict(each_row(bad, stock_unit)).items()):
        unit = rows.shown(row, column)
        message = f"{rows.shown(row, item)} is stocked in {stock}, and {unit} cannot be converted to that."
        advice = f"{remedy.format(stock)}, or say in a table named units how many {stock} one {unit} is."
        findings.problem(message, advice, rows.place(row, column), unit)
