"""The master schedule with what is available to promise, and the plan by month."""

import numpy as np
import openpyxl
import pytest

import mrp
from mrp.cli import main
from tests.buying_plants import buying_plant
from tests.plants import random_plant
from tests.support import plan_of, rows

DEMAND = "item,period,quantity,kind"
AVAILABLE = "available to promise"


def lines(plan, item="A"):
    schedule = plan.master_schedule
    own = schedule[schedule["item"] == item]
    return dict(zip(own["row"], own.iloc[:, 4:].to_numpy().tolist(), strict=True))


def test_the_rows_of_an_item_that_is_also_a_part():
    plan = plan_of(
        bom="parent,component,qty_per; KIT,A,2; A,RAW,1",
        items="item,on_hand,lot_rule,lot_size; A,30,fixed,50",
        mps=f"{DEMAND}; A,1,20,forecast; A,1,5,order; A,2,40,order; A,3,3; KIT,3,4",
    )
    assert lines(plan) == {
        "forecast": [15, 0, 0],
        "customer orders": [5, 40, 0],
        "other demand": [0, 0, 11],
        "supply": [0, 50, 0],
        "projected on hand": [10, 20, 9],
        AVAILABLE: [24, 24, 24],  # the least of 25, 35 and 24
    }
    assert set(plan.master_schedule["item"]) == {"KIT", "A"}


def test_a_shortage_ahead_leaves_nothing_to_promise():
    plan = plan_of(items="item,on_hand,planning_fence; A,10,2", mps=f"{DEMAND}; A,2,15,order; A,3,4,forecast")
    assert lines(plan)[AVAILABLE] == [0, 0, 4]


def test_a_late_order_is_available_only_once_it_can_arrive():
    found = lines(plan_of(items="item,lead_time; A,2", mps=f"{DEMAND}; A,1,10,forecast; A,3,5,forecast"))
    assert (found["supply"], found["expected on hand"]) == ([10, 0, 5], [-10, -10, 0])
    assert found[AVAILABLE] == [0, 0, 15]


def test_what_may_have_expired_is_not_promised():
    plan = plan_of(items="item,shelf_life; A,1", mps=f"{DEMAND}; A,1,10,forecast; A,3,5,forecast")
    assert lines(plan)[AVAILABLE] == [10, 0, 5]


def test_a_finite_plan_shows_demand_in_its_own_period_and_the_backlog():
    plan = plan_of(
        items="item,type; A,make",
        mps=f"{DEMAND}; A,1,30,order",
        resources="resource,capacity; M,10",
        routings="item,resource,unit_hours; A,M,1",
        horizon=3,
        finite=True,
    )
    found = lines(plan)
    assert (found["customer orders"], found["other demand"]) == ([30, 0, 0], [0, 0, 0])
    assert (found["supply"], found["projected on hand"]) == ([10, 10, 10], [-20, -10, 0])


@pytest.mark.parametrize("draw", [random_plant, buying_plant])
@pytest.mark.parametrize("seed", range(10))
def test_the_rows_add_up_to_the_stock(draw, seed):
    plan = mrp.plan(mrp.load(**draw(seed)))
    for _, own in plan.master_schedule.groupby(["item", "site"], dropna=False, observed=True):
        figures = own.set_index("row").iloc[:, 2:]
        opening, row = figures["opening"]["projected on hand"], figures.iloc[:, 1:].T
        leaving = row["forecast"] + row["customer orders"] + row["other demand"] + row.get("expiring", 0)
        assert np.allclose(opening + (row["supply"] - leaving).cumsum(), row["projected on hand"], atol=1e-5)
        assert (row[["other demand", "supply", AVAILABLE]] >= 0).all(axis=None)


def test_a_promise_says_what_is_available_with_no_change():
    plan = plan_of(items="item,on_hand; A,12", mps=f"{DEMAND}; A,1,7,order; A,3,20,forecast")
    assert rows(mrp.promise(plan, "A", 20), "available_now available_period") == [(5, 3)]
    assert rows(mrp.promise(plan, "A", 21), "available_now available_period") == [(5, None)]


