"""`mrp forecast`, and the commands that take what it writes."""

import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import mrp
from mrp.cli import main
from mrp.model.findings import Findings
from mrp.reading import read_inputs
from tests.studies.forecasting.support import forecast_of, invoices, months, quantities
from tests.support import plan_of, plant_of, rows, table, warnings_of

OUTPUTS = {"f.xlsx": "", "f.html": "", "csv": "--format csv", "parquet": "--format parquet"}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder whose plant sells 40 of item 007 a month, and has 20."""
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    write("in/history.csv", months(**{"007": [40] * 12}))
    write("in/items.csv", "item,on_hand,lead_time; 007,20,0")

    def run(line, status=0):
        with pytest.raises(SystemExit) as end:
            main(line.split())
        messages = capsys.readouterr().err
        assert end.value.code == status, messages
        return " ".join(messages.split())

    return run


def write(path, text):
    table(text).to_csv(path, index=False)


def type_in(path, *cells):
    book = openpyxl.load_workbook(path)
    book["Adjustments"].append(cells)
    book.save(path)


def ordered(*paths):
    return mrp.plan(mrp.load(*paths)).orders["quantity"].tolist()


@pytest.mark.parametrize("output", OUTPUTS)
@pytest.mark.parametrize("extra", [0, 5])
def test_a_plan_takes_every_format_without_a_warning(run, output, extra):
    if extra:
        write("in/adjustments.csv", f"item,period,quantity; 007,2027-02,{extra}")
    run(f"forecast in --horizon 3 -o {output} {OUTPUTS[output]}")
    plan = mrp.plan(mrp.load(output, "in", start="2027-01-01"))
    assert rows(plan.orders, "item quantity") == [("007", 20), ("007", 40 + extra), ("007", 40)]
    assert not warnings_of(plan)


def test_a_large_page_holds_the_same_forecast(tmp_path):
    forecast = forecast_of(history=months(**{f"I{number}": [number / 7] * 3 for number in range(1, 400)}))
    mrp.save(forecast, tmp_path / "f.html")
    read = mrp.load(tmp_path / "f.html").inputs["mps"].frame
    assert rows(read, "item quantity") == rows(forecast.forecast, "item quantity")


def test_a_forecast_counts_once_in_the_plants_folder_or_named_file_by_file(run):
    run("forecast in --horizon 2 -o csv --format csv")
    assert sum(ordered(*Path("csv").glob("*.csv"))) == sum(ordered("csv"))
    for _ in range(2):
        run("forecast in --horizon 2 -o in/forecast.xlsx")
    assert sum(ordered("in")) == sum(ordered("csv")) - 20


def test_two_forecasts_of_one_item_are_refused(run):
    run("forecast in --horizon 2 -o in/january.xlsx")
    run("forecast in --horizon 3 -o in/february.xlsx")
    assert "would add up" in run("plan in", status=1)


def test_adjustments_typed_into_the_workbook_are_kept_from_month_to_month(run):
    run("forecast in --horizon 3")
    type_in("forecast.xlsx", "007", None, "2027-03", None, 1.5, "Fair")
    assert "leaves out 1 adjustment" in run("plan forecast.xlsx in")
    for line in ("forecast in forecast.xlsx --horizon 3", "forecast in --horizon 3"):
        assert "keeps the 1 adjustment" in run(line)
        assert pd.read_excel("forecast.xlsx", "Forecast", engine="openpyxl")["Quantity"].tolist() == [
            40,
            40,
            60,
        ]
    assert "leaves out" not in run("plan forecast.xlsx in")


def test_the_planners_own_adjustments_replace_the_copy_in_an_earlier_forecast(run):
    for factor in (2, 2, 3):
        write("in/adjustments.csv", f"item,period,factor; 007,2027-01,{factor}")
        messages = run("forecast in --horizon 1 -o csv --format csv")
        assert pd.read_csv("csv/forecast.csv")["quantity"].tolist() == [40 * factor]
        assert ("lacks" in messages) == (factor == 3)


def test_the_history_is_never_overwritten(run):
    table(months(A=[5] * 3)).to_excel("history.xlsx", index=False)
    assert "is an input" in run("forecast history.xlsx -o history.xlsx", status=1)


def test_a_lone_export_of_past_invoices_is_taken_for_the_history(run):
    lines = table(invoices("2026-06-01", "2027-01-01")).assign(customer="Acme")
    lines.set_axis(["Item", "Invoice date", "Qty", "Customer"], axis=1).to_csv("invoices.csv", index=False)
    forecast = mrp.forecast("invoices.csv", bucket="week", horizon=2)
    assert quantities(forecast) == [50, 50]
    assert "taken for the history" in warnings_of(forecast)


def test_the_example_is_charted_with_its_interval(run):
    shutil.copytree(Path(mrp.__file__).parent.parent / "bom_examples/garden", "garden")
    run("forecast garden")
    points = openpyxl.load_workbook("forecast.xlsx")["Chart data"]
    assert {"History", "Forecast", "Low to High", "Before adjustments"} <= {cell.value for cell in points[1]}


def test_a_plan_orders_a_slow_mover_in_whole_units():
    mps = forecast_of(history=months(A=[1, 0, 0, 0, 1, 0, 0, 1, 0] * 4), horizon=11).forecast
    plan = mrp.plan(mrp.load(mps=mps, items=table("item,uom; A,ea"), start="2027-01-01"))
    assert plan.orders["quantity"].tolist() == [1, 1, 1, 1]


def test_the_forecast_tells_a_plan_that_an_item_without_a_unit_is_whole(tmp_path):
    result = forecast_of(history=months(A=[1, 0, 0, 0, 1, 0, 0, 1, 0] * 4), horizon=11)
    mrp.save(result, tmp_path / "forecast.xlsx")
    plan = mrp.plan(mrp.load(tmp_path / "forecast.xlsx", start="2027-01-01"))
    assert plan.orders["quantity"].tolist() == [1, 1, 1, 1]


def test_stock_adjustments_are_not_taken_for_those_of_a_forecast(run):
    write("stock adjustments.csv", "item,date,quantity; 007,2026-12-03,-2")
    write("mps.csv", "item,period,quantity; 007,2027-02-01,30")
    assert "adjustments" not in read_inputs(["mps.csv", "stock adjustments.csv"], Findings()).tables


@pytest.mark.parametrize(
    ("items", "accuracy", "deviation"),
    [("", "6,month", 6), ("", "6,week", 6 * (365 / 12 / 7) ** 0.5), ("9", "6,month", 9), ("", ",month", 100)],
)
def test_a_policy_takes_the_forecasts_error_in_place_of_the_historys_spread(run, items, accuracy, deviation):
    write("in/history.csv", months(A=[100, 200, 300]))
    write("in/items.csv", f"item,lead_time,order_cost,holding_cost,demand_sd; A,1,10,1,{items}")
    write("in/accuracy.csv", f"item,demand_sd,bucket; A,{accuracy}")
    run("policy service in --service-level 0.95 --distribution normal -o out --format csv")
    assert pd.read_csv("out/policy.csv")["safety_stock"][0] == pytest.approx(1.645 * deviation, rel=1e-3)


def test_a_simulation_takes_the_forecasts_error_in_place_of_the_historys_spread():
    plant = {
        "mps": "item,period,quantity,kind; A,1,100,forecast; A,2,100,forecast",
        "items": "item,lead_time; A,1",
    }
    history = "item,period,quantity; A,1,10; A,2,190"
    by_accuracy = mrp.simulate(plant_of(**plant, history=history, accuracy="item,demand_sd; A,20"), runs=20)
    by_option = mrp.simulate(plan_of(**plant), runs=20, demand_cv=0.2)
    pd.testing.assert_frame_equal(by_accuracy.service, by_option.service)


def write_sales(name, date_header, first="2025-01-01", **more):
    """Writes a line of 10 on the 15th of each month, and a schedule with an overdue order."""
    days = pd.date_range(first, "2026-12-31", freq="MS") + pd.Timedelta(days=14)
    lines = pd.DataFrame({date_header: days.date, "Item": "A", "Qty": 10, "Customer": "Acme", **more})
    lines.to_csv(name, index=False)
    write("mps.csv", "item,period,quantity,kind; A,2026-12-07,3,order; A,2027-02-01,4,order")


@pytest.mark.parametrize(
    ("name", "date_header", "more"),
    [
        ("Invoices.csv", "Date", {}),
        ("Sales invoices 2026.csv", "Invoice date", {"Due date": "2027-03-31"}),
        ("Invoices.csv", "Invoice date", {"Status": "Paid", "PO number": "P7"}),
        ("Facturas.csv", "Fecha", {}),
        ("export.csv", "Billing date", {}),
        ("Sales.csv", "Date", {}),
        ("export.csv", "Date", {}),
    ],
)
def test_past_sales_beside_a_schedule_are_history_and_no_demand(run, name, date_header, more):
    write_sales(name, date_header, **more)
    assert quantities(mrp.forecast(name, "mps.csv", horizon=2)) == [10, 10]
    plan = mrp.plan(mrp.load(name, "mps.csv", start="2027-01-04", bucket="week"))
    assert plan.orders["quantity"].sum() == 3 + 4
    assert name in plan.warnings["file"].tolist()


@pytest.mark.parametrize(
    ("name", "date_header"),
    [("Orders.csv", "Date"), ("export.csv", "Due date"), ("To invoice.csv", "Date")],
)
def test_overdue_orders_stay_demand_however_old(run, name, date_header):
    write_sales(name, date_header)
    plan = mrp.plan(mrp.load(name, "mps.csv", start="2027-01-04", bucket="week"))
    assert plan.orders["quantity"].sum() == 24 * 10 + 3 + 4


def test_a_forecast_prints_the_option_for_a_sheet_that_may_be_history(run):
    write_sales("export.csv", "Date", first="2026-10-01")
    message = run("forecast export.csv mps.csv", status=1)
    option = message.partition(" add ")[2].rstrip(".").replace('"', "")
    assert "export.csv=history" in option
    run(f"forecast export.csv mps.csv {option}")


def test_the_workbook_has_the_forecast_with_periods_across(run):
    run("forecast in --horizon 2")
    grid = openpyxl.load_workbook("forecast.xlsx")["Forecast by period"]
    assert list(grid.values) == [("Item", "2027-01", "2027-02"), ("007", 40, 40)]


def test_a_band_does_not_rise_from_the_axis_and_no_page_cuts_a_chart(run):
    forecast = forecast_of(history=months(**{item: [90, 110] * 6 for item in "ABCDE"}), start="2027-03")
    mrp.save(forecast, "forecast.xlsx")
    book = openpyxl.load_workbook("forecast.xlsx")
    header, *points = list(book["Chart data"].values)[: 1 + 12 + 2 + 3]
    assert min(point[header.index("Low")] for point in points) > 50
    tops = [chart.anchor._from.row for chart in book["Summary"]._charts]
    assert [page.id for page in book["Summary"].row_breaks.brk] == tops[2::2]
