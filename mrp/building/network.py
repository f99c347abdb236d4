"""The supply network: which items are planned at which sites, and which of them draw on which."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrp.building.bom import BillOfMaterials
from mrp.building.catalog import DEFINING_TABLES, UNKNOWN, Catalog
from mrp.building.item_master import ItemMaster
from mrp.building.overlay import ANY_SITE
from mrp.building.row_checks import refuse_rows
from mrp.model.arrays import NONE, Columns, Ints, take_or
from mrp.model.findings import Findings, did_you_mean
from mrp.model.inputs import Inputs
from mrp.model.rows import Rows
from mrp.model.wording import listed

TRANSFER = -1
SUCCESSOR = -2


@dataclass(frozen=True, eq=False)
class Edges(Columns):
    """BOM lines and transfers. In each, the orders of `parent` draw on the stock of `child`."""

    parent: Ints
    child: Ints
    row: Ints  # of the BOM, TRANSFER or SUCCESSOR


@dataclass(frozen=True, eq=False)
class Network:
    """The nodes, as catalog keys, and the edges between them. An edge names nodes by their position."""

    catalog: Catalog
    keys: Ints
    edges: Edges
    successor: Ints  # of each node: the node that replaces it, or NONE

    @cached_property
    def _positions(self) -> "pd.Index[int]":
        return pd.Index(self.keys)

    @cached_property
    def links(self) -> Edges:
        """The edges, and then one from each node that is replaced to its successor."""
        node = np.flatnonzero(self.successor != NONE)
        return Edges.join([self.edges, Edges(node, self.successor[node], np.full(len(node), SUCCESSOR))])

    def node_of(self, item: Ints, site: Ints) -> Ints:
        """Return the position of each item at a site, or `UNKNOWN` if it is not planned there."""
        found = self._positions.get_indexer(pd.Index(self.catalog.key(item, site)))
        return np.where((item == UNKNOWN) | (site == ANY_SITE), UNKNOWN, found)

    def locate(self, rows: Rows, findings: Findings) -> Ints:
        """Return the node of each row of stock, demand or supply.

        A row may leave out the site if its item is planned at only one. Otherwise that is refused.
        """
        item, site = self.catalog.item_of(rows), self.catalog.site_of(rows)
        node_item, node_site = self.catalog.split(self.keys)
        only_site = np.zeros(len(self.catalog.items), dtype=np.int64)
        only_site[node_item] = node_site
        unclear = (site == ANY_SITE) & (np.bincount(node_item, minlength=len(only_site))[item] > 1)

        def message(row: int) -> str:
            sites = listed(self.catalog.sites[np.sort(node_site[node_item == item[row]])].tolist())
            return f"{rows.shown(row, 'item')} is planned at {sites}, and this row names no site."

        refuse_rows(findings, rows, unclear, "item", message, "Put one of them in a site column.")
        return self.node_of(item, np.where(site == ANY_SITE, only_site[item], site))

    def rows_for(self, rows: Rows, *key: NDArray[Any]) -> tuple[Ints, Ints]:
        """Return the pairs of a node and a row that holds for it. See `SiteOverlay.whole_rows`."""
        return self.catalog.overlay(self.keys, rows).whole_rows(*key)

    def reordered(self, order: Ints) -> "Network":
        """Return the network whose node i is this one's node `order[i]`."""
        position = np.argsort(order)
        edges = Edges(position[self.edges.parent], position[self.edges.child], self.edges.row)
        return Network(self.catalog, self.keys[order], edges, take_or(position, self.successor[order], NONE))


def build_network(inputs: Inputs, catalog: Catalog, bom: BillOfMaterials) -> Network:
    """Find all nodes and edges, starting at the nodes that tables name and following parts and sources."""
    keys, edges = _explore(_named_keys(inputs, catalog), np.empty(0, dtype=np.int64), inputs["items"], bom)
    # If no row gives an item a site, it is planned at the site with the most items.
    item, site = catalog.split(keys)
    unplaced = np.setdiff1d(np.arange(len(catalog.items)), item)
    main_site = np.full(len(unplaced), np.bincount(site, minlength=1).argmax())
    keys, more = _explore(catalog.key(unplaced, main_site), keys, inputs["items"], bom)
    found = Edges.join([Edges(*[np.empty(0, dtype=np.int64)] * 3), *edges, *more])
    parent, child = np.searchsorted(keys, found.parent), np.searchsorted(keys, found.child)
    successor = pd.Index(keys).get_indexer(pd.Index(_successor_keys(inputs["items"], catalog, keys)))
    return Network(catalog, keys, Edges(parent, child, found.row), np.asarray(successor))


