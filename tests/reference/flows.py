"""The quantities that move through a plan."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any


@dataclass(eq=False)
class Order:
    """A planned or firm order, or what passes through a phantom."""

    quantity: Fraction
    due: int
    status: str = "planned"
    name: str = ""
    due_moment: Any = None
    release_moment: Any = None
    ideal_release: int = 0  # it may lie before the start
    reservations: list = field(default_factory=list)
    valid_on: Any = None  # for a phantom, the release of its parent
    stated_moment: Any = None  # of a firm order, if it lies in its due period
    source: Any = None
    serves: int = 0  # the first period whose needs it is in time for

    @property
    def release(self):
        return max(self.ideal_release, 0)

    @property
    def periods_late(self):
        return max(-self.ideal_release, 0)


@dataclass(eq=False)
class OpenOrder:
    name: str
    quantity: Fraction
    promised: int
    past_due: bool
    needed: int | None = None
    own_date: Any = None
    begun: bool = False
    has_drawn: bool = False  # parts, and with them its fixed quantities
    to_come: Fraction = Fraction(0)  # good or not; `quantity` is the good part
    unissued: Fraction = Fraction(0)
    earliest: int = 0  # the plan may pull it in to this period
    reservations: list = field(default_factory=list)
    source: Any = None
    as_promised: int = 0  # the first period that it serves, once its receiving time is over
    soonest: int = 0  # the same, if it is pulled in as far as it may be
    holds_the_position: bool = False  # above a reorder point

    @property
    def assumed(self):
        return self.promised if self.needed is None else min(self.promised, self.needed)

    @property
    def comes(self):
        """The first period that it serves, if it is due as assumed."""
        pulled_in = self.assumed < self.promised and self.source.delivery(self.assumed, by_needs=False)
        return min(pulled_in.serves, self.as_promised) if pulled_in else self.as_promised

    def is_needed_in(self, period, periods):
        """Note when it must be due to serve that period. None is never."""
        self.needed = period
        if period is not None and self.source.has_own_days:
            delivery = self.source.delivery_for(period, periods, by_needs=False)
            due = delivery.due if delivery else len(periods)
            in_time = period >= self.as_promised
            self.needed = max(due, self.promised) if in_time else min(max(due, self.earliest), self.promised)


@dataclass(eq=False)
class Flow:
    """A requirement, a return or a by-product. `order` is the parent's, unless the schedule states it."""

    period: int
    quantity: Fraction
    order: Order | None = None
    reference: str = ""
    rank: tuple = ()  # among the requirements of its period
    offset: int = 0
    valid_on: Any = None  # the release that decides which of a phantom's lines apply
    kind: str = ""  # of a row of the schedule
    priority: Any = math.inf
    day: Any = None  # the date or period that the row states
    job: Order | None = None  # the parent with its dates
    line_offset: Any = 0  # as the BOM states it
    own_date: Any = None  # the moment at which it is needed
    fixed: Any = 0  # the part of it that is used once, before the parent's first unit
    is_for_a_parent: bool = False  # it is neither demand nor a transfer


def in_period(flows, period):
    return sum(flow.quantity for flow in flows if flow.period == period)
