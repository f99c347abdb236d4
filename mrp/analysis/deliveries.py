"""Deliveries: each demand, split by the days on which its units can be there."""

from dataclasses import dataclass, replace

import numpy as np

from mrp.analysis.days import NEVER_ARRIVES, demand_days, periods_of, shipping_days
from mrp.analysis.lateness import Lateness, Waits, arrives_with, longest_chain
from mrp.model.arrays import (
    NONE,
    Columns,
    Floats,
    Ints,
    first_served,
    matching_rows,
    running_total,
    starts_group,
    sum_by,
)
from mrp.model.rows import common_keys

_ROUNDING = 1e-12  # of a share of an order


@dataclass(frozen=True, eq=False)
class Deliveries(Columns):
    """The parts of each demand within the horizon, by demand and day."""

    demand: Ints  # a row of plant.demand
    quantity: Floats
    day: Ints  # never before the demand's own; NEVER_ARRIVES for what cannot come
    period: Ints
    limiting: Ints  # the node with which the delay begins, or NONE if the part waits for nothing
    resource: Ints  # on which that node lacks hours, or NONE


@dataclass(frozen=True, eq=False)
class _Batches(Columns):
    """When the output of late orders is there. A batch runs up to where its order's next one begins."""

    order: Ints  # a supply order
    begins: Floats  # as a share of the order, from 0 to 1
    day: Ints
    limiting: Ints  # a node


def deliveries(lateness: Lateness, *, in_batches: bool = True) -> Deliveries:
    """Split the demand by when it can be there.

    With `in_batches`, a late order is built as its parts come in. Otherwise it arrives whole.
    """
    waits = lateness.waits.take(lateness.waits.demand != NONE)
    if in_batches and len(waits):
        waits, limiting = _split_by_batch(waits, _batches(lateness), lateness)
    else:
        limiting = lateness.cause_of(waits.supply_order)
    period = periods_of(lateness.result.plant.calendar, waits.ready)
    late = Deliveries(waits.demand, waits.quantity, waits.ready, period, limiting, np.full(len(waits), NONE))
    late = Deliveries.join([late, _put_off(lateness, waits)])
    parts = Deliveries.join([_without_waiting(lateness, late), late])
    parts = parts.take(np.lexsort((parts.resource, parts.limiting, parts.day, parts.demand)))
    first = starts_group(parts.demand, parts.day, parts.limiting, parts.resource)
    return replace(parts.take(first), quantity=sum_by(np.cumsum(first) - 1, parts.quantity, 0))


def _put_off(lateness: Lateness, waits: Waits) -> Deliveries:
    """Return the parts that a finite plan ships after their period, less what `waits` for a later day."""
    result, plant = lateness.result, lateness.result.plant
    if result.shipments is None:
        return Deliveries.empty()
    parts = result.shipments.take(result.shipments.period > plant.demand.period[result.shipments.demand])
    cell, waiting = common_keys([parts.demand, parts.period], [waits.demand, waits.period])
    waited = sum_by(waiting, waits.quantity, int(cell.max(initial=0)) + 1)
    quantity = parts.quantity - first_served(cell, cell, parts.quantity, waited)
    day = shipping_days(plant, parts)
    late = Deliveries(
        parts.demand,
        quantity,
        day,
        periods_of(plant.calendar, day),
        parts.limiting_node,
        parts.limiting_resource,
    )
    return late.take(quantity > result.tolerance[plant.demand.node[parts.demand]])


def _without_waiting(lateness: Lateness, late: Deliveries) -> Deliveries:
    """Return the rest of each demand: it goes out on its own day, or at once if it is overdue."""
    result, demand, calendar = lateness.result, lateness.result.plant.demand, lateness.result.plant.calendar
    waiting = sum_by(late.demand, late.quantity, len(demand))
    rest = result.demand - waiting
    is_left = rest > np.where(waiting > 0, result.tolerance[demand.node], 0)
    row = np.flatnonzero(is_left & (demand.period < calendar.periods))
    overdue, at_once = lateness.is_overdue[row], demand_days(result.plant)[row]
    day = np.where(overdue, at_once, lateness.own_day[row])
    period = np.where(overdue, periods_of(calendar, at_once), lateness.own_period[row])
    return Deliveries(row, rest[row], day, period, np.full(len(row), NONE), np.full(len(row), NONE))


