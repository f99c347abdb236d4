"""Repair: splitting the lots that make something late, where smaller lots would not.

Level by level from the top, every lot above a late order is cut at each of the needs that it covers. If that
helps, the cuts are taken back, half at a time, for as long as nothing gets later. What is left becomes firm.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from mrp.analysis.comparison.baseline import Baseline
from mrp.analysis.comparison.revision import next_plan
from mrp.analysis.lateness import NEVER_ARRIVES, trace_lateness
from mrp.analysis.numbering import id_texts
from mrp.analysis.plan import Plan
from mrp.building import build_plant
from mrp.editing.applying import Insert, apply
from mrp.editing.firming import with_suppliers
from mrp.editing.tables import rows_of, with_days
from mrp.model.arrays import Flags, pair_up
from mrp.model.findings import Finding
from mrp.model.graph import with_all_above
from mrp.model.options import option
from mrp.model.plant import Dated, Plant, Receipts, Supply
from mrp.model.result import PLANNED, Result
from mrp.model.schema.items import LOT_RULES
from mrp.model.wording import amount, listed
from mrp.planning import run

_LOT_FOR_LOT = list(LOT_RULES).index("lot_for_lot")
_TRIAL_BUDGET = (
    20_000_000  # items x periods that the trials of one level may plan; cuts not yet tried then stay
)


class _Lot(NamedTuple):
    node: int
    due: int
    quantity: float
    source: int
    position: int = 0  # tells equal lots apart


class _Cut(NamedTuple):
    lot: _Lot
    at: float  # how much of the lot comes before the cut
    rest_due: int | None  # None if nothing needs the rest


def repaired(plan: Plan, baseline: Baseline) -> Plan:
    """Return the plan with such lots split into firm orders, and its changes from `baseline`."""
    if plan.plant.is_finite:
        message = f"{option('repair', True)} has nothing to do, since a finite plan splits its own lots."
        return replace(plan, notes=(Finding(message, notable=True),))
    cuts = _cuts_that_help(plan)
    if not cuts:
        message = f"{option('repair', True)} found no lot that is worth splitting."
        return replace(plan, notes=(Finding(message, notable=True),))
    lots = _pieces(cuts, plan.plant)
    # The first piece of a lot is the same order as the lot.
    orders, span = plan.result.orders, plan.plant.calendar.periods
    whole = np.flatnonzero(orders.firm == PLANNED)
    piece, lot = pair_up(lots.node * span + lots.period, (orders.node * span + orders.due)[whole])
    numbers = plan.numbering.next_free + np.arange(len(lots))
    numbering = replace(baseline.numbering, next_free=int(numbers[-1]) + 1)
    numbers[piece] = plan.numbering.numbers[whole[lot]]
    marks = rows_of(
        plan.plant, "firmed", lots.node, lots.period, quantity=lots.quantity, order=id_texts(numbers)
    )
    marks = with_days(with_suppliers(marks, plan.plant, lots.source), plan.plant, lots.day)
    result = run(build_plant(apply(plan.plant.inputs, [Insert(marks)]), like=plan.plant))
    new = next_plan(replace(baseline, numbering=numbering), result)
    return replace(new, notes=tuple(_notices(cuts, plan.plant)))


def _cuts_that_help(plan: Plan) -> list[_Cut]:
    plant, lateness = plan.plant, plan.lateness
    delayed = np.flatnonzero(lateness.arrival > lateness.due)
    suspects = with_all_above(plant, np.isin(np.arange(len(plant.nodes)), lateness.node[delayed]))
    suspects &= (plant.nodes.lot_rule != _LOT_FOR_LOT) & (plant.nodes.supply != Supply.BUY)
    clear_from = int(lateness.arrival[delayed].max(initial=0))
    found: list[_Cut] = []
    for level in plant.levels:
        here = suspects & (plant.nodes.level == plant.nodes.level[level.start])
        suspects &= ~here
        if here.any():
            found += _cuts_of_level(_lot_for_lot(_with_lots(plant, found), suspects), here, clear_from)
    return found if found and _lateness(run(_with_lots(plant, found))) < _lateness(plan.result) else []


def _cuts_of_level(plant: Plant, here: Flags, clear_from: int) -> list[_Cut]:
    whole, small = run(plant), run(_lot_for_lot(plant, here))
    cuts = [cut for node in np.flatnonzero(here).tolist() for cut in _cuts(whole, small, node, clear_from)]
    best = _lateness(run(_with_lots(plant, cuts)))
    if best >= _lateness(whole):
        return []
    trials = max(_TRIAL_BUDGET // (len(plant.nodes) * plant.calendar.periods + 50_000), 8)
    return _fewest(cuts, lambda some: _lateness(run(_with_lots(plant, some))) <= best, trials)


def _cuts(whole: Result, small: Result, node: int, clear_from: int) -> Iterator[_Cut]:
    """Yield a cut wherever a lot-for-lot order ends within a lot, if both sides still reach `min_lot`."""
    needs, least = _planned_lots(small, node), max(whole.plant.nodes.min_lot[node] - 1e-9, 1e-9)
    ends = np.cumsum([need.quantity for need in needs]).tolist()
    begins = 0.0
    for lot in _planned_lots(whole, node):
        if whole.orders.release[lot.position] >= clear_from:
            return
        for end, next_due in zip(ends, [*(need.due for need in needs[1:]), None], strict=False):
            at = end - begins
            if least <= at <= lot.quantity - (1e-9 if next_due is None else least) and next_due != lot.due:
                yield _Cut(lot, at, next_due)
        begins += lot.quantity


def _planned_lots(result: Result, node: int) -> list[_Lot]:
    orders = result.orders
    rows = range(*np.searchsorted(orders.node, [node, node + 1]))
    return [
        _Lot(node, int(orders.due[row]), float(orders.quantity[row]), int(orders.source[row]), row)
        for row in rows
        if orders.firm[row] == PLANNED
    ]


def _fewest(cuts: list[_Cut], is_enough: Callable[[list[_Cut]], bool], trials: int) -> list[_Cut]:
    """Drop groups of cuts while the rest is enough. A group that cannot go is halved and tried again."""
    kept, doubtful = cuts, [cuts]
    while doubtful and trials:
        group, trials = doubtful.pop(0), trials - 1
        members = set(group)
        others = [cut for cut in kept if cut not in members]
        if is_enough(others):
            kept = others
        elif len(group) > 1:
            doubtful += [group[len(group) // 2 :], group[: len(group) // 2]]
    return kept


def _pieces(cuts: list[_Cut], plant: Plant) -> Receipts:
    """Return the orders into which the cuts divide their lots. Each keeps its lot's source."""
    pieces = []
    for lot, its_cuts in groupby(cuts, key=lambda cut: cut.lot):
        for cut, following in pairwise([_Cut(lot, 0, lot.due), *its_cuts, _Cut(lot, lot.quantity, None)]):
            if cut.rest_due is not None:
                pieces.append((lot.node, cut.rest_due, following.at - cut.at, lot.source))
    columns = np.array(pieces).reshape(-1, 4).T
    node, period, source = columns[[0, 1, 3]].astype(np.int64)
    has_a_day = plant.has_own_dates[source] & plant.calendar.is_dated
    day = np.where(has_a_day, plant.calendars.order_dates(source, period).due_day, np.nan)
    return replace(
        Receipts.unnamed(Dated(node, period, columns[2])), source=source, day=day, is_for_a_day=has_a_day
    )


