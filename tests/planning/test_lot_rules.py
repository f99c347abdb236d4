"""Each lot rule, and the limits that follow it."""

import pytest

from tests.support import lots, plan_of, schedule

NEEDS = [20, 50, 10, 50, 50, 10, 20, 40]  # 250 in all, 31.25 a period


def lots_for(needs, **facts):
    items = f"item,{','.join(facts)}; A,{','.join(map(str, facts.values()))}"
    return lots(plan_of(items=items, mps=schedule(A=needs)))


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        # sqrt(2 x 100 x 31.25 / 1) = 79.06
        ("eoq", [(1, 79), (3, 79), (5, 79), (8, 79)]),
        # 79.06 / 31.25 = 2.53, so 3 periods
        ("periods", [(1, 80), (4, 110), (7, 60)]),
        # A period costs 100, 75, 56.7, 80 from week 1, and 100, 75, 56.7, 57.5 from week 4.
        ("silver_meal", [(1, 80), (4, 110), (7, 60)]),
        # A unit costs 5, 2.14, 2.13, 2.46 from week 1, and 2, 1.5, 1.55 from week 4.
        ("least_unit_cost", [(1, 80), (4, 100), (6, 70)]),
        # Holding is 0, 50, 70, 220 from week 1, and 0, 50, 70, 130 from week 4: a tie, so the shorter.
        ("part_period", [(1, 80), (4, 110), (7, 60)]),
        # 3 x 100 + 70 + 70 + 40 = 480; two lots cost at least 200 + 70 + 290.
        ("wagner_whitin", [(1, 80), (4, 110), (7, 60)]),
    ],
)
def test_rules_that_weigh_costs(rule, expected):
    assert lots_for(NEEDS, lot_rule=rule, order_cost=100, holding_cost=1) == expected


def test_a_lot_size_alone_means_multiples_of_it_in_one_order():
    assert lots_for([20, 90, 10, 1], lot_size=30) == [(1, 30), (2, 90), (4, 30)]


def test_periods_are_counted_from_the_short_one_and_include_empty_ones():
    assert lots_for([0, 5, 0, 7, 9], lot_rule="periods", lot_periods=3) == [(2, 12), (5, 9)]


def test_an_economic_lot_gives_way_to_a_larger_shortage():
    # sqrt(2 x 8 x 50 / 2) = 20
    assert lots_for([95, 5], lot_rule="eoq", order_cost=8, holding_cost=2) == [(1, 95), (2, 20)]


def test_an_economic_lot_of_a_measured_item_is_not_rounded():
    found = lots_for([1], lot_rule="eoq", order_cost=1, holding_cost=1, uom="kg")
    assert found == [(1, pytest.approx(2**0.5))]


def test_a_holding_rate_is_a_yearly_share_of_the_unit_cost():
    # 26% of 100 over 52 weeks is 0.5; with the 0.5 that is stated, sqrt(2 x 80 x 10 / 1) = 40.
    costs = {"order_cost": 80, "holding_cost": 0.5, "holding_rate": "26%", "unit_cost": 100}
    assert lots_for([10], lot_rule="eoq", **costs) == [(1, 40)]


def test_silver_meal_extends_a_lot_whose_cost_stays_level():
    assert lots_for([10, 30], lot_rule="silver_meal", order_cost=3, holding_cost=0.1) == [(1, 40)]


def test_wagner_whitin_pays_for_no_order_before_the_first_need():
    assert lots_for([0, 0, 9, 0, 9], lot_rule="wagner_whitin", order_cost=50, holding_cost=1) == [(3, 18)]


def test_needs_are_divided_by_the_yield_before_the_lot_is_rounded():
    # 45 / 0.8 = 56.25 takes two lots; 80 x 0.8 = 64 leaves 19.
    assert lots_for([45, 19, 1], lot_size=40, **{"yield": 0.8}) == [(1, 80), (3, 40)]


@pytest.mark.parametrize(
    ("limits", "needs", "expected"),
    [
        ({"min_lot": 25}, [10, 10, 10], [(1, 25), (3, 25)]),
        ({"min_lot": 25, "multiple": 6}, [10, 20, 1], [(1, 30), (3, 30)]),
        ({"max_lot": 40}, [80, 81], [(1, 40), (1, 40), (2, 40), (2, 40), (2, 1)]),
        ({"min_lot": 15, "max_lot": 45, "multiple": 7}, [86, 19], [(1, 42), (1, 42), (1, 21)]),
        ({"lot_size": 0, "min_lot": 0, "max_lot": 0, "multiple": 0}, [7], [(1, 7)]),
    ],
)
def test_limits(limits, needs, expected):
    assert lots_for(needs, **limits) == expected


def test_a_minimum_applies_to_the_needs_of_all_parents_together():
    plan = plan_of(
        items="item,min_lot; X,40",
        bom="parent,component,qty_per; A,X,2; B,X,3",
        mps=schedule(A=[5, 0], B=[4, 6]),
    )
    assert lots(plan, "X") == [(1, 40)]
