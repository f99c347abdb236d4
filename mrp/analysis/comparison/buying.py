"""How the suppliers of two plans differ: their terms, prices, days and units."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mrp.analysis.comparison.cells import ChangedCells
from mrp.analysis.comparison.differences import THROUGHOUT, Differences, InputComparison
from mrp.model.arrays import Ints, Texts, texts_of

_OFFER = ("item", "supplier", "valid_from")
# These change no order but by moving the choice of its supplier.
_PRICE_COLUMNS = ("currency", "price_per", "unit_cost")
_RANK_COLUMNS = ("share", "priority")
_TERM_COLUMNS = ("min_lot", "multiple", "purchase_uom", "purchase_factor", "lead_time", "valid_to")


@dataclass(frozen=True, eq=False)
class SupplierDifferences:
    """Differences in what some nodes are supplied on."""

    differences: Differences
    supplier: Texts  # that each concerns; empty if it concerns all of the node's
    is_of_rank: bool = False  # it only tells which supplier is the best


class BuyingComparison:
    """Finds the differences in the tables on suppliers, and the nodes that each of them bears on."""

    def __init__(self, inputs: InputComparison) -> None:
        self._inputs = inputs

    def all(self) -> Iterator[SupplierDifferences]:
        """Yield the differences of each sort. Where two concern one source, the later is named."""
        yield from self._ranks()
        yield from self._calendars()
        yield from self._terms()

    def _ranks(self) -> Iterator[SupplierDifferences]:
        inputs = self._inputs
        if rates := inputs.cells("currencies", ("currency",), "rate"):
            pair, source = self._sources_with(rates, "currency")
            yield self._found(
                source, pair, lambda row: _worded("exchange rate", rates, row, "currency"), True
            )
        for column in _PRICE_COLUMNS:
            yield from self._of_items(inputs.cells("items", ("item",), column), is_of_rank=True)
        breaks = inputs.cells("prices", ("item", "supplier", "min_quantity"), "unit_cost")
        yield from self._of_items(breaks, "price break", is_of_rank=True)
        for column in (*_PRICE_COLUMNS, *_RANK_COLUMNS):
            yield from self._of_items(inputs.cells("item_suppliers", _OFFER, column), is_of_rank=True)
        yield from self._of_items(inputs.cells("items", ("item",), "supplier"), is_of_rank=True)

    def _calendars(self) -> Iterator[SupplierDifferences]:
        if days := self._inputs.cells("suppliers", ("supplier",), "delivery_days"):
            pair, source = self._sources_with(days, "supplier")
            yield self._found(source, pair, lambda row: _worded("delivery days", days, row, "supplier"))
        if closed := self._inputs.rows("holidays", ("date", "until", "supplier", "resource")):
            own = (closed.texts("resource") == "") & (closed.texts("supplier") + closed.texts("site") != "")
            for where in ("site", "shipping_site"):
                sources = self._sources.assign(site=self._sources[where])
                pair, source = _agreeing(closed, sources, ("supplier", "site"))
                yield self._found(source[own[pair]], pair[own[pair]], lambda row: _holiday(closed, row))

    def _terms(self) -> Iterator[SupplierDifferences]:
        inputs = self._inputs
        if sizes := inputs.cells("units", ("uom", "item"), "factor"):
            pair, source = _agreeing(sizes, self._sources_by_unit, ("uom", "item"))
            source = self._sources_by_unit.index.to_numpy()[source]
            yield self._found(source, pair, lambda row: _worded("units", sizes, row, "uom"))
        for column in ("purchase_uom", "purchase_factor", "receiving_time"):
            yield from self._of_items(inputs.cells("items", ("item",), column))
        for column in _TERM_COLUMNS:
            yield from self._of_items(inputs.cells("item_suppliers", _OFFER, column))
        yield from self._of_items(inputs.rows("item_suppliers", _OFFER), "supplier's terms")
        yield from self._of_items(inputs.cells("item_suppliers", ("item", "supplier"), "valid_from"))
        yield from self._of_items(inputs.rows("item_suppliers", ("item", "supplier")), "supplier")

    def _of_items(
        self, cells: ChangedCells, name: str = "", is_of_rank: bool = False
    ) -> Iterator[SupplierDifferences]:
        """Yield the differences in rows that name an item, and perhaps one of its suppliers."""
        if not cells:
            return
        pair, node = self._inputs.nodes_of(cells)
        supplier = (
            cells.texts("supplier")[pair] if cells.new.name != "items" else np.full(len(pair), "", object)
        )

        def describe(row: int) -> str:
            whose = self._inputs.label(node[row]) + (f" from {supplier[row]}" if supplier[row] else "")
            return f"{name or cells.column.replace('_', ' ')}: {whose}, {cells.describe(pair[row])}"

        yield SupplierDifferences(
            Differences(node, np.full(len(node), THROUGHOUT), describe), supplier, is_of_rank
        )

    def _found(
        self, source: Ints, pair: Ints, describe: Callable[[int], str], is_of_rank: bool = False
    ) -> SupplierDifferences:
        """Return the differences of these sources. `describe` takes the pair of rows that each has."""
        node, supplier = (
            self._inputs.new.plant.sources.node[source],
            self._sources["supplier"].to_numpy(object)[source],
        )
        differences = Differences(node, np.full(len(node), THROUGHOUT), lambda row: describe(pair[row]))
        return SupplierDifferences(differences, supplier, is_of_rank)

    def _sources_with(self, cells: ChangedCells, column: str) -> tuple[Ints, Ints]:
        return _agreeing(cells, self._sources, (column,))

    @cached_property
    def _sources(self) -> pd.DataFrame:
        """The names by which the input tables refer to each source of the new plan."""
        nodes, sources = self._inputs.new.plant.nodes, self._inputs.new.plant.sources
        names = {
            "item": nodes.item[sources.node],
            "site": nodes.site[sources.node],
            "shipping_site": sources.site,
            "supplier": sources.bought_from,
            "currency": sources.currency,
            "uom": sources.purchase_uom,
        }
        return pd.DataFrame({name: texts_of(column) for name, column in names.items()}, dtype="str")

    @cached_property
    def _sources_by_unit(self) -> pd.DataFrame:
        """Those sources with their purchase units, and again with each unit of their item in the BOM."""
        bom = self._inputs.new.plant.inputs["bom"]
        used = pd.DataFrame({"item": bom.texts("component"), "uom": bom.texts("uom")}, dtype="str")
        in_the_bom = self._sources[["item"]].reset_index().merge(used.drop_duplicates()).set_index("index")
        return pd.concat([self._sources[["item", "uom"]], in_the_bom])


def _agreeing(cells: ChangedCells, sources: pd.DataFrame, columns: tuple[str, ...]) -> tuple[Ints, Ints]:
    """Return pairs of a changed row and a row of `sources` that agree in each column that the row fills."""
    found = []
    names = pd.DataFrame({name: cells.texts(name) for name in columns}, dtype="str")
    is_filled = names != ""
    for _, group in names.groupby([is_filled[name] for name in columns]):
        on = [name for name in columns if group[name].iat[0]]
        if on:
            sides = group[on], sources[on].reset_index(drop=True)
            left, right = (side.apply(lambda texts: texts.str.casefold()).reset_index() for side in sides)
            found.append(left.merge(right, on=on)[["index_x", "index_y"]].to_numpy(dtype=np.int64))
    pair, source = np.concatenate([np.empty((0, 2), dtype=np.int64), *found]).T
    return pair, source


def _worded(name: str, cells: ChangedCells, pair: int, key: str) -> str:
    return f"{name}: {cells.shown(pair, key)}, {cells.describe(pair)}"


def _holiday(rows: ChangedCells, pair: int) -> str:
    whose = " at ".join(filter(None, [rows.shown(pair, "supplier"), rows.shown(pair, "site")]))
    days = " until ".join(filter(None, [rows.shown(pair, "date"), rows.shown(pair, "until")]))
    return f"holidays: {whose}, {days} {rows.describe(pair)}"
