"""What can really happen in the first periods of a plan: what starts, what arrives, and what is delivered.

An order starts when its last part is there, and arrives whole. Each supply goes to the requirement that it is
pegged to, so a part that is meant for an order that waits stays in stock.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mrp.analysis.days import periods_of
from mrp.analysis.lateness import NEVER_ARRIVES, Lateness, Waits
from mrp.editing.tables import last_successors
from mrp.model.arrays import NONE, Flags, Floats, Ints, first_served, rows_between, sum_by, take_or
from mrp.model.ledger import MovementKind, Movements
from mrp.model.plant import Dated, DemandKind, Plant, Supply
from mrp.model.result import Result
from mrp.planning.explosion import draws


@dataclass(frozen=True, eq=False)
class Parts(Dated):
    """What the orders that start need of each part, and what reservations without an order list."""

    order: Ints  # a supply order, or NONE
    reservation: Ints  # the row of plant.reservations, or NONE
    day: Floats  # on which it is needed, or NaN for the first working day of its period
    drawn: Floats  # in the periods that pass


@dataclass(frozen=True, eq=False)
class Execution:
    """The first `passed` periods of a plan. Flags about orders have a row for each supply order."""

    lateness: Lateness
    passed: int

    @property
    def result(self) -> Result:
        """The plan that is carried out."""
        return self.lateness.result

    @property
    def plant(self) -> Plant:
        """Its plant."""
        return self.result.plant

    @cached_property
    def order_rows(self) -> Ints:
        """The supply order of each planned and firm order."""
        return np.flatnonzero(~self.result.all_orders.is_phantom_flow(self.plant.nodes))

    @property
    def open_rows(self) -> slice:
        """The supply orders that were open already."""
        return self.lateness.timetable.open_rows

    @cached_property
    def arrived(self) -> Flags:
        """Which orders come into stock."""
        return np.asarray(self.lateness.arrival < self.passed)

    @cached_property
    def received(self) -> Flags:
        """Which of those are real orders, and not the flow through a phantom."""
        orders, received = self.result.all_orders, self.arrived.copy()
        received[: len(orders)] &= ~orders.is_phantom_flow(self.plant.nodes)
        return received

    @cached_property
    def started(self) -> Flags:
        """Which orders start, or have started before."""
        return np.asarray((self.lateness.start < self.passed) | self.arrived)

    @cached_property
    def released(self) -> Flags:
        """Which of `result.orders` start."""
        return self.started[self.order_rows]

    @cached_property
    def waiting(self) -> Flags:
        """Which of `result.orders` should have started, and could not."""
        return np.asarray((self.result.orders.release < self.passed) & ~self.released)

    @cached_property
    def delivered(self) -> Floats:
        """What each row of `plant.demand` gets."""
        demand, waits = self.plant.demand, self.lateness.waits
        lacking = waits.take((waits.demand != NONE) & self._is_lacking(waits))
        wanted, shipments = np.maximum(self.result.demand, 0), self.result.shipments
        if shipments is not None:
            wanted = sum_by(
                shipments.demand, shipments.quantity * (shipments.period < self.passed), len(demand)
            )
        wanted = wanted * (np.maximum(demand.due, demand.period) < self.passed)
        short = sum_by(lacking.demand, lacking.quantity, len(demand))
        there, tolerance = np.maximum(wanted - short, 0), self.result.tolerance[demand.node]
        # A yield can leave a fraction of a whole unit in stock, which no customer takes.
        in_units = (short > 0) & self.plant.nodes.whole[demand.node] & (demand.kind != DemandKind.FORECAST)
        return np.where(in_units, np.floor(there + tolerance), np.where(there > tolerance, there, 0.0))

    @cached_property
    def dropped_forecast(self) -> Floats:
        """For each node, the forecast of those periods that is not met."""
        demand = self.plant.demand
        has_passed = (demand.kind == DemandKind.FORECAST) & (demand.period < self.passed)
        unmet = sum_by(demand.node, (self.result.demand - self.delivered) * has_passed, len(self.plant.nodes))
        return np.asarray(unmet * (unmet > self.result.tolerance))

    @cached_property
    def parts(self) -> Parts:
        """The parts of the orders that start. A part with an offset may be needed later, or come late."""
        needs, waits = self._part_needs(), self.lateness.waits
        waits = waits.take((waits.demand == NONE) & ((waits.parent != NONE) | (waits.owed != NONE)))
        drawn = needs.quantity * (needs.period < self.passed)
        if not (len(waits) and len(needs)):
            return replace(needs, drawn=drawn)
        nodes, calendar = len(self.plant.nodes), self.plant.calendar
        # An order that needs a replaced item may wait for its successor.
        last, ratio = last_successors(self.plant)
        keys = np.concatenate(
            [needs.order * nodes + last[needs.node], waits.parent * nodes + last[waits.node]]
        )
        claims, claim = np.unique(keys, return_inverse=True)
        claim, waiting = claim[: len(needs)], claim[len(needs) :]
        short = sum_by(waiting, waits.quantity * ratio[waits.node] * self._is_lacking(waits), len(claims))
        drawn = drawn * ratio[needs.node]
        drawn = first_served(claim, needs.period, drawn, sum_by(claim, drawn, len(claims)) - short)
        drawn /= ratio[needs.node]

        # The order's arrival allows for a late part, so from now on it needs that part when it comes.
        ready, comes = np.full(len(claims), NONE), waits.ready < NEVER_ARRIVES
        np.maximum.at(ready, waiting[comes], waits.ready[comes])
        ready = ready[claim]
        comes_in = periods_of(calendar, ready)
        later = (ready != NONE) & (comes_in >= needs.period)
        period, day = np.where(later, comes_in, needs.period), np.where(later, ready, needs.day)
        return replace(needs, period=period, day=day, drawn=drawn)

    @cached_property
    def returned(self) -> Flags:
        """Which rows of `plant.demand` add to stock: returns, and by-products that a plan carries."""
        demand, opened = self.plant.demand, self.plant.open_orders
        returned = (demand.quantity < 0) & (demand.period < self.passed)
        carried = np.flatnonzero((demand.quantity < 0) & (demand.kind == DemandKind.CARRIED))
        carried = carried[np.isin(demand.reference[carried], opened.order[opened.order != ""])]
        returned[carried] = np.isin(demand.reference[carried], opened.order[self.arrived[self.open_rows]])
        return np.asarray(returned)

    @property
    def stock(self) -> Floats:
        """The stock of each node when the periods have passed, with what has expired in them."""
        return self._stock_and_passed_on[0]

    @property
    def passed_on(self) -> Floats:
        """How much of the parts that are drawn of each node really comes from its successor."""
        return self._stock_and_passed_on[1]

    @cached_property
    def _stock_and_passed_on(self) -> tuple[Floats, Floats]:
        result, plant, demand = self.result, self.plant, self.plant.demand
        given = plant.stock.take(plant.stock.period < self.passed)
        arrived, nodes = self.received, len(plant.nodes)
        made = result.movements.of_kind(MovementKind.BYPRODUCT)
        flows = [
            (given.node, given.quantity),
            (self.lateness.node[arrived], self.lateness.timetable.good[arrived]),
            (made.node, made.quantity * arrived[made.ref]),
            (demand.node, -demand.quantity * self.returned),
        ]
        supply = np.sum([sum_by(node, quantity, nodes) for node, quantity in flows], axis=0)
        stock, passed_on = supply - self._used, np.zeros(nodes)
        if len(result.phantom_flow) or len(result.substitutions) or len(result.passed_on):
            for level in plant.levels:
                passed_on[level] = self._take_from_successors(stock, supply, level)
                self._substitute(stock, level)
                self._build_phantoms(stock, level)
        return stock * (np.abs(stock) > result.tolerance), passed_on

    @cached_property
    def _used(self) -> Floats:
        """What demand and the orders that start take of each node."""
        nodes = len(self.plant.nodes)
        of_parents = sum_by(self.parts.node, self.parts.drawn, nodes)
        return of_parents + sum_by(self.plant.demand.node, self.delivered, nodes)

    def _in_those_periods(self, rows: Dated | Movements) -> Floats:
        """Add up the quantities of each node that fall in the periods that pass."""
        return sum_by(rows.node, rows.quantity * (rows.period < self.passed), len(self.plant.nodes))

    def _lacking(self, stock: Floats) -> Floats:
        """Return how much more has been taken of each node than it had. What expires unused is no help."""
        return np.maximum(self._in_those_periods(self.result.expired) - stock, 0)

    def _take_from_successors(self, stock: Floats, supply: Floats, level: slice) -> Floats:
        """Draw on successors in place of a level's replaced nodes, in place, and return how much.

        Where orders wait, the replaced node is used up first.
        """
        nodes, planned = self.plant.nodes.take(level), self._in_those_periods(self.result.passed_on)[level]
        if not planned.any():
            return planned
        beyond_its_own = (supply - stock)[level] - self.result.gross[level, : self.passed].sum(axis=1)
        quantity = np.minimum(np.maximum(beyond_its_own, np.maximum(-stock[level], 0)), planned)
        stock[level] += quantity
        rows = np.flatnonzero(quantity)
        np.subtract.at(stock, nodes.successor[rows], (quantity * nodes.successor_ratio)[rows])
        return np.asarray(quantity)

    def _is_lacking(self, waits: Waits) -> Flags:
        """Flag the shares of requirements in those periods whose supply does not come in them."""
        too_late = periods_of(self.plant.calendar, waits.ready) >= self.passed
        return np.asarray((waits.period < self.passed) & too_late)

    def _part_needs(self) -> Parts:
        result, lines = self.result, self.plant.lines
        rows = self.order_rows[self.released]
        drawn = draws(result.all_orders.take(rows), lines.take(~lines.byproduct), self.plant)
        none, no_day = np.full(len(drawn), NONE), np.full(len(drawn), np.nan)
        exploded = Parts(drawn.node, drawn.period, drawn.quantity, rows[drawn.order], none, no_day, no_day)
        owed, order = result.owed, result.owed_to
        listed = Parts(
            owed.node, owed.period, owed.quantity, order, owed.reservation, owed.day, owed.quantity
        )
        return Parts.join([exploded, listed.take(take_or(self.started, order, True))])

    def _substitute(self, stock: Floats, level: slice) -> None:
        """Carry out a level's substitutions in place. Where something waits, do only those that are used."""
        planned = self.result.substitutions
        planned = planned.take((planned.period < self.passed) & (planned.node >= level.start))
        planned = planned.take(planned.node < level.stop)
        if not len(planned):
            return
        missing, tolerance = self._lacking(stock), self.result.tolerance
        missing = np.where(self.plant.nodes.whole, np.ceil(missing - tolerance), missing)
        wanted = np.where(self._is_behind, missing, np.inf)
        quantity = first_served(planned.node, planned.period, planned.quantity, wanted)
        np.add.at(stock, planned.node, quantity)
        np.subtract.at(stock, planned.substitute, quantity * planned.ratio)

    @cached_property
    def _is_behind(self) -> Flags:
        """Which nodes have requirements in those periods that are not met."""
        last, ratio = last_successors(self.plant)
        unmet = (self.result.gross[:, : self.passed].sum(axis=1) - self._used) * ratio
        return np.asarray(sum_by(last, unmet, len(last))[last] > self.result.tolerance * ratio)

    def _build_phantoms(self, stock: Floats, level: slice) -> None:
        """Pass on to its parts, in place, what has been drawn of each phantom beyond its stock."""
        plant, orders = self.plant, self.result.all_orders
        if not (plant.nodes.supply[level] == Supply.PHANTOM).any():
            return
        rows = rows_between(orders.node, level)
        flow = orders.take(rows)
        passes = flow.is_phantom_flow(plant.nodes) & self.arrived[rows]
        flow, ready = flow.take(passes), self.lateness.arrival_day[rows][passes]
        good = flow.good(plant.nodes)
        wanted = np.where(self._is_behind, -stock, np.inf)
        share = first_served(flow.node, ready, good, wanted) / good
        np.add.at(stock, flow.node, good * share)
        drawn = draws(flow, plant.lines, plant)
        sign = np.where(plant.lines.byproduct[drawn.line], 1, -1)
        np.add.at(stock, drawn.node, sign * drawn.quantity * share[drawn.order])
