"""The supply orders of a plan, and when each would arrive if no order had to wait for parts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrp.analysis.days import NEVER_ARRIVES, first_days
from mrp.model.arrays import Flags, Floats, Ints
from mrp.model.result import Orders, Result
from mrp.planning.scheduling import schedule_open_orders


@dataclass(frozen=True, eq=False)
class Timetable:
    """Columns with a row for each supply order, which are built when they are first used.

    The supply orders are `result.all_orders`, and then the open orders. After those, each node has a row that
    stands for the supply that it lacks.
    """

    result: Result

    @property
    def open_rows(self) -> slice:
        """The rows of the open orders."""
        first = len(self.result.all_orders)
        return slice(first, first + len(self.result.plant.open_orders))

    def shortage_row(self, node: Ints) -> Ints:
        """Return the row that stands for what each node lacks."""
        return np.asarray(self.open_rows.stop + node)

    @cached_property
    def node(self) -> Ints:
        """The node that each order supplies."""
        plant = self.result.plant
        return np.concatenate(
            [self.result.all_orders.node, plant.open_orders.node, np.arange(len(plant.nodes))]
        )

    @cached_property
    def due(self) -> Ints:
        """The period in which the plan counts on it."""
        return self._column(self.result.all_orders.due, self.result.open_assumed)

    @cached_property
    def due_day(self) -> Ints:
        """The day on which the plan counts on it: for an open order that is not pulled in, its own."""
        result, calendar = self.result, self.result.plant.calendar
        pulled_in = result.open_assumed < result.plant.open_orders.period
        of_open = np.where(pulled_in, first_days(calendar, result.open_assumed), self._expected_day)
        return self._column(first_days(calendar, result.all_orders.due), of_open)

    @cached_property
    def own_period(self) -> Ints:
        """The period in which it is due: for an open order, the one that it states, also if that is past."""
        return self._column(self.result.all_orders.due, self.result.plant.open_orders.period)

    @cached_property
    def own_day(self) -> Ints:
        """The day on which it is due, likewise."""
        calendar = self.result.plant.calendar
        return self._column(first_days(calendar, self.result.all_orders.due), self.stated_day)

    @cached_property
    def is_past_due(self) -> Flags:
        """Which open orders were due before the start."""
        opened, calendar = self.result.plant.open_orders, self.result.plant.calendar
        return np.asarray((opened.period < 0) | (calendar.is_dated and opened.day < calendar.start_day))

    @cached_property
    def stated_day(self) -> Ints:
        """The day for which each open order is promised: its own, or else the first of its period."""
        opened, calendar = self.result.plant.open_orders, self.result.plant.calendar
        if not calendar.is_dated:
            return opened.period
        coming = first_days(calendar, np.maximum(opened.period, 0))
        of_period = np.where(opened.period < 0, calendar.first_day(opened.period), coming)
        return np.where(self.result.plant.open_orders.is_for_a_day, opened.day, of_period).astype(np.int64)

    @cached_property
    def arrival_day(self) -> Ints:
        """The day on which it can arrive, which is never before it is due."""
        orders, arrival = self.result.all_orders, self.due_day.copy()
        arrival[self.open_rows] = self._expected_day
        late = np.flatnonzero(orders.release < 0)
        start = first_days(self.result.plant.calendar, np.zeros_like(late))
        arrival[late] = np.maximum(
            self.result.plant.calendars.arrival_days(orders.source[late], start), arrival[late]
        )
        return arrival

    @cached_property
    def release_day(self) -> Ints:
        """The day on which the plan releases it, which is never before the start."""
        return self._column(self.result.all_orders.release_day, self._open_orders.release_day)

    @cached_property
    def source(self) -> Ints:
        """Its row of `plant.sources`."""
        return np.concatenate(
            [self.result.all_orders.source, self._open_orders.source, self.result.plant.usual_source]
        )

    @cached_property
    def good(self) -> Floats:
        """The good units that it delivers."""
        plant = self.result.plant
        planned = self.result.all_orders.good(plant.nodes)
        return np.concatenate([planned, plant.open_orders.quantity, np.zeros(len(plant.nodes))])

    @cached_property
    def _open_orders(self) -> Orders:
        return schedule_open_orders(self.result.plant, slice(None), self.result.open_assumed)

    @cached_property
    def _expected_day(self) -> Ints:
        """The day on which each open order is expected. One that is past due is expected at once."""
        at_once = first_days(self.result.plant.calendar, np.zeros(1, dtype=np.int64))
        return np.where(self.is_past_due, at_once, self.stated_day)

    def _column(self, of_planned: Ints, of_open: Ints) -> Ints:
        never = np.full(len(self.result.plant.nodes), NEVER_ARRIVES)
        return np.concatenate([of_planned, of_open, never])
