"""What stock is worth and what it costs to hold, for plans and studies alike."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mrp.building.overlay import SiteOverlay
from mrp.building.row_checks import refuse_conflicts, refuse_rows
from mrp.model.arrays import Floats, Names, each_row, starts_group, take_or
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.rows import Rows
from mrp.model.timeunits import PERIODS_A_YEAR
from mrp.model.wording import listed

_PRICED_TABLES = ("items", "item_suppliers", "prices", "receipts")


def list_price(unit_cost: Floats, prices: Rows, overlay: SiteOverlay) -> Floats:
    """Return each node's `unit_cost`, or where that is blank the price of its smallest lot in `prices`.

    `overlay` matches the rows of `prices` to the nodes. The result is NaN for a node that has neither.
    """
    node, row = overlay.whole_rows()
    by_lot = np.lexsort((prices.numbers("min_quantity")[row], node))
    smallest = by_lot[starts_group(node[by_lot])]
    first_break = np.full(len(unit_cost), np.nan)
    first_break[node[smallest]] = prices.numbers("unit_cost")[row[smallest]]
    return np.where(np.isnan(unit_cost), first_break, unit_cost)


def holding_cost(stated: Floats, yearly_rate: Floats, price: Floats, bucket: str) -> Floats:
    """Return the cost of holding a unit for a period: the stated cost, plus the yearly rate on the price.

    NaN is a blank. The result is NaN if neither cost nor rate is given, or if a rate has no price.

    >>> holding_cost(np.array([0.1, np.nan]), np.array([0.24, 0.24]), np.array([50, 50]), "month")
    array([1.1, 1. ])
    """
    on_capital = yearly_rate * price / PERIODS_A_YEAR[bucket]
    return np.where(yearly_rate > 0, np.nan_to_num(stated) + on_capital, stated)


@dataclass(frozen=True)
class ExchangeRates:
    """The plan's money for one unit of each currency, by its name in upper case."""

    rates: Mapping[str, float]

    def of(self, currency: Names) -> Floats:
        """Return the rate of each currency. It is 1 for a blank, and for the plan's only currency."""
        rates = [self.rates.get(name.upper(), 1.0) for name in currency.categories]
        return take_or(np.array(rates), currency.codes, 1.0)


def exchange_rates(inputs: Inputs, findings: Findings) -> ExchangeRates:
    """Return the stated rates. Refuse each currency without one, unless all prices are in that currency."""
    if not any(inputs[name].given("currency").any() for name in ("items", "item_suppliers", "currencies")):
        return ExchangeRates({})
    table = inputs["currencies"]
    table = table.assign(currency=table.series("currency").str.upper())
    refuse_conflicts(table, "rate", findings)
    rates = dict(each_row(table.texts("currency"), table.numbers("rate")))
    named = Rows.stack(
        "items", [rows.take(rows.given("currency")) for rows in (inputs["items"], inputs["item_suppliers"])]
    )
    currency = named.series("currency").str.upper()
    in_use = {*currency.unique(), *(name for name, rate in rates.items() if rate == 1)}
    is_priced = any(inputs[name].given("unit_cost").any() for name in _PRICED_TABLES)

    def message(row: int) -> str:
        name = named.shown(row, "currency")
        others = listed(sorted(in_use - {name.upper()}))
        return f"{name} has no exchange rate, so its prices cannot be added to those in {others}."

    if is_priced and len(in_use) > 1:
        lacking = (~currency.isin(rates) & ~currency.duplicated()).to_numpy()
        remedy = "In a table named currencies, give each currency its rate: 1 for the plan's own."
        refuse_rows(findings, named, lacking, "currency", message, remedy)
    return ExchangeRates(rates)
