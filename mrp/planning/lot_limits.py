"""The limits on a lot: its minimum, its multiple and its maximum."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mrp.model.arrays import Floats, Ints, sum_by
from mrp.model.buying import Sources
from mrp.model.findings import Finding, InputError
from mrp.model.limits import LARGEST_REQUIREMENT, MOST_ORDERS
from mrp.model.options import option
from mrp.model.plant import Nodes, Plant
from mrp.model.result import Lots


def round_up(quantity: Floats, multiple: Floats, tolerance: Floats) -> Floats:
    """Round up to the multiple, where that is above 0. An excess within the tolerance makes no extra pack."""
    has_multiple = multiple > 0
    step = np.where(has_multiple, multiple, 1.0)
    rounded = quantity - tolerance
    rounded /= step
    np.ceil(rounded, out=rounded)
    rounded *= step
    return rounded if has_multiple.all() else np.where(has_multiple, rounded, quantity)


def lots_in(quantity: Floats, largest: Floats, tolerance: Floats | float = 1e-9) -> Floats:
    """Count the lots that each quantity takes. A `largest` lot of 0 is no limit."""
    count = np.ceil((quantity - tolerance) / np.where(largest > 0, largest, np.inf) - 1e-9)
    return np.maximum(count, quantity > 0)


@dataclass(frozen=True, eq=False)
class Limits:
    """The limits of some sources or nodes, ready to be applied in each period. A 0 is no limit."""

    least: Floats
    largest: Floats
    multiple: Floats
    tolerance: Floats

    @classmethod
    def of(cls, table: Sources | Nodes, rows: Ints | slice, tolerance: Floats) -> "Limits":
        """Return the limits of these rows."""
        return cls(table.min_lot[rows], table.max_lot[rows], table.multiple[rows], tolerance)

    def applied_to(self, wanted: Floats) -> Floats:
        """Return the total of full lots and a remainder, which is raised to the minimum and the multiple.

        It is 0 where nothing is wanted.
        """
        full = (lots_in(wanted, self.largest, self.tolerance) - 1) * self.largest if self._splits else 0
        rest = np.maximum(wanted - full, self.least)
        rounded = np.ceil((rest - self.tolerance) / self._step) * self._step
        if not self._all_round:
            rounded = np.where(self.multiple > 0, rounded, rest)
        return np.asarray((full + rounded) * (wanted > self.tolerance))

    def first_lot(self, quantity: Floats) -> Floats:
        """Return the first of the lots that each quantity is split into."""
        return (
            np.minimum(quantity, np.where(self.largest > 0, self.largest, np.inf))
            if self._splits
            else quantity
        )

    @cached_property
    def _splits(self) -> bool:
        return bool(self.largest.any())

    @cached_property
    def _all_round(self) -> bool:
        return bool(self.multiple.all())

    @cached_property
    def _step(self) -> Floats:
        return np.where(self.multiple > 0, self.multiple, 1.0)


def split_at_the_maximum(lots: Lots, plant: Plant, room: int) -> Lots:
    """Split each quantity above its source's maximum into full lots and a remainder.

    Raises an `InputError` if a quantity is too large, or if there would be more than `room` lots.
    """
    if lots.quantity.max(initial=0) > LARGEST_REQUIREMENT:
        item = plant.nodes.label(int(lots.node[lots.quantity.argmax()]))
        message = f"An order for {item} would pass {LARGEST_REQUIREMENT:g}, the limit on a quantity."
        raise InputError(Finding(message, "Check its yield, and the costs behind its lot rule."))
    if not plant.sources.max_lot.any():
        _refuse_too_many(len(lots), room, "")
        return lots
    largest = plant.sources.max_lot[lots.source]
    count = lots_in(lots.quantity, largest)
    is_split = count > 1
    most_split = int(sum_by(lots.node[is_split], count[is_split], 1).argmax())
    _refuse_too_many(count.sum(), room, plant.nodes.label(most_split) if is_split.any() else "")
    whole_count = count.astype(np.int64)
    quantity = np.repeat(largest, whole_count)
    quantity[np.cumsum(whole_count) - 1] = lots.quantity - (count - 1) * largest
    return replace(lots.take(np.repeat(np.arange(len(lots)), whole_count)), quantity=quantity)


def _refuse_too_many(lots: float, room: int, most_split: str) -> None:
    if lots > room:
        remedy = f"Set a shorter {option('horizon')} or a longer {option('bucket')}."
        if most_split:
            remedy = f"Check the max_lot of {most_split}."
        raise InputError(Finding(f"The plan would pass the limit of {MOST_ORDERS:,} orders.", remedy))
