"""The terms on which a study's items are bought: those of each one's usual supplier, as a plan finds them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrp.building.buying import build_prices
from mrp.building.catalog import Catalog, positions_in
from mrp.building.item_master import ItemMaster
from mrp.building.network import Edges, Network
from mrp.building.sources import build_sources
from mrp.model.arrays import NONE, Floats, Ints, Texts, each_row, take_or
from mrp.model.buying import Standing
from mrp.model.calendar import MONDAY_TO_FRIDAY, Calendar
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.plant import Supply
from mrp.model.rows import Rows

_TABLES = ("items", "item_suppliers", "prices", "currencies", "units")


@dataclass(frozen=True, eq=False)
class Terms:
    """The terms of each item. Prices are of one stock unit in the plan's money, and times are in periods."""

    columns: dict[str, Floats]  # by the column of `items` that they stand in for; NaN for a blank
    supplier: Texts
    breaks: list[dict[float, float]]  # {smallest lot: price}


def has_terms(inputs: Inputs) -> bool:
    """Tell whether any item's terms may differ from its plain cells in `items` and `prices`."""
    in_items = any(inputs["items"].given(name).any() for name in ("price_per", "currency", "purchase_uom"))
    return bool(in_items or len(inputs["item_suppliers"]) or inputs["prices"].given("supplier").any())


def usual_terms(keys: pd.DataFrame, inputs: Inputs, bucket: str, findings: Findings) -> Terms:
    """Return the terms of these items and sites. Of dated rows, those that are valid today count."""
    named = Rows.of("inventory", item=keys["item"], site=keys["site"].mask(keys["site"] == ""))
    own = replace(inputs, tables={name: inputs[name] for name in _TABLES} | {"inventory": named})
    catalog = Catalog.of(own)
    if len(catalog.sites):  # an item that names no site gets one that no row names
        catalog = Catalog(catalog.items, catalog.sites.union(pd.Index([""], dtype="str")))
    site = positions_in(catalog.sites, keys["site"].astype("str")).clip(0)
    node_keys = catalog.key(catalog.item_of(named), site)
    items = ItemMaster(inputs["items"], catalog, node_keys)
    network = Network(catalog, node_keys, Edges.empty(), np.full(len(keys), NONE))
    supply = _supply(items, inputs, keys)
    calendar = Calendar(bucket, 1, weekmask=inputs.settings.working_days or MONDAY_TO_FRIDAY)

    found = Findings()  # its warnings are about planning, so only its problems are passed on
    whole = np.zeros(len(keys), dtype=bool)
    built = build_sources(own, items, network, supply, items.names("uom"), whole, calendar, found)
    prices = build_prices(inputs["prices"], built, network, supply, found)
    findings.problems += found.problems
    usual = np.searchsorted(built.sources.node, np.arange(len(keys)))
    sources = built.sources.take(usual)

    prices = prices.take(prices.source == usual[prices.node])
    breaks: list[dict[float, float]] = [{} for _ in range(len(keys))]
    for node, quantity, price in each_row(prices.node, prices.min_quantity, prices.unit_cost):
        breaks[node][quantity] = price
    offers = inputs["item_suppliers"]
    timed = offers.take(offers.given("lead_time"))
    pairs = pd.MultiIndex.from_arrays([keys["item"], sources.supplier.astype(object)])
    is_timed = pairs.isin(list(zip(timed.texts("item"), timed.texts("supplier"), strict=True)))
    is_timed = items.given("lead_time") | (is_timed & (sources.standing == Standing.LISTED))
    columns = {
        "unit_cost": sources.unit_cost,
        "lead_time": np.where(is_timed, sources.lead_periods, np.nan),
        "min_lot": sources.min_lot,
        "multiple": sources.multiple,
    }
    names = np.asarray(sources.supplier.categories, dtype=object)
    return Terms(columns, take_or(names, sources.supplier.codes, ""), breaks)


def _supply(items: ItemMaster, inputs: Inputs, keys: pd.DataFrame) -> Ints:
    """Tell the bought items from the others, whose rows in `item_suppliers` do not count."""
    has_parts = keys["item"].isin(inputs["bom"].series("parent")).to_numpy()
    is_made = items.says("type", "make") | items.says("type", "phantom") | (has_parts & ~items.given("type"))
    return np.where(is_made | items.given("source"), Supply.MAKE, Supply.BUY)
