"""The bill of materials: which of its lines hold for a node, and from when to when."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrp.building.catalog import Catalog
from mrp.building.overlay import ANY_SITE, SiteOverlay
from mrp.building.row_checks import warn_once
from mrp.building.validity import placed_on_the_calendar
from mrp.model.arrays import Floats, Ints
from mrp.model.calendar import Calendar
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.rows import Rows


@dataclass(frozen=True, eq=False)
class BillOfMaterials:
    """The checked rows of `bom`, in which a site's rows have been completed from the general ones."""

    rows: Rows  # sorted by parent
    catalog: Catalog

    def lines_of(self, keys: Ints) -> tuple[Ints, Ints]:
        """Return the pairs of a position in `keys` and a row that is one of that node's BOM lines."""
        overlay = self.catalog.overlay(keys, self.rows, "parent")
        return overlay.whole_rows(self.catalog.item_of(self.rows, "component"), _valid_from(self.rows))


def build_bom(inputs: Inputs, catalog: Catalog, calendar: Calendar, findings: Findings) -> BillOfMaterials:
    """Check the dates of the BOM lines, sort them by parent, and complete the rows that name a site."""
    bom, is_used = placed_on_the_calendar(inputs["bom"], "BOM lines", inputs, calendar, findings)
    if not is_used.all():
        bare = ~bom.series("parent").isin(bom.series("parent")[is_used]).to_numpy()
        message = f"No BOM line of {{}} is valid on {inputs.today}, so no parts are planned for that."
        warn_once(findings, bom, bare, "parent", message, "Check valid_from and valid_to.")
        bom = bom.take(is_used)
    bom = bom.take(np.argsort(catalog.item_of(bom, "parent"), kind="stable"))
    return BillOfMaterials(_with_site_rows_completed(bom, catalog), catalog)


def _valid_from(bom: Rows) -> Floats:
    return bom.numbers("valid_from", -np.inf)


def _with_site_rows_completed(bom: Rows, catalog: Catalog) -> Rows:
    """Fill the blank cells of each site's row from the general line for the same parent and component.

    A site's row without `valid_from` stands for every dated version of the line, and is copied for each.
    """
    site = catalog.site_of(bom)
    if (site == ANY_SITE).all():
        return bom
    line = catalog.item_of(bom, "parent") * len(catalog.items) + catalog.item_of(bom, "component")
    local, general = SiteOverlay(line, site, line, site).candidates
    begins = _valid_from(bom)
    same_version = np.isinf(begins[local]) | (begins[local] == begins[general])
    overrides = (site[local] != ANY_SITE) & (site[general] == ANY_SITE) & same_version
    pairs = pd.DataFrame({"local": local, "general": general, "begins": begins[general]})[overrides]
    # Of repeated general lines, the one that fills the blanks must not depend on the order of rows.
    content = np.lexsort(
        [bom.numbers(column) for column in ("offset", "fixed_qty", "batch_size", "scrap", "qty_per")]
    )
    pairs = pairs.iloc[np.argsort(np.argsort(content)[pairs["general"].to_numpy()], kind="stable")]
    pairs = pairs.drop_duplicates(["local", "begins"])
    local, general = pairs["local"].to_numpy(), pairs["general"].to_numpy()
    completed = Rows("bom", bom.take(local).frame.fillna(bom.take(general).frame))
    kept = np.setdiff1d(np.arange(len(bom)), local)
    order = np.argsort(np.concatenate([kept, local]), kind="stable")
    return Rows.stack("bom", [bom.take(kept), completed]).take(order)
