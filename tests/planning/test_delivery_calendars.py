"""Delivery days, the holidays of suppliers and sites, and receiving times. 3 March 2031 is a Monday."""

import pytest

from tests.support import lots, plan_of, rows, schedule, stock

TUE_AND_THU = {"suppliers": "supplier,delivery_days; S,Tue Thu"}


def plan_for(needs, bucket, columns="lead_time", cells="0 days", **more):
    """Plan 10 of A for each of these days of March."""
    mps = "; ".join(["item,date,quantity", *(f"A,2031-03-{day:02},10" for day in needs)])
    items = f"item,supplier,{columns}; A,S,{cells}"
    return plan_of(start="2031-03-03", bucket=bucket, items=items, mps=mps, **more)


def days(plan, item="A"):
    """The orders as (day of the release, due day, quantity)."""
    found = rows(plan.orders, "release_date due_date quantity", item=item)
    return [(int(release[-2:]), int(due[-2:]), quantity) for release, due, quantity in found]


@pytest.mark.parametrize("bucket", ["day", "week", "month"])
@pytest.mark.parametrize(("need", "due"), [(17, 13), (18, 18), (19, 18), (20, 20), (21, 20), (23, 20)])
def test_a_need_moves_to_the_last_delivery_day_on_or_before_it(bucket, need, due):
    assert days(plan_for([need], bucket, cells="7 days", **TUE_AND_THU)) == [(due - 7, due, 10)]


def test_a_need_in_the_first_week_is_served_by_that_weeks_delivery():
    plan = plan_for([5], "week", **TUE_AND_THU)
    assert days(plan) == [(4, 4, 10)]
    assert min(stock(plan)) == 0


def test_a_week_has_one_delivery_which_is_in_time_for_its_first_need():
    """Wednesday's need sets the day. Friday's and the next Monday's come with it."""
    assert days(plan_for([12, 14, 17], "week", **TUE_AND_THU)) == [(11, 11, 30)]


def test_a_part_is_needed_on_its_parents_release_day():
    """P is due on Monday the 24th and released on Wednesday the 19th."""
    plan = plan_of(
        start="2031-03-03",
        bucket="week",
        items="item,supplier,lead_time; P,,3 working days; A,S,0 days",
        bom="parent,component,qty_per; P,A,1",
        mps="item,date,quantity; P,2031-03-24,10",
        **TUE_AND_THU,
    )
    assert days(plan) == [(18, 18, 10)]


def test_needs_are_moved_before_lots_are_sized():
    """Thursday's, Friday's and Monday's needs make one lot of 30, and not lots of the minimum."""
    plan = plan_for([13, 14, 17], "day", "min_lot", "25", **TUE_AND_THU)
    assert days(plan) == [(13, 13, 30)]


def test_a_lot_rule_weighs_the_moved_needs_of_an_item_with_two_suppliers():
    """Holding 10 for a week costs 70, which is more than an order. So each Wednesday gets its own."""
    plan = plan_for(
        [5, 12, 19],
        "day",
        "lot_rule,order_cost,holding_cost",
        "silver_meal,5,1",
        item_suppliers="item,supplier; A,S; A,T",
        suppliers="supplier,delivery_days; S,Tue; T,Tue",
    )
    assert days(plan) == [(4, 4, 10), (11, 11, 10), (18, 18, 10)]


def test_a_need_before_the_first_delivery_waits_for_it():
    plan = plan_for([3], "day", **TUE_AND_THU)
    assert days(plan) == [(4, 4, 10)]
    assert stock(plan) == [-10, 0]


@pytest.mark.parametrize(("lead_time", "release"), [("7 days", 6), ("5 working days", 6), ("1 days", 14)])
def test_a_suppliers_holiday_is_added_to_the_lead_time(lead_time, release):
    """It is closed from Saturday 8 to Tuesday 11: 4 days, of which 2 are working days."""
    holidays = "date,until,supplier; 2031-03-08,2031-03-11,S"
    assert days(plan_for([17], "day", cells=lead_time, holidays=holidays)) == [(release, 17, 10)]


