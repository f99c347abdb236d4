"""Items that are ordered when their position reaches a point."""

import pytest

from tests.support import lots, plan_of, rows, schedule


def plan_with(needs, receipts=None, **facts):
    items = f"item,method,{','.join(facts)}; A,reorder_point,{','.join(map(str, facts.values()))}"
    more = {"receipts": f"item,period,quantity,order; {receipts}"} if receipts else {}
    return plan_of(items=items, mps=schedule(A=needs), horizon=len(needs), **more)


def test_an_order_is_released_when_a_period_opens_at_the_point():
    """The positions are 36, 28, 20, and then 20 + 24 - 8 = 36, 28, 20."""
    plan = plan_with([8] * 8, on_hand=36, reorder_point=20, lot_size=24, lead_time=2)
    assert rows(plan.orders, "release_period due_period quantity") == [(3, 5, 24), (6, 8, 24)]


def test_no_order_is_due_beyond_the_horizon():
    assert lots(plan_with([8] * 7, on_hand=36, reorder_point=20, lot_size=24, lead_time=2)) == [(5, 24)]


@pytest.mark.parametrize(("on_hand", "ordered"), [(20, 10), (11, 10), (10, 20), (0, 30)])
def test_the_fewest_lots_lift_the_position_above_the_point_and_not_just_to_it(on_hand, ordered):
    assert lots(plan_with([0, 1], on_hand=on_hand, reorder_point=20, lot_size=10))[0] == (1, ordered)


@pytest.mark.parametrize(
    ("limits", "ordered"),
    [({}, 45), ({"multiple": 20}, 40), ({"multiple": 50}, 50), ({"min_lot": 60}, 60), ({"lot_size": 7}, 45)],
)
def test_the_order_fills_up_to_the_maximum_within_the_limits(limits, ordered):
    """There is room for 50 - 5. A multiple is rounded down, unless that leaves nothing."""
    plan = plan_with([0, 1], on_hand=5, reorder_point=20, max_stock=50, **limits)
    assert lots(plan) == [(1, ordered)]


def test_a_multiple_is_rounded_up_if_less_would_not_pass_the_point():
    """One pack gives 5 + 25 = 30, which is not above 30."""
    assert lots(plan_with([0, 1], on_hand=5, reorder_point=30, max_stock=50, multiple=25)) == [(1, 50)]


@pytest.mark.parametrize(("due", "expected"), [(3, []), (4, [(3, 30)])])
def test_the_position_holds_the_orders_that_are_due_within_the_lead_time(due, expected):
    plan = plan_with([0, 0, 0, 1], f"A,{due},30,PO", on_hand=10, reorder_point=20, lot_size=30, lead_time=2)
    assert lots(plan) == expected


def test_a_known_need_gets_an_order_for_the_shortage_alone():
    """Week 3 lacks 100 + 5 - 40 = 65, or 68 in packs of 4. Week 4 opens with 8, and is filled up to 40."""
    facts = {"on_hand": 40, "reorder_point": 10, "max_stock": 40, "safety_stock": 5, "multiple": 4}
    assert lots(plan_with([0, 0, 100, 0, 0], lead_time=1, **facts)) == [(3, 68), (5, 32)]


def test_an_open_order_that_holds_the_position_is_left_alone():
    """No need draws on either. The position is 15 without the first, and 45 without the second."""
    plan = plan_with(
        [1, 1, 1], "A,2,30,HOLDS; A,2,30,SPARE", on_hand=15, reorder_point=20, lot_size=30, lead_time=2
    )
    assert rows(plan.actions, "action order") == [("cancel", "SPARE")]


def test_an_open_order_is_pulled_in_before_a_shortage_is_ordered():
    plan = plan_with([0, 50, 0, 0, 0], "A,5,60,PO", on_hand=20, reorder_point=10, lot_size=30, lead_time=1)
    assert lots(plan) == []
    assert rows(plan.actions, "action to_period", order="PO") == [("expedite", 2)]


def test_the_suppliers_own_lead_time_and_minimum_apply():
    plan = plan_of(
        items="item,method,reorder_point,lot_size,on_hand,lead_time; A,reorder_point,20,10,15,1",
        item_suppliers="item,supplier,priority,lead_time,min_lot; A,S1,1,2,25; A,S2,2,,",
        mps=schedule(A=[1, 1, 1]),
    )
    assert rows(plan.orders, "supplier due_period quantity") == [("S1", 3, 25)]


def test_a_substitute_gives_only_what_leaves_it_above_its_point():
    plan = plan_of(
        items="item,method,reorder_point,lot_size,on_hand; A,,,,0; B,reorder_point,15,50,20",
        substitutes="item,substitute; A,B",
        mps=schedule(A=[10, 1]),
    )
    assert (lots(plan), lots(plan, "B")) == ([(1, 6), (2, 1)], [])


def test_a_shortage_order_that_is_due_before_its_period_is_in_the_position_as_that_opens():
    """Week 2 leaves 10, but the 25 for week 3 come in it too. So week 3 opens above the point."""
    plan = plan_with(
        [0, 15, 15, 0, 0, 0], on_hand=25, reorder_point=10, lot_size=50, min_lot=25, receiving_time=1
    )
    assert lots(plan) == [(2, 25)]


def test_reviews_that_wait_for_one_delivery_give_one_order():
    """Monday opens with 30 and orders 20. Tuesday opens with 30 + 20 - 20, and orders 20 more."""
    plan = plan_of(
        start="2031-03-03",
        bucket="day",
        horizon=5,
        items="item,supplier,method,reorder_point,lot_size,on_hand; A,S,reorder_point,30,20,30",
        suppliers="supplier,delivery_days; S,Fri",
        mps="item,date,quantity; A,2031-03-03,20",
    )
    assert lots(plan) == [(5, 40)]


def test_reviews_that_together_pass_the_largest_lot_keep_their_orders():
    """As above, but the 40 would be split into 30 and 10, which is under the minimum."""
    plan = plan_of(
        start="2031-03-03",
        bucket="day",
        horizon=5,
        items="item,supplier,method,reorder_point,lot_size,on_hand,min_lot,max_lot;"
        "A,S,reorder_point,30,20,30,15,30",
        suppliers="supplier,delivery_days; S,Fri",
        mps="item,date,quantity; A,2031-03-03,20",
    )
    assert lots(plan) == [(5, 20), (5, 20)]
