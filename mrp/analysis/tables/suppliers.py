"""An item's suppliers, and why each order went to the one that it did."""

import numpy as np
import pandas as pd

from mrp.analysis.days import NEVER_ARRIVES
from mrp.analysis.notices import has_no_valid_supplier
from mrp.analysis.reasons import delivery_days_text
from mrp.analysis.tables.columns import moment_column, names_at, texts, tidy
from mrp.model.arrays import NONE, Floats, Ints, Texts, each_row, matching_rows, take_or, texts_of
from mrp.model.buying import Standing
from mrp.model.plant import Plant
from mrp.model.result import PLANNED, Criterion, Result

_LOST_BY = {
    Criterion.VALIDITY: "is not valid on the due date",
    Criterion.TIMING: "would be late",
    Criterion.PRIORITY: "comes later by priority",
    Criterion.SHARE: "would leave the shares further from their targets",
    Criterion.PRICE: "costs more, or has no price",
    Criterion.ID: "is as good, but comes later by id",
}


def listed_sources(plant: Plant, nodes: Ints) -> Ints:
    """Return the rows of `plant.sources` that `item_suppliers` lists for these nodes."""
    _, source = matching_rows(nodes, plant.sources.node)
    return np.asarray(source[plant.sources.standing[source] == Standing.LISTED])


def suppliers_table(plant: Plant, source: Ints) -> pd.DataFrame:
    """Build a row for each of these sources, with its terms in stock units and in the plan's money."""
    sources = plant.sources.take(source)
    columns = {
        "item": names_at(plant.nodes.item, sources.node),
        "site": names_at(plant.nodes.site, sources.node),
        "supplier": sources.supplier,
        "supplier_item": sources.supplier_item,
        "priority": np.where(np.isinf(sources.priority), np.nan, sources.priority),
        "share": _if_set(sources.share),
        "lead_time": texts([plant.lead_time_text(row) for row in source.tolist()]),
        "delivery_days": texts([delivery_days_text(plant, row) for row in source.tolist()]),
        "price_each": tidy(plant.prices.list_prices(plant.sources)[source]),
        "min_lot": _if_set(sources.min_lot),
        "multiple": _if_set(sources.multiple * (sources.multiple != 1)),  # 1 only says that units are whole
        "purchase_uom": sources.purchase_uom,
        "purchase_factor": sources.purchase_factor,
    }
    ends = {"valid_from": sources.valid_from, "valid_to": sources.valid_to}
    days = {name: np.where(np.isinf(end), NEVER_ARRIVES, end).astype(np.int64) for name, end in ends.items()}
    return pd.DataFrame(columns | {name: moment_column(plant.calendar, day) for name, day in days.items()})


def _if_set(figure: Floats) -> Floats:
    return np.where(figure > 0, tidy(figure), np.nan)


def reasons_for_suppliers(result: Result, rows: Ints) -> Texts:
    """Say why each of these rows of `result.orders` has its supplier. It is empty if there is no choice."""
    plant, reasons = result.plant, np.full(len(rows), "", dtype=object)
    chosen = np.flatnonzero(plant.has_a_choice[result.orders.node[rows]])
    orders = result.orders.take(rows[chosen])
    losers = _losers(result, np.unique(orders.source))
    is_named = take_or(plant.firm_orders.source, orders.firm, NONE) != NONE
    columns = (
        orders.source,
        orders.due,
        orders.firm != PLANNED,
        is_named,
        has_no_valid_supplier(plant, orders),
    )
    for row, source, due, is_firm, keeps_it, falls_back in each_row(chosen, *columns):
        if keeps_it:
            reasons[row] = "A firm order keeps its supplier."
        elif falls_back:
            reasons[row] = "No supplier is valid on the due date, so the item's own values apply."
        elif is_firm:
            reasons[row] = "The firm order names no supplier, so it gets the best one for its date."
        elif (source, due) not in losers:
            reasons[row] = "It is an optimized lot, and was costed with this supplier."
        else:
            reasons[row] = f"{'; '.join(losers[source, due].values()) or 'It is the only listed supplier'}."
    return reasons


def _losers(result: Result, winners: Ints) -> dict[tuple[int, int], dict[str, str]]:
    """Return why each other listed supplier lost, by the winning source and due period.

    Of a supplier's dated rows, the valid one counts.
    """
    sources, rivals = result.plant.sources, result.rivals
    rivals, names = rivals.take(np.isin(rivals.source, winners)), texts_of(sources.supplier)
    rivals = rivals.take(np.argsort(rivals.criterion == Criterion.VALIDITY, kind="stable"))
    is_late = result.releases.period_of(rivals.source, rivals.due) < 0
    is_listed = sources.standing[rivals.rival] == Standing.LISTED
    found: dict[tuple[int, int], dict[str, str]] = {}
    columns = (rivals.source, rivals.due, rivals.rival, rivals.criterion, is_late, is_listed)
    for source, due, rival, criterion, late, listed in each_row(*columns):
        defeats = found.setdefault((source, due), {})
        if listed and names[rival] != names[source]:
            why = "would be later still" if late and criterion == Criterion.TIMING else _LOST_BY[criterion]
            defeats.setdefault(names[rival], f"{names[rival]} {why}")
    return found
