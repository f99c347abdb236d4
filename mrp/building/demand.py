"""Independent demand: the master schedule, placed on the calendar."""

from dataclasses import replace

import numpy as np

from mrp.building.catalog import UNKNOWN
from mrp.building.network import Network
from mrp.building.overlay import ANY_SITE
from mrp.building.periods import Spans, own_days, spans_of, with_forecast_spans
from mrp.building.row_checks import distinct, refuse_rows
from mrp.model.arrays import Flags, Floats, expand_ranges, matching_rows, tolerance_for
from mrp.model.calendar import Calendar
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.options import option
from mrp.model.plant import Demand, DemandKind, Shares
from mrp.model.rows import Rows
from mrp.model.timeunits import DAYS_IN
from mrp.model.wording import amount, counted, listed

_FOUR_WEEKS = 28  # days


def build_demand(
    inputs: Inputs, network: Network, shares: Shares, calendar: Calendar, findings: Findings
) -> tuple[Demand, Demand]:
    """Return `Plant.demand`, sorted by node and period, and `Plant.past_demand`.

    Overdue demand moves to the first period, and demand on days off to the last working period before them. A
    forecast for a span of several periods is spread over them. A family's then goes to its members.
    """
    mps = inputs["mps"]
    _refuse_demand_without_a_site(mps, network, findings)
    spans = spans_of(with_forecast_spans(mps), calendar)
    stated = _as_stated(mps, spans, network, calendar)
    kept = (stated.quantity != 0) & ~_past_rows_to_drop(inputs, spans, calendar, findings)
    _warn_of_odd_rows(mps, spans, kept, calendar, findings)
    is_forecast = stated.kind == DemandKind.FORECAST
    parts = [
        stated.take(kept & ~is_forecast),
        _carried_demand(inputs["carried"], network, calendar, findings),
    ]
    past = Demand.empty()
    if is_forecast.any():
        counts = (
            is_forecast
            & (stated.quantity > 0)
            & (spans.last >= _first_period_in_reach(stated, inputs, calendar))
        )
        by_period = _forecast_by_period(stated.take(counts), spans.take(counts), calendar)
        coming, gone = (_with_members(forecast, shares, calendar) for forecast in by_period)
        parts.append(coming)
        past = _in_order_of_service(Demand.join([gone, _shipped(stated, mps)]), calendar)
    return _in_order_of_service(Demand.join(parts), calendar), past


def still_to_deliver(mps: Rows) -> Floats:
    """Return each row's quantity less what is shipped. Shipping more than was ordered leaves nothing."""
    quantity = mps.numbers("quantity")
    if not mps.given("shipped").any():
        return quantity
    rest = np.abs(quantity) - mps.numbers("shipped")
    return np.where(rest > tolerance_for(quantity), np.sign(quantity) * rest, 0.0)


def _as_stated(mps: Rows, spans: Spans, network: Network, calendar: Calendar) -> Demand:
    """Return a row for each row of the schedule, in its own period."""
    kind = np.select(
        [mps.numbers("quantity") < 0, mps.says("kind", "forecast"), mps.says("kind", "order")],
        [DemandKind.SCHEDULE, DemandKind.FORECAST, DemandKind.ORDER],
        DemandKind.SCHEDULE,
    )
    # Demand for this month is not overdue before the month is over.
    due = np.where(spans.last >= 0, np.maximum(spans.first, 0), spans.first)
    return Demand(
        node=network.locate(mps, Findings()),
        period=due,
        quantity=still_to_deliver(mps),
        kind=kind,
        reference=mps.texts("reference"),
        first_day=spans.first_day,
        last_day=spans.last_day,
        due=due,
        day=own_days(spans, calendar),
        priority=mps.numbers("priority", np.inf),
        customer=mps.texts("customer"),
        row=np.arange(len(mps)),
    )


def _shipped(stated: Demand, mps: Rows) -> Demand:
    """Return the part of each customer's order that has been delivered."""
    shipped = replace(stated, quantity=mps.numbers("quantity") - stated.quantity)
    return shipped.take((stated.kind == DemandKind.ORDER) & (shipped.quantity > 0))


