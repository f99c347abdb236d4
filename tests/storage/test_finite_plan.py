"""A saved finite plan opens whole, and without a search.

`saved_plans/version_2_finite` was written from the plant of `saved` below, and is never written again.
"""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import mrp
from mrp.finite.search import Search
from tests.finite.support import delivered, finite
from tests.support import rows

FOLDER = Path(__file__).parent / "saved_plans"


def saved():
    return finite(
        items="item,type,lead_time,min_lot,lot_rule,order_cost,holding_cost; A,make,1,,,,; B,make,1,,,,; "
        "KILN-LOAD,make,1,30,,,; BOLT,buy,0,,eoq,10,1",
        bom="parent,component,qty_per; A,BOLT,2",
        mps="item,period,quantity,priority,reference; A,4,10,1,SO-1; B,4,25,2,SO-2; KILN-LOAD,4,30,,SO-3",
        resources="resource,capacity; SAW,10; KILN,10",
        routings="item,resource,unit_hours; A,SAW,1; B,SAW,1; KILN-LOAD,KILN,1",
    )


@pytest.mark.parametrize("name", ["version_2_finite", "version_2_finite.xlsx"])
def test_it_opens_without_a_search(name, monkeypatch):
    """A takes 10 of the saw's 30 hours before week 4, so 5 of B are late. The kiln's lot takes 3 weeks."""
    monkeypatch.setattr(Search, "attempt", lambda *_, **__: pytest.fail("It searched."))
    plan = mrp.open_plan(FOLDER / name)
    assert not plan.file_warnings
    assert rows(plan.deliveries, "delivery_period quantity", reference="SO-2") == [(4, 20), (5, 5)]
    assert rows(plan.deliveries, "limiting_resource quantity", delivery_period=5) == [("SAW", 5)]
    assert rows(plan.orders, "release_period due_period quantity", item="KILN-LOAD") == [(1, 4, 30)]


@pytest.mark.parametrize(("name", "format"), [("plan.xlsx", None), ("plan", "csv"), ("plan", "parquet")])
def test_it_opens_as_it_was_saved(tmp_path, name, format):
    plan = saved()
    mrp.save(plan, tmp_path / name, format)
    opened = mrp.open_plan(tmp_path / name)
    for table in ("orders", "deliveries", "load", "records"):
        pd.testing.assert_frame_equal(getattr(opened, table), getattr(plan, table))


@pytest.mark.parametrize(("hours", "parts"), [(12, [(4, 25)]), (9, [(4, 17), (5, 8)])])
def test_hours_that_were_edited_in_the_input_sheet_count(tmp_path, hours, parts):
    """Weeks 1 to 3 have three times those hours, and A takes 10 of them."""
    mrp.save(saved(), tmp_path, "csv")
    (tmp_path / "input_resources.csv").write_text(f"resource,capacity\nSAW,{hours}\nKILN,10\n")
    opened = mrp.open_plan(tmp_path)
    assert delivered(opened, "SO-2") == parts
    assert "planned anew" in opened.file_warnings[0].message


def test_shipments_that_were_edited_are_not_believed(tmp_path):
    mrp.save(saved(), tmp_path, "csv")
    path = tmp_path / "input_finite_shipments.csv"
    pd.read_csv(path).assign(delivery=4).to_csv(path, index=False)
    assert delivered(mrp.open_plan(tmp_path), "SO-2") == [(4, 20), (5, 5)]


def test_a_mark_in_the_sheet_moves_no_order(tmp_path, monkeypatch):
    plan = saved()
    mrp.save(plan, tmp_path, "csv")
    path = tmp_path / "planned_orders.csv"
    path.write_text(path.read_text().replace(",planned,", ",firm,"))
    monkeypatch.setattr(Search, "attempt", lambda *_, **__: pytest.fail("It searched."))
    opened = mrp.open_plan(tmp_path)
    assert set(opened.orders["status"]) == {"firm"}
    assert mrp.compare(plan, opened).empty


def test_an_excel_cell_turns_the_setting_on_and_an_option_turns_it_off(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "settings"
    book.active.append(["setting", "value"])
    book.active.append(["finite", True])
    book.save(tmp_path / "settings.xlsx")
    mps = pd.DataFrame({"item": ["A"], "period": [4], "quantity": [10]})
    assert mrp.load(tmp_path / "settings.xlsx", mps=mps).is_finite
    assert not mrp.load(tmp_path / "settings.xlsx", mps=mps, finite=False).is_finite
