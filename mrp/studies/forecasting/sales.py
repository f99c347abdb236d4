"""The items to forecast, and their past demand on a grid of items x periods."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from mrp.algorithms.forecasting import since_launch, with_borrowed_history
from mrp.building.history import History, history_bucket
from mrp.building.periods import days_covered
from mrp.building.row_checks import warn_once
from mrp.model.arrays import Flags, Floats, Ints, Texts, sum_on_grid, take_or
from mrp.model.findings import Findings, did_you_mean
from mrp.model.inputs import Inputs
from mrp.model.limits import MOST_ITEM_PERIODS
from mrp.model.options import option
from mrp.model.rows import Rows
from mrp.model.timeunits import monday_of
from mrp.model.wording import listed
from mrp.studies.forecasting.periods import Periods
from mrp.studies.items import Items, history_owners, keys_of, list_items

_LEAST_ITEMS_TO_MISS = 10  # that sell in a usual period, for a period with none to look like a gap


@dataclass(frozen=True, eq=False)
class Sales:
    """Each item's net demand by period, which is NaN before its first row."""

    items: Items
    own: Floats
    with_borrowed: Floats  # the same, after the history of the item that it is `like`
    lender: Texts  # that item, or empty

    def take(self, chosen: Flags) -> Self:
        """Return the sales of some of the items."""
        grids = {name: getattr(self, name)[chosen] for name in ("own", "with_borrowed", "lender")}
        return replace(self, items=self.items.take(chosen), **grids)


def measure_sales(inputs: Inputs, periods: Periods, findings: Findings) -> Sales:
    """Add up the history of every item that a table names, also of those that have none."""
    keys = _keys(inputs)
    owner = history_owners(keys, inputs, findings)
    if len(keys) * (periods.horizon - periods.history.start) > MOST_ITEM_PERIODS:
        message = (
            f"{len(keys):,} items over {periods.horizon - periods.history.start:,} periods are too many."
        )
        findings.problem(message, f"Use a longer {option('bucket')}, or a shorter {option('horizon')}.")
    findings.raise_problems()
    own = since_launch(_grid(inputs["history"], owner, len(keys), periods))
    _warn_of_gaps(own, periods, findings)
    _warn_of_unlisted_items(inputs, findings)
    history = History(np.nan_to_num(own), ~np.isnan(own[:, -1]))
    items = Items(keys, inputs, periods.calendar.bucket, history, findings)
    lender = _lenders(items, np.asarray((own > 0).any(axis=1)))
    borrowed = with_borrowed_history(own, lender, periods.a_year)
    is_longer = np.nan_to_num(borrowed - np.nan_to_num(own)).any(axis=1)
    return Sales(items, own, borrowed, np.where(is_longer, items.texts("like"), ""))


def _keys(inputs: Inputs) -> pd.DataFrame:
    """List the items and their sites. One that is `like` another, and has no site, gets that one's sites."""
    keys, rows = list_items([inputs["history"], inputs["items"]]), inputs["items"]
    likes = keys_of(rows).assign(like=rows.texts("like"))[rows.given("like")]
    likes = likes[likes["item"].isin(keys.loc[keys["site"] == "", "item"])]
    likes = likes[~likes["item"].isin(inputs["history"].series("item").unique())]
    sites = likes.drop(columns="site").merge(keys.rename(columns={"item": "like"}))
    keys = list_items(Rows.of("items", item=part["item"], site=part["site"]) for part in (keys, sites))
    return keys.sort_values(["item", "site"], ignore_index=True)


def _grid(rows: Rows, owner: Ints, items: int, periods: Periods) -> Floats:
    day, quantity = days_covered(rows)[0], rows.numbers("quantity")
    if periods.calendar.is_dated and periods.calendar.bucket == "month":
        is_week = rows.says("period_unit", "week") | (history_bucket(rows, "day") == "week")
        day, quantity, owner = _weeks_as_days(is_week, day, quantity, owner)
    column, columns = periods.holding(day) - periods.history.start, len(periods.history)
    counts = column >= 0
    grid = sum_on_grid(owner[counts], column[counts], quantity[counts], (items, columns))
    first = np.full(items, columns)
    np.minimum.at(first, owner, column)
    return np.where(np.arange(columns) >= first[:, None], grid.round(9), np.nan)


def _weeks_as_days(is_week: Flags, day: Ints, quantity: Floats, owner: Ints) -> tuple[Ints, Floats, Ints]:
    """Share each week's total over its days, since some weeks lie in two months."""
    days = np.where(is_week, 7, 1)
    first = np.repeat(np.where(is_week, monday_of(day), day), days)
    later = np.arange(days.sum()) - np.repeat(days.cumsum() - days, days)
    return first + later, np.repeat(quantity / days, days), np.repeat(owner, days)


def _warn_of_gaps(grid: Floats, periods: Periods, findings: Findings) -> None:
    selling = (grid > 0).sum(axis=0)
    if periods.calendar.bucket != "day" and np.median(selling) >= _LEAST_ITEMS_TO_MISS and not selling.all():
        empty = np.flatnonzero(selling == 0) + periods.history.start
        message = (
            f"Nothing at all was sold in {listed([periods.calendar.name(one) for one in empty.tolist()])}."
        )
        findings.warn(message, "That counts as no demand. If rows are missing, add them.", notable=True)


def _warn_of_unlisted_items(inputs: Inputs, findings: Findings) -> None:
    """Name the items that an item master lacks, if it has most others. A misspelt id splits a history."""
    rows = inputs["history"]
    is_unlisted = ~rows.series("item").isin(inputs["items"].series("item")).to_numpy()
    if is_unlisted.mean() < 0.5:
        message = "The history has {}, which the items table lacks."
        warn_once(findings, rows, is_unlisted, "item", message, "It is forecast too. Check the spelling.")


def _lenders(items: Items, has_sold: Flags) -> Ints:
    """Return the position of the item that each is `like`, at the same site or at its only one; else -1."""
    like, sellers = items.texts("like"), np.flatnonzero(has_sold)
    if not (like != "").any():
        return np.full(len(items), -1)
    sold = items.keys.iloc[sellers]
    wanted = pd.MultiIndex.from_arrays([like, items.texts("site")])
    lender = take_or(sellers, pd.MultiIndex.from_frame(sold).get_indexer(wanted), -1)
    at_one_site = ~sold["item"].duplicated(keep=False).to_numpy()
    elsewhere = pd.Index(sold["item"][at_one_site]).get_indexer(pd.Index(like))
    lender = np.where(lender >= 0, lender, take_or(sellers[at_one_site], elsewhere, -1))
    for position in np.flatnonzero((like != "") & (lender < 0)).tolist():
        name, place = like[position], items.place(position, "like")
        message = f"{items.label(position)} is like {name}, which has no sales to borrow"
        message += " at that site." if (sold["item"] == name).any() else "."
        if has_sold[position]:  # its own history will do
            items.findings.warn(message, "Correct the cell, or empty it.", place, notable=True)
        else:
            remedy = did_you_mean(name, set(sold["item"]) - {name}) + "Name an item that has a history."
            items.findings.problem(message, remedy, place, name)
    return lender


def selling_shares(items: Items, periods: Periods) -> Floats:
    """Return the share of each period in which each item is still sold, by its `phase_out`."""
    rows = items.inputs["items"]
    periods.refuse_other_kind(rows, "phase_out", items.findings)
    stop = np.where(rows.given("phase_out"), days_covered(rows, "phase_out")[1] + 1, np.inf)
    return periods.share_before(take_or(stop, items.source_rows("phase_out"), np.inf))
