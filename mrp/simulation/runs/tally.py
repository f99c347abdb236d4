"""What is kept of a batch of runs, and how batches add up."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mrp.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Tally:
    """`totals` are added over the runs. In the other arrays, the last axis is the run."""

    totals: dict[str, Floats]  # for each node, or on a grid of nodes x periods
    figures: dict[str, Floats]  # of the whole plant
    demand: Floats  # for each node that has customers
    met: Floats
    paths: NDArray[np.float32]  # periods x nodes: the stock of the first runs

    @property
    def runs(self) -> int:
        return int(self.demand.shape[-1])


def add_up(batches: Iterable[Tally]) -> Tally:
    """In the order of the runs, so that not even the last digit depends on who worked which batch."""
    totals: dict[str, Floats] = {}
    figures, demand, met, paths = [], [], [], []
    for batch in batches:
        totals = {name: totals.get(name, 0) + values for name, values in batch.totals.items()}
        figures.append(batch.figures)
        demand.append(batch.demand)
        met.append(batch.met)
        paths.append(batch.paths)
    return Tally(
        totals=totals,
        figures={name: np.concatenate([part[name] for part in figures]) for name in figures[0]},
        demand=np.concatenate(demand, axis=-1),
        met=np.concatenate(met, axis=-1),
        paths=np.concatenate(paths, axis=-1),
    )