def _batches(lateness: Lateness) -> _Batches:
    """Work out the batches of every order that is waited for, from the bottom level up."""
    plant, waits = lateness.result.plant, lateness.waits
    awaited = np.unique(waits.supply_order)
    waits = waits.take(np.isin(waits.parent, awaited) & (lateness.held_by[waits.parent] != NONE))
    batches = _Batches(
        awaited, np.zeros(len(awaited)), lateness.timetable.arrival_day[awaited], lateness.node[awaited]
    )
    level = plant.nodes.level[lateness.node[waits.parent]]
    by_level = [waits.take(level == code) for code in np.unique(level)[::-1]]
    # A by-product comes from a level above, so that takes further passes.
    has_byproducts = (lateness.node[waits.supply_order] != waits.node).any()
    for _ in range(longest_chain(lateness.result) if has_byproducts else 1):
        before = batches
        for parts in by_level:
            held_up = _held_up_by(*_split_by_batch(parts, batches, lateness), lateness)
            changed = np.isin(batches.order, parts.parent)
            merged = _latest_of(_Batches.join([batches.take(changed), held_up]))
            batches = _Batches.join([batches.take(~changed), merged])
            batches = batches.take(np.argsort(batches.order, kind="stable"))
        if np.array_equal(before.begins, batches.begins) and np.array_equal(before.day, batches.day):
            break
    return batches


def _split_by_batch(waits: Waits, batches: _Batches, lateness: Lateness) -> tuple[Waits, Ints]:
    """Split the shares among their orders' batches. Return those still late, and what limits each."""
    ends = np.where(np.append(starts_group(batches.order)[1:], True), 1, np.append(batches.begins[1:], 1))
    row, batch = matching_rows(waits.supply_order, batches.order)
    ahead, output = waits.ahead[row], waits.output[row]
    first = np.maximum(ahead, batches.begins[batch] * output)
    quantity = np.minimum(ahead + waits.quantity[row], ends[batch] * output) - first
    ready, order = batches.day[batch], waits.supply_order[row]
    own = lateness.node[order] == waits.node[row]  # a by-product has no receiving time
    ready[own] = lateness.timetable.ready_days(order[own], ready[own])
    ready = np.minimum(ready, waits.ready[row])  # a shortage row also stands for a return or an inspection
    kept = (quantity > lateness.result.tolerance[waits.node[row]]) & (ready > waits.day[row])
    return replace(waits.take(row[kept]), quantity=quantity[kept], ready=ready[kept]), batches.limiting[
        batch[kept]
    ]


def _held_up_by(parts: Waits, limiting: Ints, lateness: Lateness) -> _Batches:
    """Return, for each late share of a part, from which share on it holds up the parent, and until when."""
    sequence = np.lexsort((-parts.ready, parts.requirement, parts.node))
    parts = parts.take(sequence)
    requirement = np.cumsum(starts_group(parts.node, parts.requirement), dtype=np.int64)
    # A fixed quantity is needed before the first unit, so what lacks is set against the rest of the need.
    lacking = running_total(requirement, parts.quantity)
    held_up = np.divide(lacking, parts.variable, out=np.ones(len(parts)), where=parts.variable > 0)
    there_before = np.maximum(parts.completes - held_up, 0)
    begins = _in_whole_units(there_before, parts.parent, lateness)
    day = np.minimum(arrives_with(lateness.timetable, parts), lateness.arrival_day[parts.parent])
    return _Batches(parts.parent, begins, day, limiting[sequence])


def _in_whole_units(share: Floats, order: Ints, lateness: Lateness) -> Floats:
    """Round each share of an order down to whole good units, if its item is counted in those."""
    good, whole = lateness.timetable.good[order], lateness.result.plant.nodes.whole[lateness.node[order]]
    return np.where(whole, np.floor((share + _ROUNDING) * good) / good, share)


def _latest_of(batches: _Batches) -> _Batches:
    """Keep the batches that are later than all before them in their order: a unit needs all its parts."""
    batches = batches.take(np.lexsort((-batches.day, batches.begins, batches.order)))
    latest = np.maximum.accumulate(batches.order * (NEVER_ARRIVES + 1) + batches.day)
    return batches.take(starts_group(latest))
