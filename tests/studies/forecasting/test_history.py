"""From rows of history to periods and items."""

import pytest
import time_machine

from tests.studies.forecasting.support import forecast_of, invoices, months, quantities, refusal
from tests.support import measures, rows, warnings_of


def first_period(forecast):
    return rows(forecast.forecast, "period")[0][0]


def test_invoice_lines_and_returns_add_up_in_months():
    lines = (
        f"A,2026-{month:02}-{day},{sold}"
        for month in range(7, 13)
        for day, sold in ((10, 30), (15, -5), (20, 15))
    )
    forecast = forecast_of(history="; ".join(["item,period,quantity", *lines]), horizon=2)
    assert rows(forecast.forecast, "item period quantity kind") == [
        ("A", "2027-01", 40, "forecast"),
        ("A", "2027-02", 40, "forecast"),
    ]
    assert not warnings_of(forecast)


@pytest.mark.parametrize(
    ("history", "bucket", "first"),
    [
        (invoices("2026-06-01", "2026-12-31"), "month", "2027-01"),
        (invoices("2026-06-01", "2026-12-28", "W-MON"), "week", "2027-01-04"),
        (invoices("2026-11-23", "2027-01-01"), "week", "2027-01-04"),
        (invoices("2026-12-21", "2026-12-29"), "day", "2026-12-30"),
        (invoices("2026-06-01", "2026-12-31", "ME"), "month", "2027-01"),
    ],
)
def test_the_dates_suggest_the_bucket(history, bucket, first):
    forecast = forecast_of(history=history)
    assert (measures(forecast)["bucket"], first_period(forecast)) == (bucket, first)


def test_a_stated_bucket_is_used():
    assert quantities(forecast_of(history=invoices("2026-06-01", "2027-01-01"), bucket="week")) == [50] * 3


def test_weeks_are_shared_between_the_months_that_they_lie_in():
    history = invoices("2026-08-31", "2026-12-28", "W-MON", quantity=70)
    forecast = forecast_of(history=history, bucket="month")
    assert forecast.workings.sales.own.tolist() == [[300, 310, 300, 310]]


def test_a_monthly_history_is_forecast_in_months_as_far_as_a_weekly_plan_runs():
    settings = "setting,value; bucket,week; horizon,26"
    forecast = forecast_of(history=months(A=[40] * 6), settings=settings, horizon=None)
    assert quantities(forecast) == [40] * 6
    assert "by month" in warnings_of(forecast)


def test_quarters_are_forecast_in_their_first_months():
    lines = (f"A,{year}-Q{quarter},{100 * quarter}" for year in (2025, 2026) for quarter in (1, 2, 3, 4))
    forecast = forecast_of(history="; ".join(["item,period,quantity", *lines]), horizon=6)
    assert first_period(forecast) == "2027-01"
    assert quantities(forecast) == pytest.approx([100, 0, 0, 200, 0, 0], abs=1)


def test_weekends_do_not_make_an_item_intermittent():
    forecast = forecast_of(history=invoices("2026-09-01", "2026-12-31"), bucket="day")
    assert quantities(forecast) == [10, 0, 0]
    assert rows(forecast.accuracy, "method pattern") == [("level + season", "smooth")]


def test_rows_dated_in_the_future_are_pointed_out():
    assert "still to come" in warnings_of(forecast_of(history=months(A=[5] * 6) + "; A,2027-02,5"))


def test_zeros_before_a_launch_do_not_count():
    assert quantities(forecast_of(history=months(A=[0] * 20 + [90] * 3))) == [90] * 3


def test_numbered_periods_run_on():
    forecast = forecast_of(history="item,period,quantity; A,7,20; A,8,20; A,9,20", bucket="month")
    assert rows(forecast.forecast, "period quantity") == [(10, 20), (11, 20), (12, 20)]


@pytest.mark.parametrize("last", ["2026-12-01", "2026-12-11", "2026-12-28"])
def test_an_incomplete_last_month_is_left_out_and_forecast(last):
    forecast = forecast_of(history=invoices("2026-01-01", last))
    assert first_period(forecast) == "2026-12"
    assert quantities(forecast)[0] == pytest.approx(217, abs=8)  # 10 on each of 21.7 working days
    assert "December 2026 is left out" in warnings_of(forecast)


def test_a_month_that_ends_on_a_weekend_is_complete_on_its_friday():
    assert "incomplete" not in warnings_of(forecast_of(history=invoices("2026-01-01", "2026-10-30")))


def test_a_row_of_zero_on_its_last_day_makes_a_month_complete():
    forecast = forecast_of(history=invoices("2026-01-01", "2026-12-18") + "; A,2026-12-31,0")
    assert first_period(forecast) == "2027-01"


def test_the_total_of_the_running_month_is_left_out():
    with time_machine.travel("2026-12-10 12:00"):
        assert quantities(forecast_of(history=months(A=[40] * 8 + [9]))) == [40] * 3


def test_an_export_that_begins_within_a_month_loses_that_month():
    assert measures(forecast_of(history=invoices("2026-06-24", "2026-12-31")))["history"].startswith(
        "2026-07"
    )


def test_a_start_leaves_out_later_history_or_skips_ahead():
    history = months(A=[10, 20, 30, 40, 50, 60, 70, 80, 90, 100])
    assert rows(forecast_of(history=history, start="2026-11").forecast, "period quantity")[0] == (
        "2026-11",
        90,
    )
    assert rows(forecast_of(history=history, start="2027-03").forecast, "period quantity")[0] == (
        "2027-03",
        130,
    )


