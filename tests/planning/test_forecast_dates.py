"""What a forecast's date stands for, and consumption by shipped and overdue orders."""

import pytest

from tests.support import lots, plan_of, rows, warnings_of


def due(mps, start="2027-01-04", bucket="week", **keywords):
    plan = plan_of(mps=f"item,date,quantity,kind,shipped; {mps}", start=start, bucket=bucket, **keywords)
    return rows(plan.orders, "due_date quantity")


def numbered(mps, **keywords):
    return plan_of(mps=f"item,period,quantity,kind,shipped; {mps}", **keywords)


@pytest.mark.parametrize("dates", [("2027-01-04", "2027-01-18"), ("2027-01-08", "2027-01-22")])
def test_dates_whole_weeks_apart_stand_for_their_weeks(dates):
    # 20 a day. Wednesday's 30 take Wednesday's 20, and 10 of Tuesday's.
    found = due(f"A,{dates[0]},100,forecast; A,{dates[1]},5,forecast; A,2027-01-06,30,order", bucket="day")
    assert [quantity for _, quantity in found] == [20, 10, 30, 20, 20, 1, 1, 1, 1, 1]


def test_firsts_of_months_stand_for_months_though_they_are_also_weeks_apart():
    # February has 20 working days and March 23. The order takes its own week's 50, and 10 of the week before.
    found = due("A,2027-02-01,200,forecast; A,2027-03-01,23,forecast; A,2027-02-17,60,order")
    assert [quantity for _, quantity in found] == [50, 40, 60, 50, 5, 5, 5, 5, 3]


@pytest.mark.parametrize("other", ["", "; A,2027-01-19,5,forecast"])
def test_a_single_date_or_uneven_ones_stand_for_their_days(other):
    found = due(f"A,2027-01-11,100,forecast; A,2027-01-13,30,order{other}", bucket="day")
    assert found[:2] == [("2027-01-11", 100), ("2027-01-13", 30)]


def test_the_forecast_of_a_week_without_a_working_day_is_needed_before_it():
    found = due(
        "A,2027-01-04,5,forecast; A,2027-01-11,100,forecast; A,2027-01-13,30,order",
        bucket="day",
        holidays="date,until; 2027-01-11,2027-01-15",
    )
    assert found[-1] == ("2027-01-08", 1 + 100)


def test_an_order_reaches_the_rest_of_its_week_in_the_next_month():
    # The week of 29 March has 3 days in March and 2 in April: 30 and 20.
    mps = "A,2027-03-22,1,forecast; A,2027-03-29,50,forecast; A,2027-03-30,45,order"
    assert due(mps, start="2027-03-01", bucket="month") == [("2027-03-01", 45), ("2027-04-01", 51 - 45)]


def test_the_whole_order_uses_up_forecast_and_only_the_rest_is_demand():
    assert lots(numbered("A,1,100,forecast; A,1,60,order,45")) == [(1, (100 - 60) + (60 - 45))]


def test_shipping_too_much_is_no_return():
    assert lots(numbered("A,1,100,forecast; A,1,60,order,70")) == [(1, 40)]


def test_a_shipped_schedule_row_uses_up_no_forecast():
    assert lots(numbered("A,1,100,forecast; A,1,60,schedule,45")) == [(1, 115)]


def test_rows_that_are_shipped_in_full_are_not_overdue_and_set_no_horizon():
    plan = numbered("A,1,10,schedule,10; A,20,5,schedule; A,40,8,order,8", start=20)
    assert lots(plan) == [(20, 5)]
    assert plan.plant.calendar.periods == 1
    assert "verdue" not in warnings_of(plan)


@pytest.mark.parametrize(("forward", "forecast_left"), [(0, 50), (1, 50 - (70 - 50))])
def test_an_overdue_order_uses_up_past_forecast_and_reaches_on_only_by_the_setting(forward, forecast_left):
    plan = numbered("A,4,50,forecast; A,5,50,forecast; A,4,70,order", start=5, consume_forward=forward)
    assert lots(plan) == [(5, 70 + forecast_left)]


def test_an_order_reaches_back_to_past_forecast_before_that_is_dropped():
    mps = "A,4,50,forecast; A,5,10,forecast; A,6,50,forecast; A,5,60,order"
    assert lots(numbered(mps, start=5, consume_backward=1, consume_forward=1)) == [(5, 60), (6, 50)]


def test_a_months_shipments_use_up_its_past_weeks_first():
    found = due("A,2027-02,400,forecast; A,2027-02-10,260,order,260", start="2027-02-15")
    assert found == [("2027-02-15", 100 - 60), ("2027-02-22", 100)]


def test_in_a_week_that_has_begun_a_shipment_uses_up_the_past_days_first():
    # 20 a day, so Monday and Tuesday had 40. The shipment of 50 takes 10 of the 60 that remain.
    found = due("A,2027-02,400,forecast; A,2027-02-02,50,order,50", start="2027-02-03")
    assert found[0] == ("2027-02-03", 50)


def test_the_order_book_keeps_an_overdue_orders_own_date_customer_and_priority():
    mps = "item,date,quantity,kind,shipped,customer,priority; A,2027-01-20,10,order,4,Acme,2"
    plan = plan_of(mps=mps, start="2027-02-01", bucket="week")
    assert rows(plan.order_book, "due_date due_period quantity customer priority") == [
        ("2027-01-20", -1, 6, "Acme", 2)
    ]


def test_an_order_that_a_long_shutdown_moves_still_uses_up_the_forecast_of_its_own_week():
    """The order for Monday the 17th counts on the 7th. It leaves 40 - 25 of that week's forecast."""
    plan = plan_of(
        start="2031-03-03",
        bucket="day",
        holidays="date,until; 2031-03-08,2031-03-17",
        mps="item,date,quantity,kind; A,2031-03-17,25,order; A,2031-03-17,40,forecast; "
        "A,2031-03-24,5,forecast",
    )
    assert plan.orders["quantity"].sum() == 25 + 15 + 5
