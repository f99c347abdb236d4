"""What an item is made of and goes into, how long it takes from nothing, and what it costs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrp.analysis.days import receiving_periods
from mrp.analysis.lookup import find_node
from mrp.analysis.questions.families import with_families_as_phantoms, with_families_named
from mrp.analysis.tables.columns import labels, names_at, texts, tidy
from mrp.model.arrays import NONE, Flags, Floats, rows_between, sum_by, take_or
from mrp.model.buying import Standing
from mrp.model.graph import cumulative_lead_times, times_through
from mrp.model.plant import Plant, Supply
from mrp.model.timeunits import DAYS_IN, date_of
from mrp.model.wording import amount, counted
from mrp.planning.costs import list_prices


@dataclass(frozen=True, eq=False, repr=False)
class Structure:
    """What an item is made of and goes into: the answer of `mrp.bom`.

    Attributes
    ----------
    explosion : DataFrame
        The indented bill of materials, with the item itself in the first row.
    where_used : DataFrame
        The items that it goes into, level by level up.
    cumulative_lead_time : float
        The time to make it from nothing, with receiving times, in `lead_time_unit`.
    lead_time_unit : str
        The plant's bucket, or "day" if a lead time is no whole number of those.
    critical_path : tuple of str
        The items whose lead times add up to that time, from the item down.
    rolled_up_cost : float
        The cost of the bought materials and subcontracted work in one good unit, without fixed quantities.
    unpriced : tuple of str
        The bought parts that have no cost, and so count as 0.
    """

    explosion: pd.DataFrame
    where_used: pd.DataFrame
    cumulative_lead_time: float
    lead_time_unit: str
    critical_path: tuple[str, ...]
    rolled_up_cost: float
    unpriced: tuple[str, ...]

    def __repr__(self) -> str:
        lines, cost = counted(len(self.explosion) - 1, "line"), amount(self.rolled_up_cost)
        lead_time = counted(round(self.cumulative_lead_time, 2), self.lead_time_unit)
        return f"<Structure of {self.critical_path[0]}: {lines}, lead time {lead_time}, cost {cost}>"


class _Row(NamedTuple):
    level: int
    node: int
    line: int
    total: float
    repeated: bool


def structure_of(plant: Plant, item: str, site: str | None = None) -> Structure:
    """Work out the structure of an item. Raises an `InputError` if it is not known."""
    plant, families = with_families_as_phantoms(plant)
    node = find_node(plant, item, site)
    current = replace(plant, lines=plant.current_lines.take(~plant.current_lines.byproduct))
    own, receiving = plant.usual_sources.lead_periods, receiving_periods(plant)[plant.usual_source]
    lead, cost = cumulative_lead_times(current, own + receiving), _rolled_up_costs(current)
    below = list(_walk(plant, node, downward=True))
    reached = np.array([row.node for row in below])
    times = {"lead_time": own[reached]}
    if receiving[reached].any():
        times["receiving_time"] = receiving[reached]
    unit = "day" if any((tidy(time) % 1).any() for time in times.values()) else plant.calendar.bucket
    in_unit = DAYS_IN[plant.calendar.bucket] / DAYS_IN[unit]
    explosion = _table(
        plant,
        below,
        **{name: tidy(time * in_unit) for name, time in times.items()},
        cumulative_lead_time=tidy(lead[reached] * in_unit),
        rolled_up_cost=cost[reached].round(6),
    )
    unpriced = np.unique(reached[(np.isnan(list_prices(plant)) & _is_paid_for(plant))[reached]])
    return Structure(
        explosion=with_families_named(explosion, families),
        where_used=with_families_named(_table(plant, list(_walk(plant, node, downward=False))), families),
        cumulative_lead_time=float(explosion["cumulative_lead_time"].iloc[0]),
        lead_time_unit=unit,
        critical_path=tuple(map(plant.nodes.label, _critical_path(current, lead, own + receiving, node))),
        rolled_up_cost=round(float(cost[node]), 6),
        unpriced=tuple(map(plant.nodes.label, unpriced.tolist())),
    )


def _is_paid_for(plant: Plant) -> Flags:
    """Flag the nodes whose own price is part of a cost: those without parts, and the subcontracted ones."""
    has_parts = np.isin(np.arange(len(plant.nodes)), plant.lines.parent)
    return np.asarray(~has_parts | (plant.nodes.supply == Supply.SUBCONTRACT))


def _rolled_up_costs(plant: Plant) -> Floats:
    """Return the cost of one good unit of each node: what its usual supplier asks, and its components'."""
    nodes = plant.nodes
    charged = plant.prices.list_prices(plant.sources)[plant.usual_source]
    is_listed = (plant.usual_sources.standing == Standing.LISTED) & ~np.isnan(charged)
    cost: Floats = np.nan_to_num(np.where(is_listed, charged, list_prices(plant))) * _is_paid_for(plant)
    for level in reversed(plant.levels):
        lines = plant.lines.take(rows_between(plant.lines.parent, level))
        cost[level] += sum_by(
            lines.parent - level.start, lines.quantity * cost[lines.child], len(cost[level])
        )
        cost[level] /= nodes.yield_rate[level]
    return cost


