"""What holds for every plan with suppliers, calendars, reorder points and expiry, and needs no reference."""

import numpy as np
import pandas as pd
import pytest

import mrp
from mrp.model.buying import Standing
from mrp.model.ledger import MovementKind
from mrp.model.result import PLANNED
from mrp.planning import projection
from mrp.planning.engine import run
from mrp.planning.scheduling import serving_periods
from tests.buying_plants import BUYING_AND_STOCK, buying_plant

SEEDS = range(15)


def result_of(keywords):
    return run(mrp.load(**keywords))


def assert_same_orders(one, other):
    for name in ("node", "due", "release", "due_day", "release_day"):
        assert getattr(one.orders, name).tolist() == getattr(other.orders, name).tolist()
    assert one.orders.quantity == pytest.approx(other.orders.quantity)
    assert one.open_needed.tolist() == other.open_needed.tolist()


def check_limits_and_days(result):
    plant, orders = result.plant, result.orders.take(result.orders.firm == PLANNED)
    sources = plant.sources.take(orders.source)
    assert (sources.node == orders.node).all()
    assert (sources.standing != Standing.UNLISTED).all()
    assert (orders.quantity >= sources.min_lot - 1e-6).all()
    assert (orders.quantity <= np.where(sources.max_lot > 0, sources.max_lot, np.inf) + 1e-6).all()
    packs = orders.quantity[sources.multiple > 0] / sources.multiple[sources.multiple > 0]
    assert packs == pytest.approx(packs.round())
    assert ((sources.valid_from <= orders.due_day) & (orders.due_day <= sources.valid_to)).all()
    assert (orders.due >= plant.planning_fence[orders.node]).all()
    for days_off, day in zip(sources.days_off, orders.due_day.tolist(), strict=True):
        own = plant.days_off[days_off]
        assert day not in (*own.supplier, *own.site, *plant.calendar.holidays)
        assert own.delivery_days[(day + 3) % 7] == "1"  # day 0 was a Thursday


def check_freshness(result):
    """No stock serves a need after its expiry, and no order after its shelf life."""
    plant, issued = result.plant, result.issued
    stock = issued.of_kind(MovementKind.STOCK, MovementKind.INSPECTED)
    stock = stock.take(stock.ref >= 0)
    lots = plant.stock_lots.take(stock.ref)
    first_day = plant.calendar.first_day(stock.period) if plant.calendar.is_dated else np.inf
    assert ((stock.period < lots.expires) | (first_day <= lots.expiry_day)).all()
    assert (stock.period >= lots.period).all()
    made = issued.of_kind(MovementKind.PLANNED, MovementKind.FIRM)
    life, orders = plant.nodes.shelf_life[made.node], result.all_orders.take(made.ref)
    assert ((life == 0) | (made.period < orders.due + life)).all()
    assert (made.period >= serving_periods(plant, orders, result.releases)).all()


def check_shortages(result):
    """Stock is negative only behind a fence, or where a source's days or receiving time are in the way."""
    plant = result.plant
    has_own_dates = np.isin(np.arange(len(plant.nodes)), plant.sources.node[plant.has_own_dates])
    is_free = plant.calendar.indices >= plant.calendar.working_period_after(plant.planning_fence)[:, None]
    is_free &= plant.calendar.working_period_before(plant.calendar.indices) == plant.calendar.indices
    assert (result.stock >= -1e-6)[is_free & ~has_own_dates[:, None]].all()


@pytest.mark.parametrize("seed", SEEDS)
def test_lots_obey_their_sources_and_needs_get_fresh_stock(seed):
    result = result_of(buying_plant(seed))
    for check in (check_limits_and_days, check_freshness, check_shortages):
        check(result)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_rows_does_not_matter(seed):
    keywords = buying_plant(seed)
    tables = {name: table for name, table in keywords.items() if isinstance(table, pd.DataFrame)}
    shuffled = {name: table.sample(frac=1, random_state=seed) for name, table in tables.items()}
    assert_same_orders(result_of(keywords), result_of(keywords | shuffled))


@pytest.mark.parametrize("seed", SEEDS)
def test_an_item_is_planned_the_same_whichever_are_projected_with_it(seed, monkeypatch):
    plant = mrp.load(**buying_plant(seed, several_suppliers=True, shelf_lives=True, reorder_points=True))
    together = run(plant)
    monkeypatch.setattr(projection, "_MOST_CELLS", 1)
    assert_same_orders(together, run(plant))


@pytest.mark.parametrize("seed", SEEDS)
def test_neutral_values_change_nothing(seed):
    """Two suppliers on the item's terms send it through the projection, which must agree with netting."""
    keywords = buying_plant(seed, **dict.fromkeys(BUYING_AND_STOCK, False))
    items = keywords["items"]
    offers = pd.DataFrame({"item": items["item"].unique()}).merge(
        pd.Series(["X", "Y"], name="supplier"), how="cross"
    )
    neutral = {
        "items": items.assign(shelf_life=900, receiving_time=0, method="mrp", price_per=1),
        "item_suppliers": offers.iloc[:: 1 + seed % 2],
    }
    assert_same_orders(result_of(keywords), result_of(keywords | neutral))
