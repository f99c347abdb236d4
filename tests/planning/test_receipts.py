"""Open and firm orders as supply."""

from tests.support import lots, plan_of, rows, schedule, stock

BOM = "parent,component,qty_per; A,B,2"


def test_an_open_order_is_pulled_in_before_a_new_one_is_planned():
    plan = plan_of(mps=schedule(A=[0, 25, 0, 0, 25]), receipts="item,period,quantity; A,4,35")
    assert lots(plan) == [(5, 15)]
    assert stock(plan) == [0, 10, 10, 10, 0]


def test_as_dated_it_stays_and_a_new_order_fills_the_gap():
    plan = plan_of(
        mps=schedule(A=[0, 25, 0, 0, 25]), receipts="item,period,quantity; A,4,35", open_orders="as-dated"
    )
    assert lots(plan) == [(2, 25)]
    assert stock(plan) == [0, 0, 0, 35, 10]


def test_an_open_order_beyond_the_horizon_is_pulled_in_too():
    plan = plan_of(mps=schedule(A=[10]), receipts="item,period,quantity; A,9,6", horizon=2)
    assert lots(plan) == [(1, 4)]


def test_only_what_is_still_to_come_counts_and_never_less_than_nothing():
    plan = plan_of(mps=schedule(A=[50]), receipts="item,period,quantity,received; A,1,30,12; A,1,20,27")
    assert lots(plan) == [(1, 32)]


def test_an_open_order_is_good_units_and_draws_no_parts():
    plan = plan_of(items="item,yield; A,0.5", bom=BOM, mps=schedule(A=[10]), receipts=schedule(A=[10]))
    assert plan.orders.empty


def test_a_firm_order_is_started_units_and_draws_its_parts():
    plan = plan_of(
        items="item,yield,lead_time; A,0.5,1",
        bom=BOM,
        mps=schedule(A=[0, 10]),
        receipts="item,period,quantity,status; A,2,12,firm",
    )
    expected = [("A", "firm", 12, 2), ("A", "planned", 8, 2), ("B", "planned", 40, 1)]
    assert rows(plan.orders, "item status quantity due_period") == expected


def test_a_firm_order_is_neither_moved_nor_resized():
    plan = plan_of(
        items="item,lot_size,max_lot; A,10,20",
        mps=schedule(A=[5]),
        receipts="item,period,quantity,status; A,3,33,firm",
    )
    assert lots(plan) == [(1, 10), (3, 33)]
