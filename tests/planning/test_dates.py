"""Due and release dates. 1 March 2027 is a Monday."""

import pytest

from tests.support import plan_of, rows

DATES = "release_date due_date"


def order_for(day, lead_time, columns=DATES, start="2027-03-01", **keywords):
    plan = plan_of(
        items=f"item,lead_time; A,{lead_time}", mps=f"item,date,quantity; A,{day},1", start=start, **keywords
    )
    (order,) = rows(plan.orders, columns)
    return order


@pytest.mark.parametrize(
    ("bucket", "day", "lead_time", "release", "due"),
    [
        ("week", "2027-03-25", "1 wk", "2027-03-15", "2027-03-22"),
        ("week", "2027-03-28", "9 days", "2027-03-12", "2027-03-22"),
        ("day", "2027-03-20", "0 days", "2027-03-19", "2027-03-19"),
        ("day", "2027-03-16", "2 days", "2027-03-12", "2027-03-16"),
        ("day", "2027-03-16", "6 working days", "2027-03-08", "2027-03-16"),
        ("day", "2027-05-31", "1 month", "2027-04-30", "2027-05-31"),
        ("day", "2028-03-31", "1 month", "2028-02-29", "2028-03-31"),
        ("month", "2027-05-20", "2 wk", "2027-04-19", "2027-05-03"),
    ],
)
def test_orders_fall_on_working_days(bucket, day, lead_time, release, due):
    assert order_for(day, lead_time, bucket=bucket) == (release, due)


def test_holidays_move_the_due_day_and_stretch_working_days():
    easter = "date,until; 2027-03-26,2027-03-29; 2027-03-23"
    found = order_for("2027-03-29", "2 working days", bucket="day", holidays=easter)
    assert found == ("2027-03-22", "2027-03-25")


def test_a_need_in_a_week_of_shutdown_moves_to_the_week_before():
    shutdown = "date,until; 2027-03-15,2027-03-19"
    assert order_for("2027-03-17", "0 days", bucket="week", holidays=shutdown) == ("2027-03-08", "2027-03-08")


def test_other_working_days():
    found = order_for("2027-03-13", "1 working days", bucket="day", working_days="Sun-Thu")
    assert found == ("2027-03-10", "2027-03-11")


def test_no_order_is_dated_before_a_start_in_midweek():
    found = order_for("2027-03-08", "1 wk", f"{DATES} release_period periods_late", start="2027-03-03")
    assert found == ("2027-03-03", "2027-03-08", 1, 1)


def test_an_order_without_a_lead_time_is_not_late_when_the_plan_starts_on_a_day_off():
    found = order_for("2027-03-06", "0", f"{DATES} periods_late", start="2027-03-06", bucket="week")
    assert found == ("2027-03-08", "2027-03-08", 0)


def test_weeks_run_on_through_a_year_of_53():
    found = order_for("2027-W01", "2 wk", f"{DATES} due_period", start="2026-12-14")
    assert found == ("2026-12-21", "2027-01-04", 4)


def test_components_are_needed_in_the_bucket_that_holds_the_release():
    plan = plan_of(
        items="item,lead_time; A,3 days; B,0 days",
        bom="parent,component,qty_per; A,B,1",
        mps="item,date,quantity; A,2027-03-15,1",
        start="2027-03-01",
    )
    assert rows(plan.orders, DATES) == [("2027-03-12", "2027-03-15"), ("2027-03-08", "2027-03-08")]


def test_a_safety_time_in_working_days_skips_weekends():
    plan = plan_of(
        items="item,safety_time; A,10 working days",
        mps="item,date,quantity; A,2027-03-24,1",
        start="2027-03-01",
    )
    assert rows(plan.orders, "due_date") == [("2027-03-10",)]


@pytest.mark.parametrize(
    ("bucket", "lead_time", "release"),
    [
        ("week", "1.5", 18),
        ("week", "8 days", 18),
        ("week", "5 working days", 19),
        ("day", "2 wk", 6),
        ("month", "6 wk", 18),
    ],
)
def test_numbered_periods_round_lead_times_up(bucket, lead_time, release):
    plan = plan_of(items=f"item,lead_time; A,{lead_time}", mps="item,period,quantity; A,20,1", bucket=bucket)
    assert rows(plan.orders, "release_period") == [(release,)]


def test_a_numbered_schedule_gets_dates_from_a_dated_start():
    plan = plan_of(items="item,lead_time; A,1", mps="item,period,quantity; A,3,1", start="2027-03-01")
    assert rows(plan.orders, DATES) == [("2027-03-08", "2027-03-15")]
