"""The steps of a replan: time passes, orders are frozen, new tables come in, and lots are repaired."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrp.analysis.comparison.baseline import Baseline, OrderList
from mrp.analysis.comparison.revision import succeed
from mrp.analysis.plan import Plan
from mrp.assembly import build_plant
from mrp.assembly.receipts import has_order_of
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.plant import Plant
from mrp.model.result import PLANNED
from mrp.model.rows import Rows
from mrp.model.timeunits import date_of, day_number
from mrp.model.wording import counted
from mrp.planning import run
from mrp.replanning.advance import advanced, is_met, is_released
from mrp.replanning.chosen import with_chosen_lots_left
from mrp.replanning.firming import as_marks, with_marks, without_released_marks
from mrp.replanning.patch import key_frame, patched
from mrp.replanning.repair import repaired


@dataclass(frozen=True)
class Steps:
    patch: bool = False
    freeze: int = 0
    advance: int = 0
    repair: bool = False


def carried_forward(old: Plan, steps: Steps, findings: Findings) -> Inputs:
    """The old plan's inputs, ready for new tables."""
    _check(steps, old.plant, findings)
    inputs = advanced(old, steps.advance) if steps.advance else old.plant.inputs
    if not (steps.advance or steps.freeze):
        return inputs
    orders, released = old.result.orders, is_released(old.result, steps.advance)
    frozen = ~released & (orders.due < steps.advance + steps.freeze) & (orders.firm == PLANNED)
    return with_chosen_lots_left(with_marks(inputs, as_marks(old, frozen)), old.result, released | frozen)


def _check(steps: Steps, plant: Plant, findings: Findings) -> None:
    periods = counted(plant.calendar.periods, plant.calendar.bucket)
    for option, count in (("--freeze", steps.freeze), ("--advance", steps.advance)):
        if count < 0 or count != int(count):
            findings.problem(f"{option} {count} is no count of periods.", "Give a whole number from 0.")
    if steps.advance > plant.calendar.periods:
        remedy = "Advance by that much at most, or make a new plan."
        findings.problem(
            f"--advance {steps.advance} goes past the end of the plan, which has {periods}.", remedy
        )
    findings.raise_problems()


def with_new_tables(saved: Inputs, given: Inputs, old: Plan, steps: Steps, findings: Findings) -> Inputs:
    tables = dict(given.tables)
    if steps.patch:
        tables = {name: patched(saved[name], rows, findings) for name, rows in tables.items()}
    elif steps.advance and "mps" in tables:
        tables["mps"] = _without_what_was_met(tables["mps"], old.plant, steps.advance, findings)
    inputs = Inputs(
        tables={**saved.tables, **tables},
        settings=saved.settings.overlaid(given.settings),
        today=given.today,
        warnings=(*given.warnings, *old.file_warnings, *findings.warnings),
        files=(*saved.files, *given.files),
        setting_places={**saved.setting_places, **given.setting_places},
    )
    return _without_orphans(without_released_marks(inputs))


def _without_what_was_met(mps: Rows, old: Plant, passed: int, findings: Findings) -> Rows:
    """A whole schedule that is given again still has the rows that --advance has just delivered."""
    key, before = ("item", "site", "period", "kind", "reference", "quantity"), old.inputs["mps"]
    delivered = pd.MultiIndex.from_frame(key_frame(before.take(is_met(old, before, passed)), key))
    again = np.asarray(pd.MultiIndex.from_frame(key_frame(mps, key)).isin(delivered))
    if again.any():
        message = f"Rows of the new schedule that --advance has met are left out: {again.sum():,}."
        findings.warn(
            message, "To plan one as overdue, move it to a later period.", mps.place(int(again.argmax()))
        )
    return mps.take(~again)


def _without_orphans(inputs: Inputs) -> Inputs:
    """Parts and by-products are carried for an open order, and go when it does."""
    carried = inputs["carried"]
    orphaned = carried.given("order") & ~has_order_of(carried, inputs["receipts"], any_item=True)
    return inputs.with_tables(carried.take(~orphaned)) if orphaned.any() else inputs


def plan_again(old: Plan, saved: Inputs, inputs: Inputs, steps: Steps, findings: Findings) -> Plan:
    """`saved` is what was carried forward, and `inputs` that with the new tables."""
    plant = build_plant(inputs, findings, like=old.plant)
    baseline = _after_advance(old, saved, steps.advance) if steps.advance else old.baseline()
    plan = succeed(baseline, run(plant))
    if steps.repair:
        plan = repaired(plan, baseline)
    notes = Findings()
    _warn_of_a_past_start(plant, notes)
    revision = plan.revision and replace(plan.revision, basis=old.numbering)
    return replace(plan, revision=revision, notes=(*plan.notes, *notes.warnings))


def _after_advance(old: Plan, saved: Inputs, passed: int) -> Baseline:
    """Orders that were released as planned are no changes, nor are the inputs that follow from them."""
    baseline = old.baseline()
    every = np.arange(len(baseline.result.orders))
    orders = baseline.orders or OrderList.of(baseline.result, baseline.numbering.numbers, every)
    cause = "advance: a fence, an EOQ, a substitute's spare stock or the horizon moves with the start"
    result = run(build_plant(saved, like=old.plant))
    return replace(baseline, result=result, orders=orders.take(orders.release >= passed), cause=cause)


def _warn_of_a_past_start(plant: Plant, findings: Findings) -> None:
    calendar, inputs = plant.calendar, plant.inputs
    if calendar.is_dated and inputs.settings.start and calendar.start_day < day_number(inputs.today):
        message = f"The plan still starts on {date_of(calendar.start_day)}, which is past."
        remedy = "Use --advance if those periods went as planned, or give a new --start."
        findings.warn(message, remedy, notable=True)