@pytest.mark.parametrize(("bucket", "need", "due"), [("day", 18, 14), ("week", 18, 10), ("week", 20, 19)])
def test_nothing_is_due_from_a_supplier_on_its_holiday(bucket, need, due):
    """It is closed on Monday 17 and Tuesday 18. In weeks, an order is due on the first possible day."""
    holidays = "date,until,supplier; 2031-03-17,2031-03-18,S"
    assert days(plan_for([need], bucket, holidays=holidays)) == [(due, due, 10)]


def test_a_sites_holiday_holds_there_alone():
    plan = plan_of(
        start="2031-03-03",
        bucket="day",
        items="item,site,lead_time; A,NORTH,2 working days; A,SOUTH,2 working days",
        mps="item,site,date,quantity; A,NORTH,2031-03-13,5; A,SOUTH,2031-03-13,5",
        holidays="date,site; 2031-03-12,NORTH",
    )
    assert rows(plan.orders, "site release_date") == [("NORTH", "2031-03-10"), ("SOUTH", "2031-03-11")]


def test_goods_for_a_week_in_which_the_site_is_closed_are_received_before_it():
    """They must be ready on Friday the 14th, and so due on Wednesday the 12th."""
    plan = plan_of(
        start="2031-03-03",
        bucket="week",
        items="item,site,receiving_time; A,NORTH,2 working days",
        mps="item,site,date,quantity; A,NORTH,2031-03-17,10",
        holidays="date,until,site; 2031-03-17,2031-03-21,NORTH",
    )
    assert days(plan) == [(12, 12, 10)]


@pytest.mark.parametrize(
    ("bucket", "need", "due"), [("day", 17, 13), ("day", 19, 17), ("week", 17, 13), ("week", 19, 17)]
)
def test_an_order_is_due_a_receiving_time_before_the_need(bucket, need, due):
    assert days(plan_for([need], bucket, "receiving_time", "2 working days")) == [(due, due, 10)]


def test_an_open_order_serves_needs_once_its_receiving_time_is_over():
    """Due in week 2, it serves week 3. So week 2 needs an order that is due in week 1."""
    plan = plan_of(
        items="item,receiving_time; A,1",
        receipts="item,period,quantity; A,2,10",
        mps=schedule(A=[0, 4, 10]),
        open_orders="as-dated",
    )
    assert lots(plan) == [(1, 4)]


def test_a_firm_order_on_the_planned_day_leaves_the_other_orders_as_they_were():
    planned = plan_for([17, 24], "week", **TUE_AND_THU)
    firm = "item,date,quantity,status; A,2031-03-20,10,firm"
    assert days(planned) == [(13, 13, 10), (20, 20, 10)]
    assert days(plan_for([17, 24], "week", receipts=firm, **TUE_AND_THU)) == days(planned)


def test_a_holiday_at_the_start_counts_against_the_quickest_supplier():
    """Both would deliver on Tuesday the 11th, with a day off each. So priority decides."""
    plan = plan_for(
        [5],
        "day",
        cells="7 days",
        item_suppliers="item,supplier,priority; A,S,2; A,T,1",
        holidays="date,supplier; 2031-03-03,S; 2031-03-07,T",
    )
    assert plan.orders["supplier"].tolist() == ["T"]


def test_a_part_of_a_late_order_is_delivered_in_the_period_in_which_it_counts():
    """P should have started last week, so a part that is needed a week after the start counts in this one."""
    plan = plan_of(
        start="2031-03-03",
        bucket="week",
        items="item,supplier,lead_time; P,,14 days; A,S,0 days",
        bom="parent,component,qty_per,offset; P,A,1,1",
        mps="item,date,quantity; P,2031-03-10,10",
        suppliers="supplier,delivery_days; S,Mon",
    )
    assert days(plan) == [(3, 3, 10)]
