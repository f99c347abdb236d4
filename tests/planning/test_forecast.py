"""Orders use up forecast."""

import pytest

from tests.support import lots, plan_of, rows

HEADER = "item,period,quantity,kind"
FLAT = f"{HEADER}; " + "; ".join(f"A,{period},10,forecast" for period in range(1, 6))
# June 2027 has 22 working days: 4 in its first week, then 5, 5, 5 and 3.
JUNE = f"{HEADER}; A,2027-06,220,forecast"


def quantities(mps, **keywords):
    plan = plan_of(mps=mps, **keywords)
    return plan.record("A").loc["gross requirements"].drop("opening").tolist()


@pytest.mark.parametrize(
    ("backward", "forward", "expected"),
    [
        (0, 0, [10, 10, 35, 10, 10]),
        (1, 0, [10, 0, 35, 10, 10]),
        (0, 9, [10, 10, 35, 0, 0]),
        (2, 2, [0, 0, 35, 5, 10]),
    ],
)
def test_own_period_then_earlier_then_later(backward, forward, expected):
    assert quantities(f"{FLAT}; A,3,35,order", consume_backward=backward, consume_forward=forward) == expected


def test_every_order_takes_its_own_period_before_any_reaches_out():
    assert quantities(f"{FLAT}; A,1,18,order; A,2,10,order", consume_forward=1) == [18, 10, 10, 10, 10]


def test_the_earlier_order_reaches_out_first():
    mps = f"{HEADER}; A,2,10,forecast; A,4,10,forecast; A,1,10,order; A,3,10,order"
    assert quantities(mps, consume_backward=1, consume_forward=1) == [10, 0, 10, 0]


def test_schedule_rows_and_parents_use_up_nothing():
    mps = f"{HEADER}; A,1,10,forecast; A,1,4,schedule; P,1,3,order"
    assert quantities(mps, bom="parent,component,qty_per; P,A,1") == [17]


def test_inside_the_demand_fence_only_orders_count():
    assert quantities(f"{FLAT}; A,2,3,order", items="item,demand_fence; A,2") == [0, 3, 10, 10, 10]


def test_a_month_is_spread_over_its_working_days():
    assert quantities(JUNE, start="2027-05-31", bucket="week") == [40, 50, 50, 50, 30]


def test_the_share_of_past_days_is_dropped():
    assert quantities(JUNE, start="2027-06-17", bucket="week") == [20, 50, 30]


def test_an_order_uses_up_its_whole_month_and_no_other():
    mps = f"{JUNE}; A,2027-07-05,30,forecast; A,2027-06-09,120,order"
    assert quantities(mps, start="2027-05-31", bucket="week") == [0, 120, 20, 50, 30, 30]


def test_whole_units_of_a_spread_forecast_keep_its_total():
    plan = plan_of(mps=f"{HEADER}; A,2027-06,100,forecast", start="2027-05-31", bucket="week")
    assert lots(plan) == [(1, 19), (2, 22), (3, 23), (4, 23), (5, 13)]


def test_the_forecast_for_a_month_of_shutdown_is_made_before_it():
    plan = plan_of(mps=JUNE, start="2027-05-24", bucket="week", holidays="date,until; 2027-06-01,2027-07-04")
    assert rows(plan.orders, "due_date quantity") == [("2027-05-31", 220)]


def test_several_forecasts_for_one_period_are_used_up_in_turn():
    mps = f"{HEADER},reference; A,1,5,forecast,F1; A,1,5,forecast,F2; A,1,5,forecast,F3; A,1,7,order,SO"
    assert rows(plan_of(mps=mps).pegging, "reference quantity") == [("SO", 7), ("F2", 3), ("F3", 5)]