def test_a_stale_history_is_pointed_out():
    assert "which is past" in warnings_of(forecast_of(history=invoices("2025-01-01", "2025-12-31")))


def test_a_month_in_which_nothing_at_all_was_sold_is_pointed_out():
    history = months(**{f"I{number}": [5, 5, 0, 5, 5] for number in range(10)})
    assert "Nothing at all was sold in October 2026" in warnings_of(forecast_of(history=history))


def test_an_id_that_the_item_master_lacks_is_pointed_out():
    forecast = forecast_of(history=months(CART=[5] * 6, CRAT=[5]), items="item,uom; CART,ea")
    assert "CRAT, which the items table lacks" in warnings_of(forecast)


def test_a_new_item_begins_with_its_first_row():
    assert quantities(forecast_of(history=months(A=[90] * 3, B=[10] * 24))) == [90] * 3


def test_an_item_that_began_in_the_incomplete_month_is_named():
    forecast = forecast_of(history=invoices("2026-01-01", "2026-12-11") + "; NEW,2026-12-03,5")
    assert "No forecast is made for NEW" in warnings_of(forecast)


def test_an_item_that_has_stopped_is_named_until_it_is_phased_out():
    history = months(A=[50] * 18, B=[10] * 24).replace("A,2026-12,50", "").replace("A,2026-11,50", "")
    history = history.replace("A,2026-10,50", "").replace("A,2026-09,50", "")
    assert "A stopped selling" in warnings_of(forecast_of(history=history))
    ended = forecast_of(history=history, items="item,phase_out; A,2026-08")
    assert "stopped" not in warnings_of(ended)
    assert quantities(ended) == []


@pytest.mark.parametrize(("end", "expected"), [("2027-02", [280, 280]), ("2027-02-07", [280, 70])])
def test_phase_out_ends_the_forecast(end, expected):
    assert quantities(forecast_of(history=months(A=[280] * 6), items=f"item,phase_out; A,{end}")) == expected


def test_an_item_borrows_the_history_of_its_like_at_each_site():
    lines = (
        f"OLD,{site},2026-{month},{sold}" for site, sold in (("N", 20), ("S", 30)) for month in (10, 11, 12)
    )
    history = "; ".join(["item,site,period,quantity", *lines])
    forecast = forecast_of(history=history, items="item,like,phase_out; NEW,OLD; OLD,,2026-12", horizon=1)
    assert rows(forecast.forecast, "item site quantity") == [("NEW", "N", 20), ("NEW", "S", 30)]


def test_a_slow_movers_fractions_add_up():
    forecast = forecast_of(history=months(A=[1, 0, 0, 0, 1, 0, 0, 1, 0] * 4), horizon=12)
    assert all(0.2 < quantity < 0.5 for quantity in quantities(forecast))
    assert sum(quantities(forecast)) == pytest.approx(4, abs=0.3)
    assert rows(forecast.accuracy, "method pattern") == [("intermittent", "intermittent")]


def test_more_returns_than_sales_forecast_nothing():
    assert quantities(forecast_of(history=months(A=[5, -20, -20, -20]))) == [0] * 3


def test_outliers_are_named_and_capped_only_on_request():
    history = months(A=[40] * 15 + [1000, 40, 40])
    plain, capped = forecast_of(history=history), forecast_of(history=history, cap_outliers=True)
    assert rows(plain.outliers, "item period demand usual") == [("A", "2026-10", 1000, 40)]
    assert capped.outliers["capped_at"].tolist() == [pytest.approx(40 + 4 * 40**0.5, abs=1e-3)]
    assert quantities(plain)[0] > 70
    assert quantities(capped)[0] < 46


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"items": "item,uom; A,ea"}, "No history"),
        ({"history": months(A=[5] * 12) + "; A,2062-12,5"}, "cell B14"),
        ({"history": months(A=[5]) + "; A,7,5"}, "mixes numbers and dates"),
        ({"history": "item,period,quantity; A,2027-01,5"}, "no complete month"),
        ({"history": months(CART=[5]), "items": "item,like; B,CRAT"}, "Did you mean CART?"),
        ({"history": months(A=[5]), "items": "item,phase_out; A,14"}, "phase_out 14 is a number"),
        ({"history": months(A=[5]), "start": 3}, "Give it as a date"),
    ],
)
def test_bad_input_is_refused(keywords, words):
    assert words in refusal(**keywords)


def test_a_capped_outlier_widens_neither_the_interval_nor_the_spread():
    usual = [130, 120, 140, 125, 135] * 5
    history = months(A=[*usual[:-5], 730, *usual[-4:]])
    plain, capped = forecast_of(history=history), forecast_of(history=history, cap_outliers=True)
    # Among 12 errors, one of 600 alone makes their root mean square 173. Capped at 4 x 13, it makes it 15.
    assert plain.accuracy["error"].item() > 170
    assert capped.accuracy["error"].item() < 25
    assert capped.accuracy["demand_sd"].item() < 25
    assert capped.details["low"].min() > 95
    assert capped.details["high"].max() < 170


@pytest.mark.parametrize(("sold", "idle"), [(80, 4), (80, 5), (5000, 6), (2.5, 6), (1, 4)])
def test_an_item_that_has_clearly_stopped_gets_no_trace_of_a_forecast(sold, idle):
    forecast = forecast_of(history=months(A=[sold] * 30 + [0] * idle), horizon=12)
    assert set(rows(forecast.details, "forecast low high")) == {(0, 0, 0)}
