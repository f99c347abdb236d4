"""The backward pass: from the last period to the first, put each lot as near to its need as the hours allow.

It starts from a schedule that can be carried out, and never has more of a node due by any period than that
schedule has. So the parts are always there, and the schedule's own hours are always a way out.
"""

from dataclasses import dataclass, replace

import numpy as np

from mrp.finite.faults import Faults
from mrp.finite.hours import Hours, Wishes
from mrp.finite.jobs import brought_forward
from mrp.finite.lot_sizes import LotSizes
from mrp.finite.overtime import postponed_overtime
from mrp.finite.shop import Shop
from mrp.finite.work import Needs, Planner, Schedule
from mrp.model.arrays import NONE, Flags, Floats, Ints, sum_on_grid
from mrp.model.graph import with_all_above
from mrp.model.result import Lots, Result, Shipments
from mrp.planning.level import Level
from mrp.planning.lot_limits import round_up

_MOST_ATTEMPTS = 12


@dataclass(frozen=True, eq=False)
class _Leeway:
    """How far a backward pass trusts the rules, and which hours it may use."""

    is_bound: Flags  # the nodes that stay within the schedule; the others keep the lots of their rules
    is_kept: Flags  # those of them whose lots do not move at all
    is_reserved: Flags  # the resources on which the schedule keeps its hours until its lots have moved
    hours: Floats  # the most to which a resource is loaded by choice, resources x periods


def as_late_as_possible(
    planner: Planner, settled: Schedule, *, to_make_room: bool = False, totals: Floats | None = None
) -> Result:
    """Plan the schedule's shipments with each lot as near to its rule as the hours and the parts allow.

    Overtime is the last resort. If the pass is only `to_make_room` for more needs, it is used freely, and the
    lots cover just the shipments. `totals` asks for so much of some nodes by each period, needed or not.
    """
    shop, capacity = planner.shop, planner.shop.plant.resources.capacity
    if to_make_room:
        return _within(shop.most_hours, planner, settled, totals, to_make_room=True)[0]
    result, faults = _within(capacity, planner, settled, totals)
    if faults.short.any() or not faults.has_overtime.any():
        return result
    # The overtime that is left lies in the first periods of each busy run.
    settled = replace(settled, lots=planner.lots_of(result))
    latest = _within(shop.most_hours, planner, settled, totals)[1]
    hours = capacity + postponed_overtime(capacity, faults.hours, latest.hours)
    later, its_faults = _within(np.minimum(hours, shop.most_hours), planner, settled, totals)
    return result if its_faults.any() or its_faults.overtime > faults.overtime else later


def _within(
    hours: Floats, planner: Planner, settled: Schedule, totals: Floats | None, *, to_make_room: bool = False
) -> tuple[Result, Faults]:
    """Make backward passes that fill the resources up to `hours`, with less leeway until one has no fault."""
    shop = planner.shop
    plant = planner.plant(with_margins=not to_make_room, by_rule=not to_make_room)
    # Where all lots are just what is needed, the rules have nothing to add.
    is_bound = shop.has_orders & (to_make_room or not planner.has_more_than_units)
    if totals is not None:
        is_bound |= shop.has_orders & (totals[:, -1] > 0)
    leeway = _Leeway(is_bound, np.zeros_like(is_bound), _is_simple(shop), hours)
    for attempts_left in reversed(range(_MOST_ATTEMPTS)):
        result = planner.placed(plant, _Backward(shop, settled.lots, leeway, totals), settled.shipments)
        faults = Faults.of(result, planner)
        stricter = _stricter(leeway, faults, shop)
        if stricter is None:
            break
        leeway = stricter if attempts_left > 2 else _strictest(stricter, shop, keep_all=attempts_left == 1)
    return result, faults


def levelled(planner: Planner, earliest: Floats, needs: Needs, *, by_rule: bool) -> Floats:
    """Return lots for the needs that fit the hours, except where that would take them before `earliest`."""
    shop, wanted = planner.shop, needs.take(needs.demand != NONE)
    nothing = np.zeros_like(shop.has_orders)
    leeway = _Leeway(shop.has_orders, nothing, np.zeros(len(shop.most_hours), dtype=bool), shop.most_hours)
    shipments = Shipments.unhindered(wanted.demand, wanted.period, wanted.quantity)
    result = planner.placed(planner.plant(False, by_rule), _Backward(shop, earliest, leeway), shipments)
    return planner.lots_of(result)