def check_successors(items: Rows, catalog: Catalog, findings: Findings) -> None:
    """Refuse a successor that nothing defines."""
    unknown = items.given("replaced_by") & (catalog.item_of(items, "replaced_by") == UNKNOWN)
    for row in np.flatnonzero(unknown).tolist():
        name = items.shown(row, "replaced_by")
        remedy = did_you_mean(name, catalog.items) + "Give it a row in items, with its lead time."
        findings.problem(
            f"Nothing defines the successor {name}.", remedy, items.place(row, "replaced_by"), name
        )


def _successor_keys(items: Rows, catalog: Catalog, keys: Ints) -> Ints:
    """Return the key of each node's successor, at the same site. It is negative if there is none."""
    item = take_or(
        catalog.item_of(items, "replaced_by"), ItemMaster(items, catalog, keys).row("replaced_by"), UNKNOWN
    )
    return catalog.key(item, catalog.split(keys)[1])


def _with_successors(parts: Ints, items: Rows, catalog: Catalog) -> Ints:
    """Add to the keys of parts those of their successors, and of the successors of those."""
    new = parts if items.given("replaced_by").any() else parts[:0]
    while len(new):
        successors = _successor_keys(items, catalog, new)
        new = np.setdiff1d(successors[successors >= 0], parts)
        parts = np.concatenate([parts, new])
    return parts


def _named_keys(inputs: Inputs, catalog: Catalog) -> Ints:
    """Return the keys of the nodes that a row names with both item and site."""
    if catalog.site_count == 1:
        return np.arange(len(catalog.items))
    keys = []
    for rows in (inputs[name] for name in DEFINING_TABLES):
        placed = rows.given("site")
        keys.append(catalog.key(catalog.item_of(rows)[placed], catalog.site_of(rows)[placed]))
    return np.unique(np.concatenate(keys))


def _explore(new: Ints, known: Ints, items: Rows, bom: BillOfMaterials) -> tuple[Ints, list[Edges]]:
    """Follow the edges from the `new` nodes as far as they go. Return all keys, sorted, and the edges."""
    edges = []
    while len(new):
        known = np.sort(np.concatenate([known, new]))
        edges.append(_edges_from(ItemMaster(items, bom.catalog, new), bom))
        child, is_part = edges[-1].child, edges[-1].row != TRANSFER
        children = np.concatenate([child[~is_part], _with_successors(child[is_part], items, bom.catalog)])
        new = np.unique(children[~np.isin(children, known)])
    return known, edges


def source_sites(items: ItemMaster) -> Ints:
    """Return the site that ships each node, or `ANY_SITE` if none does.

    A source on a general row does not apply at that source itself.
    """
    catalog, row = items.catalog, items.row("source")
    source = take_or(catalog.site_of(items.rows, "source"), row, ANY_SITE)
    general = take_or(catalog.site_of(items.rows), row, ANY_SITE) == ANY_SITE
    return np.where(general & (source == catalog.split(items.keys)[1]), ANY_SITE, source)


def _edges_from(items: ItemMaster, bom: BillOfMaterials) -> Edges:
    """Return the edges that leave the nodes of `items`, with both ends as catalog keys."""
    catalog = items.catalog
    item, site = catalog.split(items.keys)
    source = source_sites(items)
    shipped = source != ANY_SITE
    at_source = catalog.key(item[shipped], source[shipped])
    transfers = Edges(items.keys[shipped], at_source, np.full(len(at_source), TRANSFER))
    made = ~shipped & ~items.says("type", "buy")
    owner, row = bom.lines_of(items.keys[made])
    used = (bom.rows.numbers("qty_per") + bom.rows.numbers("fixed_qty"))[row] > 0
    owner, row = owner[used], row[used]
    part = catalog.key(catalog.item_of(bom.rows, "component")[row], site[made][owner])
    return Edges.join([transfers, Edges(items.keys[made][owner], part, row)])
