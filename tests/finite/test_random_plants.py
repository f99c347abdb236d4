"""Finite plans of random plants, beside the auditor, the ordinary plan and the optimum."""

import pandas as pd
import pytest

import mrp
from mrp.finite import fluid, search
from tests.benchmarks.finite import busy_factory, lateness
from tests.finite.auditor import faults
from tests.finite.optimum import lateness_of, least_lateness, plain_plant
from tests.finite.plants import only, small_seeds, tight_plant
from tests.finite.support import on_the_saw
from tests.support import table


def finite_plan(keywords):
    return mrp.plan(mrp.load(**keywords, finite=True))


@pytest.mark.parametrize("seed", small_seeds(20))
def test_the_plan_can_be_carried_out(seed):
    keywords = tight_plant(seed)
    assert faults(keywords, finite_plan(keywords)) == []


def test_the_auditor_finds_what_is_wrong_with_an_ordinary_plan():
    """25 of A for period 2 take 25 hours, and a part that should have been ordered before the start."""
    texts = {
        "items": "item,lead_time; A,1; P,2",
        "bom": "parent,component,qty_per; A,P,1",
        "mps": "item,period,quantity,reference; A,2,25,SO-1",
        "resources": "resource,capacity; SAW,10",
        "routings": "item,resource,setup_hours,unit_hours; A,SAW,0,1",
    }
    keywords = {name: table(text).apply(_as_numbers) for name, text in texts.items()} | {"start": 1}
    found = {fault.split(":")[0] for fault in faults(keywords, mrp.plan(mrp.load(**keywords)))}
    assert found >= {"lead time", "hours"}
    assert faults(keywords, on_the_saw(**texts)) == []


def _as_numbers(column):
    return column.astype(int) if column.str.isdigit().all() else column


@pytest.mark.parametrize("seed", small_seeds(5, first=100))
def test_the_order_of_the_rows_does_not_matter(seed):
    keywords = tight_plant(seed)
    shuffled = {
        name: given.sample(frac=1, random_state=seed) if isinstance(given, pd.DataFrame) else given
        for name, given in keywords.items()
    }
    one, other = finite_plan(keywords), finite_plan(shuffled)
    pd.testing.assert_frame_equal(one.orders, other.orders)
    pd.testing.assert_frame_equal(one.deliveries, other.deliveries)


@pytest.mark.parametrize("seed", range(15))
def test_the_orders_are_the_ordinary_ones_if_nothing_binds(seed):
    """The demand is put off beyond all lead times, and the resources get ample hours."""
    features = ("lot_rules", "lot_limits", "yields", "scrap", "phantoms", "offsets", "setups", "sites")
    keywords = tight_plant(seed, **only(*features, "several_suppliers", "priorities"))
    keywords["mps"]["period"] += 25
    if "resources" in keywords:
        keywords["resources"]["capacity"] = 10**6
    pd.testing.assert_frame_equal(finite_plan(keywords).orders, mrp.plan(mrp.load(**keywords)).orders)


@pytest.mark.parametrize(
    "features",
    [{}, {"setups": True, "overtime": True}, {"lot_sizes": True}, {"lead_times": (0, 1, 2)}],
    ids=["plain", "setups", "multiples", "lead times"],
)
def test_the_lateness_is_near_the_least(features):
    """No plan beats the optimum, and none is late where the optimum is not."""
    plants = [plain_plant(seed, **features) for seed in range(6)]
    ours = [lateness_of(plant, finite_plan(plant)) for plant in plants]
    least = [least_lateness(plant) for plant in plants]
    for own, best in zip(ours, least, strict=True):
        assert own >= best
        assert (own[0] > 0, sum(own) > 0) == (best[0] > 0, sum(best) > 0)
    assert sum(map(sum, ours)) <= 1.1 * sum(map(sum, least))


@pytest.mark.parametrize(
    "seed", [13, 22, 34, 621, 661], ids=["mid-month", "expiry", "suppliers", "joined lots", "lent margin"]
)
def test_rare_meetings_of_features_can_be_carried_out(seed):
    keywords = tight_plant(seed)
    plan = finite_plan(keywords)
    assert faults(keywords, plan) == []
    assert "horizon" in keywords or plan.deliveries["delivery_period"].notna().all()


def test_a_large_plant_that_is_nearly_on_time_gains_from_a_few_steps_of_the_program(monkeypatch):
    """A small plant is treated as too large for the whole program."""
    monkeypatch.setattr(fluid, "_LEAST_STEPS", 10**9)
    monkeypatch.setattr(search, "_CELLS_FOR_ROUNDS", 0)
    tables = busy_factory(100, 0.95, 0, 4)
    with_the_steps = lateness(tables, finite_plan(tables))
    monkeypatch.setattr(search, "_NEARLY_ON_TIME", 0)
    assert with_the_steps < lateness(tables, finite_plan(tables))
