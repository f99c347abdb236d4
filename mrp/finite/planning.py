"""From a plant to its plan: the ordinary one, or a finite one if the setting asks for that."""

from dataclasses import replace

from mrp import planning
from mrp.finite.dated_lines import with_other_dated_lines
from mrp.finite.faults import Faults
from mrp.finite.horizon import cut_to_its_orders, until_all_is_met
from mrp.finite.long_lots import LeadTimes, with_time_for_long_lots
from mrp.finite.mid_period import with_supply_as_promised
from mrp.finite.repair import carried_out
from mrp.finite.search import Search
from mrp.finite.using_up import using_up_stock
from mrp.finite.work import Planner, usable_stock
from mrp.model.plant import Plant
from mrp.model.result import Result


def run(plant: Plant) -> Result:
    """Plan the plant. With the setting `finite`, the plan keeps to its hours, parts and lead times."""
    if not plant.is_finite:
        return planning.run(plant)
    ordinary = ordinary_plan(plant)
    return replace(_finite(plant, ordinary), ordinary=ordinary, mean_need=ordinary.gross.mean(axis=1))


def ordinary_plan(plant: Plant) -> Result:
    """Plan the plant as if `finite` were not set."""
    return planning.run(replace(plant, inputs=plant.inputs.with_settings(finite=None)))


def _finite(plant: Plant, ordinary: Result) -> Result:
    mean_need = ordinary.gross.mean(axis=1)
    planner = Planner.of(as_finite(plant), mean_need)
    unhindered = planning.run(planner.shop.plant, mean_need)
    is_late = (ordinary.orders.release < 0).any()
    takes_overtime = Faults.of(unhindered, planner).has_overtime.any()
    if not (is_late or takes_overtime or (usable_stock(unhindered) < 0).any()):
        return unhindered
    if plant.inputs.settings.horizon:
        return _searched(planner)
    result = until_all_is_met(
        plant, ordinary, lambda longer: _searched(Planner.of(as_finite(longer), mean_need))
    )
    return cut_to_its_orders(result, plant.calendar.periods, mean_need)


def _searched(planner: Planner) -> Result:
    """Find when each demand can be met, and then the lots that meet it with the least stock."""
    progress = Search(planner).serve_all()
    result = with_other_dated_lines(planner, carried_out(planner, progress.schedule))
    return using_up_stock(planner, progress, result)


def as_finite(plant: Plant, lead_times: LeadTimes | None = None) -> Plant:
    """Return the plant with its open orders as promised, and with the time that its long lots take."""
    return with_time_for_long_lots(with_supply_as_promised(plant), lead_times)