def _critical_path(plant: Plant, lead: Floats, own: Floats, node: int) -> Iterator[int]:
    """Yield the node, its component with the longest cumulative lead time, and so on down."""
    while True:
        yield node
        lines = plant.lines.take(rows_between(plant.lines.parent, slice(node, node + 1)))
        through = times_through(lines, lead, own)
        if not len(lines) or through.max() <= own[node]:
            return
        node = int(lines.child[through.argmax()])


def _walk(plant: Plant, top: int, downward: bool) -> Iterator[_Row]:
    """Walk the BOM depth first. An assembly is opened only once, so rows do not grow with paths."""
    lines = plant.lines
    near, far = (lines.parent, lines.child) if downward else (lines.child, lines.parent)
    order = np.lexsort((plant.nodes.item.codes[far], near))
    first = np.searchsorted(near[order], np.arange(len(plant.nodes) + 1))
    opened, waiting = set(), [(0, top, NONE, 1.0)]
    while waiting:
        level, node, line, total = waiting.pop()
        is_byproduct = line != NONE and lines.byproduct[line]
        leaving = [] if is_byproduct else order[first[node] : first[node + 1]].tolist()
        yield _Row(level, node, line, total, bool(leaving) and node in opened)
        if leaving and node not in opened:
            opened.add(node)
            waiting += [
                (level + 1, int(far[one]), one, total * lines.quantity[one]) for one in reversed(leaving)
            ]


def _table(plant: Plant, rows: list[_Row], **more: Floats) -> pd.DataFrame:
    nodes = plant.nodes
    level, node, line, total, _ = (np.array(column) for column in zip(*rows, strict=True))
    columns = {
        "level": level,
        "item": names_at(nodes.item, node),
        "site": names_at(nodes.site, node),
        "description": names_at(nodes.description, node),
        "type": labels(nodes.supply[node], [supply.name.lower() for supply in Supply]),
        "qty_per": tidy(take_or(plant.lines.quantity, line, 1)),
        "total_quantity": tidy(total),
        "uom": names_at(nodes.uom, node),
        **more,
        "note": texts([", ".join(_notes(plant, row)) for row in rows]),
    }
    return pd.DataFrame(columns)


def _notes(plant: Plant, row: _Row) -> Iterator[str]:
    lines, calendar = plant.lines, plant.calendar
    if row.repeated:
        yield "see above"
    if plant.nodes.successor[row.node] != NONE:
        yield f"replaced by {plant.nodes.label(plant.nodes.successor[row.node])}"
    if row.line == NONE:
        return
    if lines.byproduct[row.line]:
        yield "by-product"
    if lines.fixed[row.line]:
        yield f"plus {amount(lines.fixed[row.line])} for each order"
    if lines.offset[row.line]:
        yield f"offset {lines.offset[row.line]}"
    for word, end in (("from", lines.valid_from[row.line]), ("until", lines.valid_to[row.line])):
        if np.isfinite(end):
            yield f"{word} {date_of(end) if calendar.is_dated else calendar.name(int(end))}"
