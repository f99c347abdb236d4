"""Estimates from the runs, with 95% confidence intervals."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from mrp.model.arrays import Floats, Ints

_CONFIDENCE = 0.95


@dataclass(frozen=True, eq=False)
class Estimate:
    """Some values, and how far each run pulls each of them: the last axis of `pulls` is the run."""

    value: Floats
    pulls: Floats

    @classmethod
    def of_mean(cls, by_run: Floats) -> Self:
        mean = by_run.mean(axis=-1)
        return cls(mean, by_run - mean[..., None])

    @classmethod
    def of_ratio(cls, part: Floats, whole: Floats) -> Self:
        """Sum over sum, with the error of the delta method. NaN where the whole is nothing."""
        mean = whole.mean(axis=-1)
        mean = np.where(mean > 0, mean, np.nan)
        ratio = part.mean(axis=-1) / mean
        return cls(ratio, (part - ratio[..., None] * whole) / mean[..., None])

    def take(self, rows: Ints) -> Self:
        """Row -1 is unknown."""
        value = np.append(self.value, np.nan)
        return type(self)(value[rows], np.pad(self.pulls, ((0, 1), (0, 0)), constant_values=np.nan)[rows])

    def minus(self, other: Self) -> Self:
        """Run by run, so that the luck that both shared drops out."""
        return type(self)(self.value - other.value, self.pulls - other.pulls)

    def interval(self) -> tuple[Floats, Floats]:
        """By Student's t. One run gives none."""
        runs = self.pulls.shape[-1]
        if runs < 2:
            return self.value * np.nan, self.value * np.nan
        error = np.sqrt((self.pulls**2).sum(axis=-1) / (runs - 1) / runs)
        margin = special.stdtrit(runs - 1, (1 + _CONFIDENCE) / 2) * error
        return self.value - margin, self.value + margin
