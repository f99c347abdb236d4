"""The items and sites that the inputs name, numbered in alphabetical order."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mrp.building.overlay import ANY_SITE, SiteOverlay
from mrp.building.row_checks import warn_once
from mrp.model.arrays import Ints
from mrp.model.findings import Findings, did_you_mean
from mrp.model.inputs import Inputs
from mrp.model.rows import Rows
from mrp.model.schema import TABLES

UNKNOWN = -1
DEFINING_TABLES = [table.name for table in TABLES.values() if table.defines_items]
# The planner's tables whose rows hold for an item or site that another table defines.
REFERRING_TABLES = [
    table
    for table in TABLES.values()
    if not (table.defines_items or table.adds_up or table.for_studies or table.internal)
]


@dataclass(frozen=True, eq=False)
class Catalog:
    """Translates the ids in a table to item and site numbers, and an item at a site to one key."""

    items: "pd.Index[str]"
    sites: "pd.Index[str]"  # empty if the plant names none
    _codes: dict[tuple[Rows, str], Ints] = field(default_factory=dict)

    @classmethod
    def of(cls, inputs: Inputs) -> "Catalog":
        """Collect the items and sites of the BOM and of the tables that define them."""
        items = [*((name, "item") for name in DEFINING_TABLES), ("bom", "parent"), ("bom", "component")]
        sites = [(name, "site") for name in DEFINING_TABLES]
        return cls(_sorted_names(inputs, items), _sorted_names(inputs, sites))

    @property
    def site_count(self) -> int:
        """The number of sites. A plant that names none has one."""
        return max(len(self.sites), 1)

    def item_of(self, rows: Rows, column: str = "item") -> Ints:
        """Return the item number of each row, or `UNKNOWN` for a blank or an undefined item."""
        return self._lookup(self.items, rows, column)

    def site_of(self, rows: Rows, column: str = "site") -> Ints:
        """Return the site number of each row, or `ANY_SITE` for a blank or an undefined site."""
        return self._lookup(self.sites, rows, column)

    def key(self, item: Ints, site: Ints) -> Ints:
        """Return one number for each item at a site. Keys sort by item, and then by site."""
        return item * self.site_count + site

    def split(self, key: Ints) -> tuple[Ints, Ints]:
        """Return the item numbers and the site numbers of keys."""
        return np.divmod(key, self.site_count)

    def label(self, key: int) -> str:
        """Name a key in a message: `BIKE`, or `BIKE at NORTH` if there are several sites."""
        item, site = divmod(key, self.site_count)
        return f"{self.items[item]} at {self.sites[site]}" if len(self.sites) > 1 else str(self.items[item])

    def overlay(self, keys: Ints, rows: Rows, column: str = "item") -> SiteOverlay:
        """Match a table's rows to the nodes with these keys. `column` holds the item of a row."""
        return SiteOverlay(*self.split(keys), self.item_of(rows, column), self.site_of(rows))

    def _lookup(self, names: "pd.Index[str]", rows: Rows, column: str) -> Ints:
        if column not in rows.frame:
            return np.full(len(rows), UNKNOWN)
        if (rows, column) not in self._codes:
            self._codes[rows, column] = positions_in(names, rows.series(column))
        return self._codes[rows, column]


def positions_in(names: "pd.Index[str]", wanted: "pd.Series[str]") -> Ints:
    """Return the position of each wanted name, or `UNKNOWN`. Arrow finds it without making Python strings."""
    known = pa.array(names.array, type=pa.large_string())
    found = pc.index_in(pa.array(wanted.array, type=pa.large_string()), value_set=known)
    return np.asarray(found.fill_null(UNKNOWN), dtype=np.int64)


def _sorted_names(inputs: Inputs, columns: list[tuple[str, str]]) -> "pd.Index[str]":
    given = [inputs[table].frame[column] for table, column in columns if column in inputs[table].frame]
    if not given:
        return pd.Index([], dtype="str")
    names = pa.array(pd.concat(given).array, type=pa.large_string())
    distinct: pd.Series[str] = pd.Series(names.unique().drop_null().sort(), dtype="str")
    return pd.Index(distinct)


def check_sites(inputs: Inputs, catalog: Catalog, findings: Findings) -> None:
    """Refuse references to a site that nothing defines, and warn of a site that looks misspelt."""
    referring = [
        ("items", "source"),
        *(
            (table.name, "site")
            for table in REFERRING_TABLES
            if {"item", "parent"} & set(table.key) and "site" in table
        ),
    ]
    for name, column in referring:
        rows = inputs[name]
        for row in np.flatnonzero(rows.given(column) & (catalog.site_of(rows, column) == UNKNOWN)).tolist():
            site = rows.shown(row, column)
            remedy = did_you_mean(site, catalog.sites) + "A site needs a row in items or inventory."
            findings.problem(f"Nothing defines the site {site}.", remedy, rows.place(row, column), site)
    _warn_of_undescribed_sites(inputs, catalog, findings)


def _warn_of_undescribed_sites(inputs: Inputs, catalog: Catalog, findings: Findings) -> None:
    described = np.concatenate([catalog.site_of(inputs[name]) for name in ("items", "inventory")])
    if not (described != ANY_SITE).any():
        return
    for rows in (inputs["mps"], inputs["receipts"]):
        bare = rows.given("site") & ~np.isin(catalog.site_of(rows), described)
        message = "Neither items nor inventory names the site {}, so it is planned on its own."
        warn_once(findings, rows, bare, "site", message, "Check the spelling.")
