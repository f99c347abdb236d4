"""On random plants the engine agrees with the slow, obvious MRP."""

import pytest
from hypothesis import given, settings

import mrp
from tests import reference
from tests.planning.comparing import CHECKS, check_orders
from tests.plants import FEATURES, only, plants, random_plant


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


def test_the_comparison_notices_one_unit_too_many():
    keywords = random_plant(1, **only())
    expected = reference.plan(keywords)
    next(node for node in expected.nodes.values() if node.orders).orders[0].quantity += 1
    with pytest.raises(AssertionError):
        check_orders(mrp.plan(mrp.load(**keywords)), expected)
