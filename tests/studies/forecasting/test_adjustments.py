"""Adjustments, on a forecast of 100 for A, 300 for B and 50 for C. A and B are tools."""

import pytest

from tests.studies.forecasting.support import forecast_of, invoices, months, quantities, refusal
from tests.support import rows, warnings_of

PLANT = {
    "history": months(A=[100] * 6, B=[300] * 6, C=[50] * 6),
    "items": "item,category; A,Tools; B,Tools; C,Toys; NEW,Toys",
}
HEADER = "item,category,period,quantity,factor,note; "


def adjusted(lines):
    return forecast_of(**PLANT, adjustments=HEADER + lines)


def test_a_quantity_is_added_and_shown_apart():
    forecast = adjusted("A,,2027-02,25,,Tender")
    assert quantities(forecast) == [100, 125, 100]
    assert rows(forecast.details, "statistical adjustment forecast low high", item="A")[1] == (
        100,
        25,
        *[125] * 3,
    )
    assert rows(forecast.adjustments, "item period quantity note effect") == [
        ("A", "2027-02", 25, "Tender", 25)
    ]


def test_factors_multiply_before_quantities_are_added():
    forecast = adjusted("A,,2027-01,10; A,,2027-01,,2; ,Tools,2027-01-15,,1.5")
    assert [quantities(forecast, item)[0] for item in "ABC"] == [100 * 2 * 1.5 + 10, 450, 50]


def test_a_category_shares_a_quantity_by_its_forecasts():
    forecast = adjusted(",Tools,2027-03,40")
    assert [quantities(forecast, item)[2] for item in "ABC"] == [110, 330, 50]


def test_a_forecast_is_never_adjusted_below_zero():
    forecast = adjusted("C,,2027-01,-80")
    assert quantities(forecast, "C") == [0, 50, 50]
    assert "take more off C" in warnings_of(forecast)


def test_an_item_without_history_is_forecast_by_its_adjustments():
    assert quantities(adjusted("NEW,,2027-02,12"), "NEW") == [0, 12, 0]


def test_rows_outside_the_horizon_are_kept_without_effect():
    assert rows(adjusted("GONE,,2026-05,9; A,,2028-01,,2").adjustments, "item effect") == [
        ("GONE", 0),
        ("A", 0),
    ]


def test_a_month_is_shared_over_weeks_by_its_days():
    history = invoices("2026-10-05", "2026-12-28", "W-MON", quantity=100)
    forecast = forecast_of(history=history, adjustments=HEADER + "A,,2027-02,280; A,,2027-04,,2", horizon=14)
    # February is four whole weeks. The week of 29 March has four days in April.
    assert quantities(forecast) == [100] * 4 + [170] * 4 + [100] * 4 + [157, 200]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (",Tols,2027-01,5", "Did you mean Tools"),
        ("Z,,2027-01,5", "no forecast for Z"),
        ("NEW,,2027-01,,2", "no forecast for NEW"),
        ("A,,2027-01,5,2", "both a quantity and a factor"),
        ("A,,2027-01,,,Fair", "no quantity or factor"),
        (",,2027-01,5", "no item or category"),
        ("A,,3,5", "period 3 is a number"),
        ("A,,2027-01,,-1", "factor"),
    ],
)
def test_a_row_that_cannot_be_applied_is_refused(line, words):
    assert words in refusal(**PLANT, adjustments=HEADER + line)