def _is_simple(shop: Shop) -> Flags:
    """Flag the resources that serve one level, with orders whose hours fall in one period.

    On those, no lot can be kept from a period by the hours of one that is going to move.
    """
    routings, resources = shop.routings, len(shop.plant.resources)
    level = shop.plant.nodes.level[routings.node]
    highest, lowest = np.zeros(resources, dtype=np.int64), np.full(resources, level.max(initial=0))
    np.maximum.at(highest, routings.resource, level)
    np.minimum.at(lowest, routings.resource, level)
    is_spread = np.asarray(shop.shares[:, :, 1:].any(axis=(1, 2)))[shop.table_row[routings.node, -1]]
    return np.asarray(
        (highest == lowest) & (np.bincount(routings.resource[is_spread], minlength=resources) == 0)
    )


def _stricter(leeway: _Leeway, faults: Faults, shop: Shop) -> _Leeway | None:
    """Take away the leeway that has led to the faults. Return None if there is none to take away."""
    routings, is_free = shop.routings, shop.has_orders & ~leeway.is_bound
    involved = with_all_above(shop.plant, np.asarray(faults.short.any(axis=1))) & shop.has_orders
    crowding = np.zeros_like(involved)
    crowding[routings.node[faults.has_overtime[routings.resource]]] = True
    if ((involved | crowding) & is_free).any():
        return replace(leeway, is_bound=leeway.is_bound | involved | crowding)
    if (faults.is_overloaded & ~leeway.is_reserved).any():
        return replace(leeway, is_reserved=leeway.is_reserved | faults.is_overloaded)
    involved[routings.node[faults.is_overloaded[routings.resource]]] = True
    if (involved & ~leeway.is_kept).any():
        return replace(leeway, is_kept=leeway.is_kept | involved)
    return None


def _strictest(leeway: _Leeway, shop: Shop, *, keep_all: bool) -> _Leeway:
    is_kept = shop.has_orders if keep_all else leeway.is_kept
    return _Leeway(shop.has_orders, is_kept, np.ones_like(leeway.is_reserved), leeway.hours)


