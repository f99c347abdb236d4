"""On random plants the engine agrees with the slow, obvious MRP."""

import random

import pytest
from hypothesis import given, settings

import mrp
from tests import reference
from tests.buying_plants import buying_plant
from tests.planning.comparing import BUYING_CHECKS, CHECKS, check_orders
from tests.plants import FEATURES, only, plants, random_plant

OWN_DAYS = ("delivery_days", "supplier_holidays", "site_holidays", "receiving_times")
AGEING = ("expiry", "inspection", "shelf_lives", "successors")
WITHOUT_DAYS_OR_EXPIRY = dict.fromkeys((*OWN_DAYS, *AGEING, "shared_substitutes"), False)


def assert_agreement(keywords):
    plan, expected = mrp.plan(mrp.load(**keywords)), reference.plan(keywords)
    for check in CHECKS:
        check(plan, expected)


# The reference lets each substitute serve one item; test_substitutes.py covers rivals.
@settings(max_examples=20)
@given(plants(shared_substitutes=False))
def test_any_mix_of_features(keywords):
    assert_agreement(keywords)


@pytest.mark.parametrize("seed", range(4))
def test_all_features_at_once(seed):
    exceptions = {"dates": seed % 2 == 0, "as_dated": seed % 4 == 0, "horizon": False}
    assert_agreement(random_plant(seed, **only(*FEATURES) | exceptions | {"shared_substitutes": False}))


@pytest.mark.parametrize("seed", range(12))
def test_scarce_supply_with_priorities(seed):
    scarce = {"safety_stock": True, "open_orders": True, "issued": True, "dates": seed % 2 == 0}
    keywords = random_plant(seed, **scarce, horizon=False, sites=seed % 4 == 1, shared_substitutes=False)
    dice, mps = random.Random(seed), keywords["mps"]
    kinds = mps.get("kind", ["schedule"] * len(mps))
    priority = [None if kind == "forecast" else dice.choice([None, 1, 2]) for kind in kinds]
    assert_agreement(keywords | {"mps": mps.assign(priority=priority)})


# What an old part loses by expiry while its needs are passed on is left to test_buying_properties.py.
@pytest.mark.parametrize("seed", range(30))
def test_suppliers_calendars_reorder_points_and_expiry(seed):
    keywords = buying_plant(seed, shared_substitutes=False, perishable_predecessors=False)
    plan, expected = mrp.plan(mrp.load(**keywords)), reference.plan(keywords)
    for check in BUYING_CHECKS:
        check(plan, expected)


@pytest.mark.parametrize("seed", range(8))
def test_pegging_and_lateness_with_several_suppliers_and_reorder_points(seed):
    assert_agreement(buying_plant(seed, **WITHOUT_DAYS_OR_EXPIRY))


@pytest.mark.parametrize("seed", [44, 54])
def test_a_fixed_quantity_is_used_before_the_first_unit_of_a_late_order(seed):
    assert_agreement(buying_plant(seed, **WITHOUT_DAYS_OR_EXPIRY, fixed_quantities=True))


def test_the_comparison_notices_one_unit_too_many():
    keywords = random_plant(1, **only())
    expected = reference.plan(keywords)
    next(node for node in expected.nodes.values() if node.orders).orders[0].quantity += 1
    with pytest.raises(AssertionError):
        check_orders(mrp.plan(mrp.load(**keywords)), expected)
