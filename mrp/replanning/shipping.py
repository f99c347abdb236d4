"""The schedule after an advance: what was delivered is shipped, and the rest stays under its own date."""

import numpy as np
import pandas as pd

from mrp.building.demand import still_to_deliver
from mrp.building.periods import spans_of, with_forecast_spans
from mrp.editing.applying import Delete, Insert, RowEdit, Update
from mrp.editing.met_demand import is_repeated
from mrp.model.arrays import NONE, Flags, Texts, sum_by, texts_of
from mrp.model.plant import DemandKind, Plant
from mrp.model.rows import Rows, unit_column
from mrp.planning.forecast import consume
from mrp.replanning.execution import Execution


def schedule_edits(done: Execution) -> list[RowEdit]:
    """Return the edits of `mps`, and of the tables in which mrp keeps its notes on that."""
    plant, demand, mps = done.plant, done.plant.demand, done.plant.inputs["mps"]
    stated = (demand.row != NONE) & (demand.kind != DemandKind.FORECAST)
    delivered = sum_by(demand.row[stated], done.delivered[stated], len(mps))
    unmet = stated & (done.result.demand - done.delivered > done.result.tolerance[demand.node])
    is_unmet = np.isin(np.arange(len(mps)), demand.row[unmet])
    has_passed = _has_passed(plant, mps, done.passed)
    finished = has_passed & ~is_unmet
    gone = finished & ~_still_counts(plant, finished)

    shipped = np.where(is_unmet, mps.numbers("shipped") + delivered, mps.numbers("quantity"))
    rows = np.flatnonzero((delivered > 0) & ~gone)
    noted = (finished | (delivered > 0)) & ~is_repeated(mps, plant.inputs["met"])
    noted &= still_to_deliver(mps) != 0
    overdue = mps.take(has_passed & is_unmet & ~mps.says("kind", "order", "forecast"))
    return [
        Update(rows, Rows.of("mps", shipped=shipped[rows]), keeps_origin=True),
        Delete("mps", gone),
        Insert(Rows("met", mps.take(noted).frame)),
        Insert(_overdue_rows(overdue)),
    ]


def _has_passed(plant: Plant, mps: Rows, passed: int) -> Flags:
    """Flag the rows that lie in the periods that have passed. A forecast does once its whole span does."""
    spans = spans_of(with_forecast_spans(mps), plant.calendar)
    is_return = mps.numbers("quantity") < 0
    period = np.where(mps.says("kind", "forecast") & ~is_return, spans.last, spans.first)
    return np.where(is_return, plant.calendar.working_period_before(period), np.maximum(period, 0)) < passed


def _still_counts(plant: Plant, finished: Flags) -> Flags:
    """Flag the finished rows without which the remaining forecast would be used up, or read, differently."""
    mps = plant.inputs["mps"]
    forecast = mps.says("kind", "forecast") & (mps.numbers("quantity") >= 0)
    if not forecast.any():
        return forecast
    used = consume(plant)
    order, its_forecast = used.demand.row[used.order], used.demand.row[used.forecast]
    items = _with_relatives(plant, mps.texts("item")[order[finished[order] != finished[its_forecast]]])
    counts = (
        mps.says("item", *items) & (forecast | mps.says("kind", "order")) & (mps.numbers("quantity") >= 0)
    )
    stays = counts | ~finished
    # Forecast dates stand for weeks or months only in the company of other such dates.
    spans = (
        with_forecast_spans(mps).units("period")[stays],
        with_forecast_spans(mps.take(stays)).units("period"),
    )
    if np.array_equal(*spans):
        return counts
    items = _with_relatives(plant, mps.texts("item")[forecast])
    return (
        counts
        | forecast
        | (mps.says("item", *items) & mps.says("kind", "order") & (mps.numbers("quantity") >= 0))
    )


def _with_relatives(plant: Plant, items: Texts) -> Texts:
    """Add the families of these names and those families' members, since they share rows of forecast."""
    family = pd.Series(plant.inputs["mps"].texts("item")[plant.shares.row])
    member = pd.Series(texts_of(plant.nodes.item[plant.shares.node]))
    while (is_new := family.isin(items) != member.isin(items)).any():
        items = np.concatenate([items, family[is_new].unique(), member[is_new].unique()])
    return items


def _overdue_rows(mps: Rows) -> Rows:
    """Return rows of `carried` that say of schedule rows that they are unmet, however old they grow."""
    cells = {name: mps.series(name) for name in ("item", "site", unit_column("period"))}
    return Rows.of(
        "carried", **cells, period=mps.numbers("period"), quantity=mps.numbers("quantity"), kind="overdue"
    )
