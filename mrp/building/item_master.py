"""The item master: the columns of `items`, with an entry for each node."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mrp.building.catalog import Catalog
from mrp.building.overlay import SiteOverlay
from mrp.building.row_checks import refuse_conflicts
from mrp.model.arrays import Flags, Floats, Ints, Names, Texts, take_or
from mrp.model.findings import Findings
from mrp.model.rows import Rows

_NO_NAMES = pd.CategoricalDtype(pd.Index([], dtype="str"))


@dataclass(frozen=True, eq=False)
class ItemMaster:
    """The `items` table as it applies to some nodes, which are given by their catalog keys.

    A node takes each cell from its site's row, or else from the item's general row. The methods are those
    of `Rows`, and return an entry for each node.
    """

    rows: Rows
    catalog: Catalog
    keys: Ints

    @cached_property
    def _overlay(self) -> SiteOverlay:
        return self.catalog.overlay(self.keys, self.rows)

    def row(self, column: str) -> Ints:
        """Return the row from which each node takes the column, or -1 if none has it."""
        if column not in self.rows.frame:
            return np.full(len(self.keys), -1)
        return self._overlay.cell_rows(self.rows.given(column))

    def given(self, column: str) -> Flags:
        """Tell which nodes have a value in the column."""
        return self.row(column) >= 0

    def numbers(self, column: str, blank: float | None = None) -> Floats:
        """Return a number column, with `blank` in blank cells: by default the schema's default, or NaN."""
        if blank is None:
            default = self.rows.table.column(column).default
            blank = np.nan if default is None else float(default)
        if column not in self.rows.frame:
            return np.full(len(self.keys), blank, dtype=float)
        return take_or(self.rows.numbers(column), self.row(column), blank)

    def says(self, column: str, value: str) -> Flags:
        """Tell which nodes have that value in a text column."""
        if column not in self.rows.frame:
            return np.zeros(len(self.keys), dtype=bool)
        return take_or(self.rows.says(column, value), self.row(column), False)

    def units(self, column: str) -> Texts:
        """Return the unit of time of each node's duration. It is empty for a bare number."""
        return take_or(self.rows.units(column), self.row(column), "")

    def names(self, column: str) -> Names:
        """Return a text column as categories, which are sorted."""
        if column not in self.rows.frame:
            return pd.Categorical.from_codes(np.full(len(self.keys), -1, dtype=np.int8), dtype=_NO_NAMES)
        codes, names = self.rows.series(column).factorize(sort=True)
        return pd.Categorical.from_codes(take_or(codes, self.row(column), -1), pd.Index(names))


def check_repeated_rows(rows: Rows, catalog: Catalog, findings: Findings) -> None:
    """Refuse rows of `items` for one item and site that disagree. They may repeat or complete each other."""
    key = catalog.item_of(rows) * (catalog.site_count + 1) + catalog.site_of(rows)
    repeated = rows.take(pd.Index(key).duplicated(keep=False))
    for column in rows.table.columns:
        if column.name not in ("item", "site"):
            refuse_conflicts(repeated, column.name, findings)