def _in_order_of_service(demand: Demand, calendar: Calendar) -> Demand:
    demand = replace(demand, period=calendar.working_period_before(demand.period))
    return demand.sorted_by(
        demand.node * (demand.period.max(initial=0) + 1) + demand.period, *Demand.SEQUENCE
    )


def _refuse_demand_without_a_site(mps: Rows, network: Network, findings: Findings) -> None:
    sites = network.catalog.sites
    if len(sites) < 2:
        return
    unplaced = np.flatnonzero(network.catalog.site_of(mps) == ANY_SITE)
    if "site" not in mps.frame:  # one cause, so one message
        unplaced = unplaced[:1]

    def message(row: int) -> str:
        item = mps.shown(row, "item")
        return f"Demand for {item} names no site, and the plant has {listed(list(sites), 12)}."

    refuse_rows(findings, mps, unplaced, "item", message, "Put one of them in a site column.")


def _past_rows_to_drop(inputs: Inputs, spans: Spans, calendar: Calendar, findings: Findings) -> Flags:
    """Flag past forecast, and the schedule rows more than four weeks old unless `past` keeps them."""
    mps, choice = inputs["mps"], inputs.settings.past
    past = (spans.last < 0) & (still_to_deliver(mps) != 0)
    age = -spans.first * DAYS_IN[calendar.bucket]
    if calendar.is_dated:
        age = np.where(np.isnan(spans.first_day), age, calendar.start_day - spans.first_day)
    forecast = past & mps.says("kind", "forecast")
    old = past & (age > _FOUR_WEEKS) & ~mps.says("kind", "forecast", "order")
    unmet = inputs["carried"].take(inputs["carried"].says("kind", "overdue"))
    old[old] = ~_has_item_and_period_of(mps.take(old), unmet)  # those stay, however old they grow
    restated = old & mps.given("shipped")  # and so do those that an export says the advance did not meet
    old[restated] = ~_has_item_and_period_of(mps.take(restated), inputs["met"])
    if old.any() and choice is None:
        row = int(old.argmax())
        findings.problem(
            f"The schedule has {counted(old.sum(), 'row')} more than four weeks before the start "
            f"({calendar.name(0)}), such as {mps.shown(row, 'period')}. That may be overdue, or long done.",
            f"Add {option('past', 'keep')} to plan it now, or {option('past', 'drop')} to leave it out.",
            mps.place(row, "period"),
            mps.shown(row, "period"),
        )
    dropped = forecast.copy()  # an advance keeps some past forecast, and has said what it could not meet
    met = inputs["met"]
    dropped[forecast] = ~_has_item_and_period_of(mps.take(forecast), met.take(met.says("kind", "forecast")))
    _warn_with_total(mps, dropped, "period", "Past forecast is dropped", "", findings)
    _warn_with_total(mps, old & (choice == "drop"), "period", "Old schedule rows are dropped", "", findings)
    return np.asarray(forecast | (old & (choice != "keep")))


def _has_item_and_period_of(mps: Rows, others: Rows) -> Flags:
    known = set(zip(others.texts("item"), others.numbers("period"), strict=True))
    return np.array(
        [row in known for row in zip(mps.texts("item"), mps.numbers("period"), strict=True)], bool
    )


def _warn_of_odd_rows(mps: Rows, spans: Spans, kept: Flags, calendar: Calendar, findings: Findings) -> None:
    """Warn of returns, of overdue demand and of demand beyond the horizon, among the rows that are kept."""
    returned = kept & (mps.numbers("quantity") < 0)
    before_start = spans.last_day < calendar.start_day if calendar.is_dated else False
    overdue = kept & ~returned & ~mps.says("kind", "forecast") & ((spans.last < 0) | before_start)
    beyond = kept & calendar.is_beyond(spans.first)
    longer = f"Set a longer {option('horizon')} to plan it."
    for odd, column, what, remedy in (
        (returned, "quantity", "Negative quantities are taken as returns, which add to stock", ""),
        (overdue, "period", "Overdue demand, due before the start, counts in the first period", ""),
        (beyond, "period", "Demand beyond the horizon is left out", longer),
    ):
        _warn_with_total(mps, odd, column, what, remedy, findings)


