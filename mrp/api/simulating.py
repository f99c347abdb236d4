"""`mrp.simulate`."""

from mrp.analysis.plan import Plan
from mrp.model.plant import Plant
from mrp.model.progress import Progress, silent
from mrp.simulation import ForAllItems, Request, Simulation, run_simulation


def simulate(
    plant: Plant | Plan,
    runs: int = 200,
    seed: int = 1,
    *,
    demand_cv: float | None = None,
    lead_time_sd: float | None = None,
    yield_sd: float | None = None,
    against: Plant | Plan | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Simulation:
    """Live through the horizon `runs` times, replanning each period, with random demand, lead time and yield.

    `demand_cv`, `lead_time_sd` (in periods) and `yield_sd` replace every item's own. `against` is a second
    input that meets the same draws. `workers` local processes share the runs, or the Dask cluster at the
    address `scheduler` does; the result depends on the seed alone.
    """
    request = Request(runs, seed, ForAllItems(demand_cv, lead_time_sd, yield_sd), workers, scheduler)
    return run_simulation(
        _plant_of(plant), None if against is None else _plant_of(against), request, progress
    )


def _plant_of(given: Plant | Plan) -> Plant:
    if not isinstance(given, Plant | Plan):
        raise TypeError(f"simulate takes what mrp.load or mrp.plan gives, and not a {type(given).__name__}.")
    return given.plant if isinstance(given, Plan) else given