class _Backward:
    """Places the lots of each level for the engine, which then explodes them."""

    def __init__(self, shop: Shop, earliest: Floats, leeway: _Leeway, totals: Floats | None = None) -> None:
        self._totals = totals
        self._shop, self._earliest, self._leeway = shop, earliest, leeway
        self._hours, self._reserved = Hours(shop), leeway.is_reserved.astype(float)
        node, due = np.nonzero(earliest * leeway.is_bound[:, None])
        self._hours.book(node, due, earliest[node, due], self._reserved)

    def __call__(self, level: Level, lots: Lots) -> Lots:
        """Return the level's new lots, given those of the rules."""
        shop, is_bound = self._shop, self._leeway.is_bound
        node = level.rows.start + np.flatnonzero(is_bound[level.rows])
        is_scheduled = shop.has_orders[lots.node]
        free = shop.in_cells(lots.take(is_scheduled & ~is_bound[lots.node]))
        free = Lots.join([lots.take(~is_scheduled), free])
        if not len(node):
            return free
        node = node[np.argsort(-shop.holding_cost_of_an_hour[node], kind="stable")]
        row = np.empty(len(is_bound), dtype=np.int64)
        row[node] = np.arange(len(node))
        lots = lots.take(is_bound[lots.node])
        if self._totals is not None:
            lots = brought_forward(lots, self._totals, shop, level.rows)
        by_rule = sum_on_grid(row[lots.node], lots.due, lots.quantity, (len(node), shop.periods))
        placed = np.zeros(level.gross.shape)
        placed[node - level.rows.start] = self._place(node, by_rule)
        row, due = np.nonzero(placed)
        node = row + level.rows.start
        return Lots.join([free, Lots.planned(node, due, placed[row, due], shop.source[node, due])])

    def _place(self, node: Ints, by_rule: Floats) -> Floats:
        """Return the quantities of these nodes, which are in order of precedence, by due period."""
        shop, sizes = self._shop, self._shop.sizes
        earliest, tolerance = self._earliest[node], sizes.tolerance[node]
        # Column p of these holds the total before period p.
        available = np.pad(earliest.cumsum(axis=1), ((0, 0), (1, 0)))
        wanted = np.minimum(np.pad(by_rule.cumsum(axis=1), ((0, 0), (1, 0))), available)
        is_kept, everyone = self._leeway.is_kept[node], np.arange(len(node))
        wanted[is_kept] = available[is_kept]
        orders = _EarliestOrders(shop.sizes.take(node), earliest, wanted)
        left, placed = orders.raised(everyone, wanted[:, -1]), np.zeros(by_rule.shape)
        for due in reversed(range(shop.periods)):
            reserved = np.flatnonzero(earliest[:, due])
            if len(reserved):
                periods = np.full(len(reserved), due)
                self._hours.book(node[reserved], periods, earliest[reserved, due], -self._reserved)
            row = np.flatnonzero((left > wanted[:, due] + tolerance) & shop.can_be_due[node, due])
            if len(row):
                placed[row, due] = self._quantities(
                    node[row], due, row, left[row], wanted[row, due], available[row, due], orders
                )
                left[row] -= placed[row, due]
        return placed

    def _quantities(
        self,
        node: Ints,
        due: int,
        row: Ints,
        left: Floats,
        wanted_before: Floats,
        available_before: Floats,
        orders: "_EarliestOrders",
    ) -> Floats:
        """Return how much of what is `left` is due now: what cannot be sooner, and what else fits."""
        sizes, periods = self._shop.sizes, np.full(len(node), due)
        must = np.minimum(sizes.rounded_up(node, left - available_before), left)
        self._hours.book(node, periods, must)
        has_minimums = (sizes.least[node] > sizes.step[node]).any()
        wish = np.maximum(left - wanted_before, must)
        least = (
            np.minimum(self._shop.worth_a_setup[node], sizes.rounded_down(node, wish)) - sizes.tolerance[node]
        )

        def rounded(among: Ints, quantity: Floats) -> Floats:
            quantity = sizes.rounded_down(node[among], quantity)
            quantity *= quantity >= least[among]
            if not has_minimums:
                return quantity
            quantity = left[among] - orders.raised(row[among], left[among] - quantity)
            return np.where(np.isclose(sizes.rounded_down(node[among], quantity), quantity), quantity, 0)

        wishes = Wishes(np.arange(len(node)), must, wish)
        return self._hours.share_out(node, periods, must, wishes, self._leeway.hours, rounded)[0]


class _EarliestOrders:
    """The orders of the schedule that a backward pass starts from, for some nodes.

    What is left to place must always fit into the first of them, none of which can shrink below the minimum.
    """

    def __init__(self, sizes: LotSizes, earliest: Floats, wanted: Floats) -> None:
        """`earliest` has the quantities by due period, and `wanted` the total that is needed before each."""
        self._sizes = sizes
        self._has_a_minimum = self._sizes.least > self._sizes.step
        self._total = np.pad(earliest.cumsum(axis=1), ((0, 0), (1, 0)))
        minimums = np.pad((earliest > 0).cumsum(axis=1), ((0, 0), (1, 0))) * sizes.least[:, None]
        # What the orders before each period hold, if they shrink as far as the needs allow.
        self._shrunk = minimums + np.maximum.accumulate(wanted - minimums, axis=1)

    def raised(self, row: Ints, quantity: Floats) -> Floats:
        """Return the least quantity, from the given one up, that the first orders of each row can hold."""
        sizes = self._sizes
        quantity = np.where(
            quantity > sizes.tolerance[row], round_up(quantity, sizes.step[row], sizes.tolerance[row]), 0
        )
        among = np.flatnonzero(self._has_a_minimum[row] & (quantity > 0))
        if len(among):
            row, wanted = row[among], quantity[among]
            full = (self._total[row] < (wanted - sizes.tolerance[row])[:, None]).sum(axis=1) - 1
            before = self._total[row, full]
            by_shrinking_all = np.maximum(wanted, self._shrunk[row, full] + sizes.least[row])
            # With a maximum as well, not every quantity between two allowed ones is allowed.
            by_shrinking_the_last = before + sizes.rounded_up(row, wanted - before)
            quantity[among] = np.where(sizes.largest[row] > 0, by_shrinking_the_last, by_shrinking_all)
        return quantity
