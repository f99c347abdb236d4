"""Hours against capacity."""

import pytest

from tests.support import measures, plan_of, rows, schedule

PRESS = {
    "resources": "resource,capacity; PRESS,10",
    "routings": "item,resource,setup_hours,unit_hours; A,PRESS,2,1",
}


def hours(lead_time, **keywords):
    plan = plan_of(**{"items": f"item,lead_time; A,{lead_time}", "mps": schedule()} | PRESS | keywords)
    return plan.load["hours"].tolist()


@pytest.mark.parametrize(
    ("lead_time", "expected"), [(0, [0, 0, 0, 12]), (1, [0, 0, 12, 0]), (2, [0, 6, 6, 0]), (9, [4, 4, 4, 0])]
)
def test_hours_run_from_the_release_to_the_period_before_the_order_is_due(lead_time, expected):
    assert hours(lead_time, mps=schedule(A=[0, 0, 0, 10])) == expected


def test_each_lot_of_a_split_order_has_its_setup():
    assert hours(0, items="item,max_lot; A,4", mps=schedule(A=[10])) == [16]


def test_all_hours_of_an_open_order_fall_after_the_start():
    assert hours(3, receipts=schedule(A=[0, 0, 10])) == [6, 6, 0]


def test_an_order_that_a_plan_released_has_done_its_share_before_the_start():
    assert hours(3, receipts="item,period,quantity,order; A,3,10,MRP-1001") == [4, 4, 0]


def test_but_not_if_the_order_is_pulled_in():
    assert hours(2, mps=schedule(A=[10]), receipts="item,period,quantity,order; A,3,10,MRP-1001") == [
        12,
        0,
        0,
    ]


def test_nor_if_it_is_past_due_if_only_by_a_day():
    assert hours(
        "1 wk",
        receipts="item,date,quantity,order; A,2027-03-02,10,MRP-1001",
        start="2027-03-03",
        bucket="week",
    ) == [12]


def test_days_off_take_no_hours():
    found = hours("4 days", mps="item,date,quantity; A,2027-03-09,10", start="2027-03-05", bucket="day")
    assert found == [6, 0, 0, 6, 0]


def test_an_open_order_due_on_a_day_off_is_worked_the_day_before():
    assert hours(0, receipts="item,date,quantity; A,2027-03-06,10", start="2027-03-04", bucket="day") == [
        0,
        12,
        0,
    ]


def test_a_transfer_takes_none_of_the_hours_of_making():
    found = hours(
        0, items="item,site,source; A,SHOP,MILL; A,MILL", mps="item,site,period,quantity; A,SHOP,1,10"
    )
    assert found == [12]


def test_an_overload_is_reported_and_costed_but_not_avoided():
    resources = "resource,capacity,period,overtime_cost; PRESS,10,,30; PRESS,5,2"
    plan = plan_of(**PRESS | {"resources": resources}, mps=schedule(A=[8, 7]))
    assert rows(plan.load, "hours capacity") == [(10, 10), (9, 5)]
    assert rows(plan.actions, "quantity from_period", action="overload") == [(4, 2)]
    assert measures(plan)["overtime_cost"] == 120


@pytest.mark.parametrize(
    "overrides", ["PRESS,6,2027-03; PRESS,2,2027-03-05", "PRESS,2,2027-03-05; PRESS,6,2027-03"]
)
def test_a_days_capacity_wins_over_its_months_which_opens_no_day_off(overrides):
    resources = f"resource,capacity,period; PRESS,10; {overrides}"
    plan = plan_of(resources=resources, mps=schedule(), start="2027-03-04", bucket="day", horizon=5)
    assert plan.load["capacity"].tolist() == [6, 2, 0, 0, 6]
