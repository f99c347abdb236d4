"""Spare stock of one item in place of another."""

from tests.support import lots, plan_of, rows, schedule, stock


def test_a_substitute_keeps_its_own_needs_and_safety_stock():
    plan = plan_of(
        items="item,on_hand,safety_stock; A; S,50,5; P",
        bom="parent,component,qty_per; P,S,2",
        substitutes="item,substitute; A,S",
        mps=schedule(A=[40], P=[0, 0, 10]),
    )
    assert lots(plan) == [(1, 15)]
    assert stock(plan, "S") == [25, 25, 5]


def test_the_lowest_priority_goes_first_then_the_lowest_id():
    plan = plan_of(
        items="item,on_hand; A; R,10; S,10; T,10",
        substitutes="item,substitute,priority; A,R,2; A,T,1; A,S,1",
        mps=schedule(A=[14]),
    )
    assert [stock(plan, item) for item in "RST"] == [[10], [0], [6]]


def test_a_ratio_serves_whole_units_only():
    plan = plan_of(
        items="item,on_hand; S,11", substitutes="item,substitute,ratio; A,S,3", mps=schedule(A=[5])
    )
    assert (lots(plan), stock(plan, "S")) == ([(1, 2)], [2])


def test_open_orders_go_before_a_substitute():
    plan = plan_of(
        items="item,on_hand; S,10",
        substitutes="item,substitute; A,S",
        mps=schedule(A=[8]),
        receipts=schedule(A=[6]),
    )
    assert stock(plan, "S") == [8]


def test_two_items_may_stand_in_for_each_other():
    plan = plan_of(
        items="item,on_hand; A,2; B,9",
        substitutes="item,substitute; A,B; B,A",
        mps=schedule(A=[10], B=[0, 4]),
    )
    assert rows(plan.orders, "item quantity") == [("A", 3)]


def test_stock_that_two_items_want_is_given_once():
    plan = plan_of(
        items="item,on_hand; S,10",
        substitutes="item,substitute,priority; A,S,2; B,S,1",
        mps=schedule(A=[7], B=[7]),
    )
    assert rows(plan.orders, "item quantity") == [("A", 4)]


def test_a_blank_ratio_follows_the_units():
    plan = plan_of(
        items="item,uom,on_hand; A,kg; S,g,500", substitutes="item,substitute; A,S", mps=schedule(A=[2])
    )
    assert lots(plan) == [(1, 1.5)]
