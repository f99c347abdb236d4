"""Stock by status and expiry, and receipts with a shelf life."""

import pytest

from tests.plants import LOT_RULES
from tests.support import lots, plan_of, schedule, stock


@pytest.mark.parametrize(
    ("status", "free_from", "receiving_time", "first_served"),
    [("available", "", 0, 1), ("inspection", 4, 2, 4), ("inspection", "", 2, 3), ("inspection", "", 0, 2)],
)
def test_stock_in_inspection_counts_from_its_date_or_after_the_receiving_time(
    status, free_from, receiving_time, first_served
):
    plan = plan_of(
        items=f"item,receiving_time; A,{receiving_time}",
        inventory=f"item,on_hand,status,available_from; A,7,{status},{free_from}; A,99,blocked,",
        mps=schedule(A=[0, 0, 0, 0, 7]),
    )
    assert stock(plan) == [0] * (first_served - 1) + [7] * (5 - first_served) + [0]


def test_the_first_to_expire_goes_first():
    """Week 1 takes 5 of the 20 that last through week 2, and week 2 another 5. Week 3 has only the 12."""
    plan = plan_of(inventory="item,on_hand,expiry; A,12,; A,20,2", mps=schedule(A=[5, 5, 15]))
    assert stock(plan) == [27, 22, 0]
    assert lots(plan) == [(3, 3)]


def test_a_lot_that_is_free_later_but_expires_sooner_goes_first_from_then_on():
    """The 10 that last serve week 1. The inspected 10 serve 4 in week 2, and lose 6. Week 3 lacks 9 - 6."""
    inventory = "item,on_hand,expiry,status,available_from; A,10,9,available,; A,10,2,inspection,2"
    assert lots(plan_of(inventory=inventory, mps=schedule(A=[4, 4, 9]))) == [(3, 3)]


@pytest.mark.parametrize("bucket", ["day", "week", "month"])
@pytest.mark.parametrize("shelf_life", ["", "2 months"])
def test_a_lot_serves_the_needs_up_to_its_expiry_date_within_a_period(bucket, shelf_life):
    plan = plan_of(
        start="2031-03-03",
        bucket=bucket,
        horizon=12,
        items=f"item,shelf_life; A,{shelf_life}",
        inventory="item,on_hand,expiry; A,100,2031-03-12",
        mps="item,date,quantity; A,2031-03-11,1; A,2031-03-12,2; A,2031-03-13,4",
    )
    assert plan.orders["quantity"].tolist() == [4]


def test_stock_that_expired_before_the_start_serves_no_overdue_demand():
    plan = plan_of(
        start="2031-03-03",
        bucket="week",
        inventory="item,on_hand,expiry; A,100,2031-02-28",
        mps="item,date,quantity; A,2031-02-20,6",
    )
    assert lots(plan) == [(1, 6)]


def test_stock_that_expires_in_inspection_serves_nothing():
    """The fence keeps week 1's need waiting until week 4, but the lot is bad before it is free in week 3."""
    plan = plan_of(
        items="item,planning_fence; A,3",
        inventory="item,on_hand,expiry,status,available_from; A,10,1,inspection,3",
        mps=schedule(A=[6]),
    )
    assert lots(plan) == [(4, 6)]


def test_safety_stock_that_expires_is_replaced():
    plan = plan_of(items="item,safety_stock,shelf_life; A,10,3", mps=schedule(A=[0] * 6 + [1]))
    assert lots(plan) == [(1, 10), (4, 10), (7, 11)]


@pytest.mark.parametrize("rule", [rule for rule in LOT_RULES if rule not in ("lot_for_lot", "fixed")])
def test_no_rule_covers_needs_beyond_the_shelf_life(rule):
    """An order costs so much that each rule would cover all six weeks."""
    items = f"item,lot_rule,order_cost,holding_cost,shelf_life; A,{rule},1000,0.01,2"
    assert lots(plan_of(items=items, mps=schedule(A=[5] * 6))) == [(1, 10), (3, 10), (5, 10)]


def test_an_economic_lot_that_outlasts_the_horizon_covers_the_mean_need_for_the_rest_of_its_life():
    items = "item,lot_rule,order_cost,holding_cost,shelf_life; A,eoq,1000,0.01,3"
    assert lots(plan_of(items=items, mps=schedule(A=[5] * 4))) == [(1, 15), (4, 15)]


def test_wagner_whitin_finds_the_cheapest_lots_that_stay_fresh():
    """Two orders are needed. Holding the 1 for a week is cheaper than holding the 50."""
    items = "item,lot_rule,order_cost,holding_cost,shelf_life; A,wagner_whitin,100,1,2"
    assert lots(plan_of(items=items, mps=schedule(A=[5, 50, 1]))) == [(1, 5), (2, 51)]


@pytest.mark.parametrize("limit", ["min_lot", "multiple", "lot_size"])
def test_the_surplus_of_a_lot_expires(limit):
    plan = plan_of(items=f"item,{limit},shelf_life; A,20,2", mps=schedule(A=[5, 5, 5]))
    assert lots(plan) == [(1, 20), (3, 20)]
    assert stock(plan) == [15, 10, 15]


def test_the_shelf_life_runs_while_goods_are_received():
    """Of three weeks, one passes in receiving."""
    items = "item,lot_rule,lot_periods,shelf_life,receiving_time; A,periods,9,3,1"
    assert lots(plan_of(items=items, mps=schedule(A=[0, 5, 5, 5]))) == [(1, 10), (3, 5)]


def test_an_open_order_that_is_pulled_in_expires_sooner():
    """Pulled in from week 3 to week 1, it lasts through week 2."""
    plan = plan_of(
        items="item,shelf_life; A,2", receipts="item,period,quantity; A,3,20", mps=schedule(A=[5, 0, 5])
    )
    assert lots(plan) == [(3, 5)]


def test_safety_stock_that_expires_on_a_weekend_is_replaced_on_friday_and_only_once():
    """The 43 last through Saturday. With Friday's 30, the position never falls to the point."""
    plan = plan_of(
        start="2031-03-03",
        bucket="day",
        horizon=9,
        items="item,on_hand,safety_stock,shelf_life,method,reorder_point,max_stock; "
        "A,43,30,6,reorder_point,15,40; B",
        mps="item,date,quantity; B,2031-03-04,1",
    )
    assert lots(plan) == [(5, 30)]


@pytest.mark.parametrize(("firm", "planned"), [(20, 0), (15, 5)])
def test_a_firm_order_that_comes_with_the_first_fresh_delivery_is_counted(firm, planned):
    """The 20 last through Thursday, and the plant is closed from Wednesday to Sunday.

    Nothing that comes by Tuesday lasts until Friday, so the safety stock is refilled on Monday.
    """
    plan = plan_of(
        start="2031-03-04",
        bucket="day",
        horizon=8,
        items="item,on_hand,safety_stock,shelf_life; A,20,20,3; B",
        holidays="date,until; 2031-03-05,2031-03-07",
        receipts=f"item,date,quantity,status; A,2031-03-10,{firm},firm",
        mps="item,date,quantity; B,2031-03-04,1",
    )
    assert plan.orders.query("item == 'A' and status == 'planned'")["quantity"].sum() == planned
