"""Mending an earlier finite plan, so that a small change to the input moves few orders.

A search from nothing is chaotic: one unit more can give another order of the jobs, and so other lots all
over the plant. So the earlier lots stay as far as they can, and that search only says whether they may.
"""

from dataclasses import replace

import numpy as np

from mrp.finite.backward import as_late_as_possible
from mrp.finite.earlier import NEVER_SHIPPED, EarlierPlan, on_horizon
from mrp.finite.faults import Faults
from mrp.finite.hours import Hours, Wishes
from mrp.finite.planning import as_finite, cut_to_its_orders, ordinary_plan, run
from mrp.finite.repair import as_progress, carried_out, repaired
from mrp.finite.search import Search
from mrp.finite.shop import Shop
from mrp.finite.using_up import worth_building_early
from mrp.finite.work import Needs, Planner, Schedule
from mrp.model.arrays import NONE, Floats, Ints, first_served, sum_by
from mrp.model.graph import cumulative_lead_times
from mrp.model.limits import MOST_ITEM_PERIODS, MOST_PERIODS
from mrp.model.plant import DemandKind, Plant
from mrp.model.result import Result, Shipments
from mrp.planning.capacity import load_hours

_FEW_ORDERS = 100  # a planner can review so many, and is better served by the best plan than by a steady one
_CLEARLY = 0.05  # the share by which one plan must beat another


def following(plant: Plant, earlier: EarlierPlan) -> Result:
    """Return the earlier plan mended, unless the plant is small or a new search is clearly better."""
    fresh = run(plant)
    if fresh.shipments is None or len(fresh.orders) <= _FEW_ORDERS:
        return fresh
    longer = replace(earlier, periods=max(earlier.periods, fresh.plant.calendar.periods))
    kept = mended(plant, longer, fresh.ordinary)
    return fresh if _is_clearly_better(fresh, kept) else kept


def mended(plant: Plant, earlier: EarlierPlan, ordinary: Result | None = None) -> Result:
    """Keep the lots and shipments that still can be, serve the other needs on top, and trim the surplus."""
    ordinary = ordinary or ordinary_plan(plant)
    mean_need = ordinary.gross.mean(axis=1)
    planner = Planner.of(as_finite(on_horizon(plant, _with_time_to_slip(plant, earlier.periods))), mean_need)
    schedule = earlier.schedule(planner.shop)
    schedule = Schedule(_that_fit(planner.shop, schedule.lots), _still_wanted(planner, schedule.shipments))
    schedule = _with_the_rest_served(planner, repaired(planner, schedule)[0])
    result = _trimmed(planner, schedule)
    result = cut_to_its_orders(result, plant.calendar.periods, mean_need)
    return replace(result, ordinary=ordinary, mean_need=mean_need)


def _with_time_to_slip(plant: Plant, periods: int) -> int:
    """Return a horizon in which work can be done anew after the last of so many periods."""
    lead_time = cumulative_lead_times(plant, np.ceil(plant.usual_sources.lead_periods)).max(initial=0)
    periods = max(periods, plant.calendar.periods)
    return max(
        min(periods + int(lead_time) + 3, MOST_PERIODS, MOST_ITEM_PERIODS // len(plant.nodes)), periods
    )


def _that_fit(shop: Shop, lots: Floats) -> Floats:
    """Cut the lots down to today's sizes and hours. The largest give way first, so that the fewest do."""
    node, due = np.nonzero(lots * shop.can_be_due)
    quantity, nothing = lots[node, due], np.zeros(len(node))
    wishes = Wishes(np.arange(len(node)), nothing, quantity).take(np.argsort(quantity, kind="stable"))

    def rounded(among: Ints, most: Floats) -> Floats:
        return shop.sizes.rounded_down(node[among], most)

    fitting = np.zeros(lots.shape)
    fitting[node, due] = Hours(shop).share_out(node, due, nothing, wishes, shop.most_hours, rounded)[0]
    return fitting


def _still_wanted(planner: Planner, shipments: Shipments) -> Shipments:
    """Return the shipments that take place, up to today's demand. The last of a demand give way first."""
    shipments = shipments.take(shipments.period < planner.shop.periods)
    quantity = first_served(
        shipments.demand, shipments.period, shipments.quantity, np.maximum(planner.demand, 0)
    )
    return replace(shipments, quantity=quantity).take(quantity > 0)


def _unserved(planner: Planner, shipments: Shipments) -> Needs:
    """Return what the shipments leave of the demand."""
    needs = planner.needs.take(planner.needs.demand != NONE)
    left = needs.quantity - sum_by(shipments.demand, shipments.quantity, len(planner.demand))[needs.demand]
    return replace(needs, quantity=left).take(left > planner.shop.sizes.tolerance[needs.node])


def _with_the_rest_served(planner: Planner, schedule: Schedule) -> Schedule:
    """Serve the demand that has no shipment, rank by rank, and then the safety stocks."""
    search, progress = Search(planner), as_progress(planner, schedule)
    needs = _unserved(planner, schedule.shipments)
    for rank in np.unique(needs.rank):
        progress = search.attempt(needs.take(needs.rank == rank), progress, by_rule=False).after
    if planner.has_margins:
        progress = search.attempt(Needs.empty(), progress, with_margins=True, by_rule=False).after
    return progress.schedule


def _trimmed(planner: Planner, schedule: Schedule) -> Result:
    """Plan the schedule with each lot as late as may be, but for those that are early to use up stock."""
    result = carried_out(planner, schedule)
    is_early = worth_building_early(planner, result)
    if not is_early.any():
        return result
    early = as_late_as_possible(planner, schedule, totals=schedule.lots.cumsum(axis=1) * is_early[:, None])
    holds_less = np.maximum(early.stock, 0).sum() < np.maximum(result.stock, 0).sum()
    return early if holds_less and not Faults.of(early, planner).short.any() else result


def _is_clearly_better(one: Result, other: Result) -> bool:
    """Compare two plans by the first of their measures in which they clearly differ."""
    periods = min(one.plant.calendar.periods, other.plant.calendar.periods)
    ours, theirs = _measures(one, periods), _measures(other, periods)
    differs = np.abs(ours - theirs) > _CLEARLY * np.maximum(ours, theirs) + 1e-6
    return bool((ours < theirs)[differs][:1].any())


def _measures(result: Result, periods: int) -> Floats:
    """Return the lateness of each rank, the lack of safety stock, the overtime and the stock.

    Stock is that of the first `periods`, in money if the items have costs.
    """
    plant, shipments = result.plant, result.shipments
    assert shipments is not None
    demand, nodes = plant.demand, plant.nodes
    rank = 2 * np.unique(demand.priority, return_inverse=True)[1] + (demand.kind == DemandKind.FORECAST)
    shipped_in = np.where(shipments.period < plant.calendar.periods, shipments.period, NEVER_SHIPPED)
    late = shipments.quantity * (shipped_in - demand.period[shipments.demand])
    stock = np.maximum(result.stock[:, :periods], 0)
    value = next((cost for cost in (nodes.holding_cost, nodes.unit_cost) if (cost > 0).any()), 1)
    others = (
        np.maximum(nodes.safety_stock[:, None] - stock, 0).sum(),
        np.maximum(load_hours(result) - plant.resources.capacity, 0).sum(),
        np.nansum(stock.sum(axis=1) * value),
    )
    return np.append(sum_by(rank[shipments.demand], late, rank.max(initial=0) + 1), others)
