"""Whole units, float noise, and sizes far from the usual."""

import pytest

from tests.support import lots, plan_of, rows, schedule


def test_counted_items_are_rounded_up_and_the_surplus_carries_on():
    plan = plan_of(
        items="item,uom; BOARD,pcs; PAINT,l",
        bom="parent,component,qty_per; A,BOARD,0.4; A,PAINT,0.4",
        mps=schedule(A=[3, 2, 1]),
    )
    assert lots(plan, "BOARD") == [(1, 2), (3, 1)]
    assert lots(plan, "PAINT") == [(1, 1.2), (2, 0.8), (3, 0.4)]


@pytest.mark.parametrize(
    ("column", "value", "quantity"),
    [
        ("on_hand", 0, 4),
        ("uom", "widgets", 4),
        ("on_hand", 0.5, 2.8),
        ("min_lot", 0.5, 3.3),
        ("safety_stock", 0.5, 4),
    ],
)
def test_without_a_known_unit_the_stated_quantities_decide_and_scrap_does_not(column, value, quantity):
    plan = plan_of(
        items=f"item,{column}; B,{value}",
        bom="parent,component,qty_per,scrap; A,B,1,0.1",
        mps=schedule(A=[3]),
    )
    assert lots(plan, "B") == [(1, quantity)]


def test_noise_makes_no_extra_unit_pack_or_order():
    plan = plan_of(
        items="item,uom,multiple,on_hand,lot_size; CAP,ea; WAX,kg,0.7; INK,l,,30; DYE,kg,,,0.1",
        bom="parent,component,qty_per; A,CAP,0.07; A,WAX,0.049; A,INK,0.1; A,DYE,0.003",
        mps=schedule(A=[100, 100, 100]),
    )
    assert {*rows(plan.orders, "item quantity")} == {("A", 100), ("CAP", 7), ("WAX", 4.9), ("DYE", 0.3)}


def test_noise_does_not_pile_up_over_a_long_horizon():
    plan = plan_of(items="item,on_hand; A,100", mps=schedule(A=[0.1] * 1001))
    assert lots(plan) == [(1001, 0.1)]


def test_one_unit_after_a_huge_order_is_still_ordered():
    plan = plan_of(bom="parent,component,qty_per; A,B,999", mps=schedule(A=[999_999_999_999, 1]))
    assert lots(plan, "B") == [(1, 998_999_999_999_001), (2, 999)]


def test_a_trace_of_an_ingredient_is_ordered():
    plan = plan_of(bom="parent,component,qty_per; A,B,0.0000001", mps=schedule(A=[2]))
    assert lots(plan, "B") == [(1, 2e-7)]


def test_a_bom_with_a_billion_paths_is_planned_by_its_items():
    lines = [f"{a}{level},{b}{level + 1},0.5" for level in range(31) for a in "AB" for b in "AB"]
    plan = plan_of(bom=";".join(["parent,component,qty_per", *lines]), mps=schedule(A0=[8]))
    assert rows(plan.pegging, "quantity demand_item", item="B31") == [(4, "A0")]
