"""The plan by month: demand, supply and stock of each category, and the hours of each resource."""

import numpy as np
import pandas as pd

from mrp.analysis.tables.columns import texts, tidy
from mrp.analysis.tables.master_schedule import Flows
from mrp.building.catalog import Catalog
from mrp.building.item_master import ItemMaster
from mrp.model.arrays import NONE, Floats, Ints, Texts, add_to_rows, starts_group, sum_on_grid, texts_of
from mrp.model.calendar import Calendar, as_dates
from mrp.model.plant import Plant, Supply
from mrp.model.result import Result
from mrp.planning.costs import list_prices


class _Months:
    """The periods of a plan, by the month of each one's first working day. Numbered periods stay apart."""

    def __init__(self, calendar: Calendar) -> None:
        column, names = "period", calendar.indices + calendar.first_number
        if calendar.is_dated:
            days = as_dates(calendar.due_day(calendar.indices))
            column, names = "month", days.astype("datetime64[M]").astype(str)
        self._first = np.flatnonzero(starts_group(names))
        self._last = np.append(self._first[1:], calendar.periods) - 1
        self._columns = {column: names[self._first]}
        if calendar.is_dated and calendar.bucket == "week":  # a month of five weeks has more of everything
            self._columns["weeks"] = self._last - self._first + 1

    def __len__(self) -> int:
        return len(self._first)

    def columns(self, times: int) -> dict[str, object]:
        """Return the columns that name the months and count their weeks, so many times over."""
        return {name: np.tile(values, times) for name, values in self._columns.items()}

    def total(self, grid: Floats) -> Floats:
        """Add up each row of a grid by month."""
        return np.add.reduceat(grid, self._first, axis=1)

    def closing(self, grid: Floats) -> Floats:
        """Return each row's value in the last period of each month."""
        return grid[:, self._last]


def rough_cut_table(plant: Plant, hours: Floats) -> pd.DataFrame:
    """Build `Plan.rough_cut` from the hours, which are resources x periods."""
    months, resources = _Months(plant.calendar), plant.resources
    needed, capacity = months.total(hours), months.total(resources.capacity)
    figures = {
        "hours": needed,
        "capacity": capacity,
        "spare_hours": capacity - needed,
        "cumulative_spare_hours": (capacity - needed).cumsum(axis=1),
    }
    names = {"resource": texts(np.repeat(resources.name, len(months))), **months.columns(len(resources))}
    return pd.DataFrame(names | {name: grid.ravel().round(6) + 0.0 for name, grid in figures.items()})


def families_table(result: Result) -> pd.DataFrame:
    """Build `Plan.families`. Items that are counted in different units are not added up."""
    plant, months = result.plant, _Months(result.plant.calendar)
    category = _categories(plant)
    node = np.flatnonzero((category != "") & (plant.nodes.supply != Supply.PHANTOM))
    members = pd.DataFrame({"category": texts(category[node]), "uom": texts(texts_of(plant.nodes.uom[node]))})
    units = members.groupby("category")["uom"]
    members["uom"] = members["uom"].mask(units.transform("nunique") == 1, units.transform("first"))
    groups = members.groupby(["category", "uom"], dropna=False)
    group, names = np.asarray(groups.ngroup(), dtype=np.int64), groups.size().index.to_frame(index=False)

    def summed(grid: Floats) -> Floats:
        total = np.zeros((len(names), grid.shape[1]))
        add_to_rows(total, group, grid)
        return total

    flows, between_sites = Flows(result, node), _sent_to_other_sites(result)[node]
    quantities = {
        "demand": months.total(flows.forecast + flows.orders + flows.other - between_sites),
        "supply": months.total(flows.supply - between_sites),
        **({"expiring": months.total(flows.expiring)} if flows.expiring.any() else {}),
        "stock": months.closing(flows.stock),
    }
    price = list_prices(plant)[node, None]
    unpriced = summed(np.isnan(price).astype(float))
    has_a_price = unpriced < summed(np.ones_like(price))
    figures = {name: tidy(summed(grid).round(6)) for name, grid in quantities.items()}
    for name, grid in quantities.items():
        figures[f"{name}_value"] = np.where(has_a_price, summed(grid * np.nan_to_num(price)).round(2), np.nan)
    if has_a_price.any() and unpriced.any():
        figures["items_without_a_price"] = np.repeat(unpriced, len(months), axis=1)
    table = names.iloc[np.repeat(np.arange(len(names)), len(months))].reset_index(drop=True).astype("str")
    columns = months.columns(len(names)) | {name: grid.ravel() + 0.0 for name, grid in figures.items()}
    return pd.concat([table, pd.DataFrame(columns)], axis=1)


def _categories(plant: Plant) -> Texts:
    nodes = plant.nodes
    catalog = Catalog(nodes.item.categories, nodes.site.categories)
    keys = catalog.key(nodes.item.codes.astype(np.int64), np.maximum(nodes.site.codes, 0).astype(np.int64))
    return texts_of(ItemMaster(plant.inputs["items"], catalog, keys).names("category"))


def _sent_to_other_sites(result: Result) -> Floats:
    """Return what transfers draw from each node: nodes x periods. It is neither demand nor supply in all."""
    plant, lines, owed = result.plant, result.plant.lines, result.owed
    is_transfer = plant.nodes.supply == Supply.TRANSFER
    orders = result.orders.take(is_transfer[result.orders.node])
    line: Ints = np.searchsorted(lines.parent, orders.node)
    release, quantity = np.maximum(orders.release, 0), orders.quantity * lines.quantity[line]
    owed = owed.take(owed.line != NONE)
    owed = owed.take(is_transfer[lines.parent[owed.line]])
    sent = sum_on_grid(lines.child[line], release, quantity, plant.shape)
    return sent + sum_on_grid(owed.node, owed.period, owed.quantity, plant.shape)
