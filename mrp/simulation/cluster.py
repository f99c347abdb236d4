"""Batches on a Dask cluster that is already running. Dask works again what a lost worker had."""

import logging
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from mrp.model.findings import MrpError
from mrp.simulation.dividing import RunCount
from mrp.simulation.runs.batch import run_batch
from mrp.simulation.runs.tally import Tally
from mrp.simulation.scenario import Scenario

CONNECT_SECONDS = 4.0
SECONDS_WITHOUT_WORKERS = 20.0  # enough for a worker that was lost to be started again


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler."""
    try:
        from distributed import Client
    except ImportError as error:
        raise MrpError('A scheduler needs Dask. Install it with: pip install "mrp-planner[dask]"') from error
    remedy = "Check that `dask scheduler` is running, and give the address that it prints: tcp://HOST:PORT."
    if not address.strip():  # Dask would start a cluster of its own
        raise MrpError(f"The scheduler's address is empty. {remedy}")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise MrpError(f"No Dask scheduler answers at {address}. {remedy}") from error
    with _without_tracebacks(), client:
        yield client


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs one when it loses the scheduler, for which there is a message here."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    log = logging.getLogger("distributed.client")
    log.addFilter(is_plain)
    try:
        yield
    finally:
        log.removeFilter(is_plain)


def on_cluster(
    scenario: Scenario, seed: int, batches: list[range], count: RunCount, *, client: Any
) -> Iterator[Tally]:
    # As a task's result it is sent once, and unlike scattered data it outlives the worker that holds it.
    shared = client.submit(_itself, scenario, pure=False)
    waiting = deque(client.submit(run_batch, batch, shared, seed, pure=False) for batch in batches)
    for batch in batches:
        yield _result(waiting.popleft(), client)
        count.reached(batch)


def _itself(scenario: Scenario) -> Scenario:
    return scenario


def _result(future: Any, client: Any) -> Tally:
    from distributed import KilledWorker

    try:
        _wait_for(future, client)
        tally: Tally = future.result()
    except KilledWorker as error:
        message = "The same runs brought down several workers. Give each more memory, or fewer threads."
        raise MrpError(message) from error
    except (CancelledError, OSError) as error:
        raise MrpError("The connection to the Dask scheduler was lost. Start it, and try again.") from error
    except (ImportError, AttributeError, RuntimeError) as error:
        reason, _, _ = str(error).partition("\n")
        raise MrpError(
            f"The cluster cannot run the simulation ({reason}). "
            "Install the same release of mrp-planner[dask] on the scheduler and on every worker."
        ) from error
    return tally


def _wait_for(future: Any, client: Any) -> None:
    """Dask itself would wait for a worker for ever."""
    last_seen = time.monotonic()
    while not future.done():
        try:
            future.exception(timeout=1)  # waits, but does not fetch the result
        except TimeoutError:
            if client.nthreads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > SECONDS_WITHOUT_WORKERS:
                raise MrpError("The cluster has no workers. Start some with `dask worker ADDRESS`.") from None