def test_the_command_says_that_first(tmp_path, capsys):
    mrp.save(plan_of(items="item,on_hand; A,5", mps=f"{DEMAND}; A,3,20,forecast"), tmp_path / "plan.xlsx")
    with pytest.raises(SystemExit, match="0"):
        main(["promise", str(tmp_path / "plan.xlsx"), "A", "20"])
    first_line = capsys.readouterr().out.splitlines()[0]
    assert first_line == "Available to promise with no change to the plan: 5 now, and all 20 from week 3."


def test_families_add_up_units_and_money_by_month():
    plan = plan_of(
        items="item,category,on_hand,unit_cost; A,Bikes,15,10; B,Bikes,0,100; C,Parts; D",
        mps="item,period,quantity; A,2027-01-11,10; B,2027-01-25,1; A,2027-02-08,20; D,2027-02-08,9",
        start="2027-01-04",
    )
    columns = "month demand supply stock demand_value supply_value stock_value"
    assert rows(plan.families, columns, category="Bikes") == [
        ("2027-01", 11, 1, 5, 200, 100, 50),
        ("2027-02", 20, 15, 0, 200, 150, 0),
    ]
    assert rows(plan.families, "demand stock_value", category="Parts") == [(0, None), (0, None)]


def test_families_count_a_transfer_once_and_keep_units_apart():
    plan = plan_of(
        items="item,site,source,category,uom; A,SHOP,PLANT,Tea,kg; A,PLANT,,Tea,kg; B,SHOP,,Tea,ea",
        mps="item,site,period,quantity; A,SHOP,1,10; B,SHOP,1,3",
    )
    assert rows(plan.families, "uom period demand supply") == [("ea", 1, 3, 3), ("kg", 1, 10, 10)]


def test_the_rough_cut_carries_spare_hours_forward():
    plan = plan_of(
        items="item,type; A,make",
        mps="item,period,quantity; A,2027-01-04,30; A,2027-02-22,100",
        resources="resource,capacity; M,20",
        routings="item,resource,unit_hours; A,M,1",
        start="2027-01-04",
    )
    assert rows(plan.rough_cut, "month hours capacity spare_hours cumulative_spare_hours") == [
        ("2027-01", 30, 80, 50, 50),
        ("2027-02", 100, 80, -20, 30),
    ]


@pytest.mark.parametrize(("kind", "is_shown"), [("schedule", False), ("forecast", True)])
def test_a_workbook_has_only_the_tables_that_add_something(kind, is_shown, tmp_path):
    plan = plan_of(mps=f"{DEMAND}; A,1,5,{kind}")
    mrp.save(plan, tmp_path / "plan.xlsx")
    mrp.save(plan, tmp_path / "tables", "csv")
    sheets = set(openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames)
    assert sheets & {"Master schedule", "Families", "Rough cut"} == (
        {"Master schedule"} if is_shown else set()
    )
    assert (tmp_path / "tables/master_schedule.csv").exists()


@pytest.mark.parametrize(("bucket", "weeks"), [("week", [4, 5, 1]), ("month", None)])
def test_a_weekly_plan_says_how_many_weeks_each_month_has(bucket, weeks):
    plan = plan_of(
        items="item,type,category; A,make,Chairs",
        mps="item,period,quantity; A,2027-02-01,30; A,2027-04-05,10",
        resources="resource,capacity; M,100",
        routings="item,resource,unit_hours; A,M,1",
        start="2027-02-01",
        bucket=bucket,
    )
    for by_month in (plan.rough_cut, plan.families):  # March has the Mondays 1, 8, 15, 22 and 29
        assert by_month.to_dict("list").get("weeks") == weeks


@pytest.mark.parametrize(("forecast", "shown"), [(10, "#,##0.00"), (230, "#,##0")])
def test_a_master_schedule_shows_all_its_figures_with_the_same_decimals(forecast, shown, tmp_path):
    plan = plan_of(mps=f"{DEMAND}; A,Mar 2027,{forecast},forecast", start="2027-03-01", bucket="week")
    mrp.save(plan, tmp_path / "plan.xlsx")  # March has 23 working days
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Master schedule"]
    figures = [
        cell for row in sheet.iter_rows(min_row=2, min_col=4) for cell in row if cell.value is not None
    ]
    assert {cell.number_format for cell in figures} == {shown}