def _warn_with_total(mps: Rows, odd: Flags, column: str, what: str, remedy: str, findings: Findings) -> None:
    if odd.any():
        total, items = amount(still_to_deliver(mps)[odd].sum()), listed(distinct(mps, odd, "item"))
        message = f"{what}: {total} in {counted(odd.sum(), 'row')}, for {items}."
        findings.warn(message, remedy, mps.place(int(odd.argmax()), column), notable=True)


def _first_period_in_reach(stated: Demand, inputs: Inputs, calendar: Calendar) -> int:
    """Return the period before which no order can use up forecast, so that older forecast is not spread."""
    oldest = stated.due[stated.kind == DemandKind.ORDER].min(initial=0, keepdims=True)
    return int(calendar.last_working_period(oldest)[0]) - (inputs.settings.consume_backward or 0)


def _forecast_by_period(forecast: Demand, spans: Spans, calendar: Calendar) -> tuple[Demand, Demand]:
    """Return the forecast that is still to come, and that which is past, with a row for each period."""
    spread = spans.last > spans.first
    coming, past = forecast.take(~spread & (spans.last >= 0)), forecast.take(~spread & (spans.last < 0))
    if not calendar.is_dated:
        return coming, past
    # The first period's forecast counts in full, and is not overdue.
    begun = coming.day < calendar.start_day
    coming = replace(coming, day=np.where(begun, calendar.due_day(np.array([0])), coming.day))
    if not spread.any():
        return coming, past
    forecast, spans, start = forecast.take(spread), spans.take(spread), calendar.start_day
    return (
        Demand.join([coming, _spread(forecast, spans, calendar, start, np.inf)]),
        Demand.join([past, _spread(forecast, spans, calendar, -np.inf, start)]),
    )


def _spread(forecast: Demand, spans: Spans, calendar: Calendar, since: float, until: float) -> Demand:
    """Split each forecast into a row a period, by its working days from `since` up to `until`."""
    row, period = expand_ranges(spans.first, spans.last + 1)
    first, stop = spans.first_day.astype(np.int64), spans.last_day.astype(np.int64) + 1
    begins = np.maximum(calendar.first_day(period), np.maximum(first, since).astype(np.int64)[row])
    ends = np.minimum(calendar.first_day(period + 1), np.minimum(stop, until).astype(np.int64)[row])
    days = calendar.working_days_between(begins, np.maximum(begins, ends))
    row, period, begins, days = (column[days > 0] for column in (row, period, begins, days))
    share = days / calendar.working_days_between(first, stop)[row]
    day = calendar.working_day(begins, "forward").astype(float)
    return replace(
        forecast.take(row), period=period, due=period, day=day, quantity=forecast.quantity[row] * share
    )


def _with_members(forecast: Demand, shares: Shares, calendar: Calendar) -> Demand:
    """Replace each row of a family by a row for each member whose share holds at the row's own date."""
    of_a_family = forecast.node == UNKNOWN
    if not of_a_family.any():
        return forecast
    families = forecast.take(of_a_family)
    row, part = matching_rows(families.row, shares.row)
    moment = (families.day if calendar.is_dated else families.due)[row]
    members = replace(
        families.take(row), node=shares.node[part], quantity=families.quantity[row] * shares.share[part]
    )
    holds = (shares.valid_from[part] <= moment) & (moment <= shares.valid_to[part])
    return Demand.join([forecast.take(~of_a_family), members.take(holds)])


def _carried_demand(carried: Rows, network: Network, calendar: Calendar, findings: Findings) -> Demand:
    """Return the parts that released orders have still to draw, and their by-products as negative demand."""
    rows = carried.take(carried.says("kind", "part", "byproduct"))
    spans = spans_of(rows, calendar)
    quantity = np.where(rows.says("kind", "part"), 1, -1) * rows.numbers("quantity")
    demand = Demand.of(DemandKind.CARRIED, network.locate(rows, findings), spans.first, quantity)
    demand = replace(demand, first_day=spans.first_day, last_day=spans.last_day)
    return replace(demand, reference=rows.texts("order"), day=own_days(spans, calendar))
