"""What suppliers charge: price breaks, freight, and the rest of the `suppliers` table."""

import numpy as np
import pandas as pd

from mrp.building.catalog import UNKNOWN, positions_in
from mrp.building.network import Network
from mrp.building.plausibility import warn_of_far_prices
from mrp.building.row_checks import refuse_conflicts, warn_once
from mrp.building.sources import BuiltSources
from mrp.model.arrays import NONE, Ints, matching_rows, take_or
from mrp.model.buying import Prices, Sources, Suppliers
from mrp.model.findings import Findings
from mrp.model.plant import Supply
from mrp.model.rows import Rows


def build_prices(
    rows: Rows, built: BuiltSources, network: Network, supply: Ints, findings: Findings
) -> Prices:
    """Return each source's price breaks, in rising order of quantity. Transfers and phantoms have none.

    A row without a supplier holds for the sources with no price of their own, here or in `item_suppliers`.
    """
    refuse_conflicts(rows, "unit_cost", findings)
    sources, is_general = built.sources, ~rows.given("supplier")
    supplier = _supplier_rows(rows, sources)
    node, row = network.rows_for(rows, rows.texts("supplier"))
    pair, source = matching_rows(node, sources.node)
    row = row[pair]
    is_own = (supplier[row] == sources.supplier.codes[source]) & (supplier[row] != UNKNOWN)
    _warn_of_unused_prices(rows, np.setdiff1d(row[~is_general[row]], row[is_own]), findings)
    has_own = built.has_own_price.copy()
    has_own[source[is_own]] = True
    holds = is_own | (is_general[row] & ~has_own[source])
    holds &= ~np.isin(supply[sources.node[source]], [Supply.TRANSFER, Supply.PHANTOM])
    node = sources.node[source]
    factor = np.where(is_own, sources.rate[source] / sources.price_per[source], built.item_price_factor[node])
    prices = Prices(node, source, rows.numbers("min_quantity")[row], rows.numbers("unit_cost")[row] * factor)
    prices = prices.take(holds)
    warn_of_far_prices(rows, row[holds], prices.unit_cost, sources.unit_cost[prices.source], findings)
    return prices.sorted_by(prices.source, "min_quantity")


def _warn_of_unused_prices(rows: Rows, unused: Ints, findings: Findings) -> None:
    message = "The prices of {} are not used for an item that it does not supply."
    remedy = "Name it as the item's supplier in items, or in item_suppliers."
    warn_once(findings, rows, np.isin(np.arange(len(rows)), unused), "supplier", message, remedy)


def build_suppliers(rows: Rows, sources: Sources, findings: Findings) -> Suppliers:
    """Return the facts of each supplier, in the order of `sources.supplier.categories`."""
    for column in ("freight", "min_order_value", "payment_days"):
        refuse_conflicts(rows, column, findings)
    supplier = _supplier_rows(rows, sources)
    unused = (supplier == UNKNOWN) & (rows.numbers("freight") > 0)
    message = "No item is bought from {}, so no freight is charged."
    warn_once(findings, rows, unused, "supplier", message, "Check the supplier column of items.")

    def row_of(column: str) -> Ints:
        row, stated = (
            np.full(len(sources.supplier.categories), NONE),
            (supplier != UNKNOWN) & rows.given(column),
        )
        row[supplier[stated]] = np.flatnonzero(stated)
        return row

    return Suppliers(
        name=take_or(rows.texts("name"), row_of("name"), ""),
        address=take_or(rows.texts("address"), row_of("address"), ""),
        email=take_or(rows.texts("email"), row_of("email"), ""),
        freight=take_or(rows.numbers("freight"), row_of("freight"), 0),
        min_order_value=take_or(rows.numbers("min_order_value"), row_of("min_order_value"), 0),
        payment_days=take_or(rows.numbers("payment_days"), row_of("payment_days"), 0).astype(np.int64),
    )


def _supplier_rows(rows: Rows, sources: Sources) -> Ints:
    return positions_in(pd.Index(sources.supplier.categories, dtype="str"), rows.series("supplier"))
