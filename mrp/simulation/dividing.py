"""Dividing the runs into batches, and the batches among processes."""

import signal
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from multiprocessing import get_context

from mrp.model.findings import MrpError
from mrp.model.plant import Plant
from mrp.model.progress import Progress
from mrp.simulation.runs.batch import run_batch
from mrp.simulation.runs.tally import Tally
from mrp.simulation.scenario import Scenario

# Enough to hide what Python costs in each period, and few enough for the processor's cache.
_CELLS_A_BATCH = 500_000
_MOST_RUNS_A_BATCH = 250


def batches_of(plant: Plant, runs: int) -> list[range]:
    """They depend on the plant alone, and not on the number of workers."""
    nodes, periods = plant.shape
    size = min(max(_CELLS_A_BATCH // max(nodes * periods, 1), 1), _MOST_RUNS_A_BATCH)
    count = -(-runs // size)
    return [range(runs * number // count, runs * (number + 1) // count) for number in range(count)]


class RunCount:
    """Tells a `Progress` how far the runs are. The words change ten times, since a log prints each change."""

    def __init__(self, progress: Progress, doing: str, runs: int) -> None:
        self._progress, self._doing, self._runs = progress, doing, runs

    def reached(self, batch: range, share_of_batch: float = 1.0) -> None:
        share = (batch.start + share_of_batch * len(batch)) / self._runs
        self._progress(f"{self._doing}: {int(share * 10) / 10:.0%}", share)


def in_this_process(scenario: Scenario, seed: int, batches: list[range], count: RunCount) -> Iterator[Tally]:
    for batch in batches:
        yield run_batch(batch, scenario, seed, partial(count.reached, batch))


def in_processes(
    scenario: Scenario, seed: int, batches: list[range], count: RunCount, *, workers: int
) -> Iterator[Tally]:
    if min(workers, len(batches)) == 1:
        yield from in_this_process(scenario, seed, batches, count)
        return
    # Spawned, as on Windows: a fork would copy locks that Arrow's threads may hold.
    pool = ProcessPoolExecutor(min(workers, len(batches)), get_context("spawn"), _end_quietly_on_interrupt)
    try:
        tallies = pool.map(partial(run_batch, scenario=scenario, seed=seed), batches)
        for batch, tally in zip(batches, tallies, strict=True):
            count.reached(batch)
            yield tally
    except BrokenProcessPool as error:
        raise MrpError(
            "A worker process ended before its runs were done. If memory is short, use fewer workers. "
            'A script must call simulate under `if __name__ == "__main__":`.'
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _end_quietly_on_interrupt() -> None:
    """Ctrl+C reaches the workers too, and each would print a traceback."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