def _with_lots(plant: Plant, cuts: list[_Cut]) -> Plant:
    firm = Receipts.join([plant.firm_orders, _pieces(cuts, plant)])
    return replace(plant, firm_orders=firm.sorted_by(firm.node, "period"))


def _lot_for_lot(plant: Plant, chosen: Flags) -> Plant:
    return replace(
        plant, nodes=replace(plant.nodes, lot_rule=np.where(chosen, _LOT_FOR_LOT, plant.nodes.lot_rule))
    )


def _lateness(result: Result) -> tuple[int, int]:
    """Score a plan: the total periods that demand is late, then those of each node's latest order."""
    earliest, orders = trace_lateness(result).earliest, result.orders
    worst = np.zeros(len(result.plant.nodes), dtype=np.int64)
    np.maximum.at(worst, orders.node, -result.orders.release)
    return int((np.minimum(earliest, NEVER_ARRIVES) - result.plant.demand.period).sum()), int(worst.sum())


def _notices(cuts: list[_Cut], plant: Plant) -> Iterator[Finding]:
    for lot, its_cuts in groupby(cuts, key=lambda cut: cut.lot):
        pieces = _pieces(list(its_cuts), plant)
        into = [
            f"{amount(quantity)} {plant.calendar.during(due)}"
            for quantity, due in zip(pieces.quantity, pieces.period.tolist(), strict=True)
        ]
        goods = f"{amount(lot.quantity)} of {plant.nodes.label(lot.node)}"
        what = f"The lot of {goods}, due {plant.calendar.during(lot.due)},"
        outcome = f"{option('repair', True)} split it into firm lots: {listed(into)}."
        yield Finding(f"{what} made something late. {outcome}", notable=True)
