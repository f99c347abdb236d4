"""Input that changes an earlier one: new tables, patches and overrides."""

import pytest

from mrp.model.findings import Findings
from mrp.reading import ReadOptions, open_book, read_inputs, read_override, read_tables_as
from tests.reading.support import read, shown, write_files


@pytest.fixture
def known(tmp_path_factory):
    files = {
        "items.csv": "item,description,uom,lead_time,on_hand\nAxe,Big axe,ea,2,5\n00730,Glue,kg,1,\n45,,,,",
        "mps.csv": "item,Jan 2027,Feb 2027\nAxe,1,2",
    }
    return read(tmp_path_factory.mktemp("known"), files)[0]


def read_after(known, folder, files, patch=False):
    write_files(folder, files)
    findings = Findings()
    inputs = read_inputs([folder], findings, known=known, options=ReadOptions(patch=patch))
    assert not findings.problems
    return inputs


def test_saved_spellings_and_units_win(known, tmp_path):
    inputs = read_after(known, tmp_path, {"stock.csv": "item,qty,uom\nAXE,1,\n730,500,g\n045,2,"})
    assert shown(inputs["inventory"], "item,on_hand") == ["00730,0.5", "45,2", "Axe,1"]


def test_descriptions_in_a_new_schedule_do_not_replace_the_item_list(known, tmp_path):
    inputs = read_after(known, tmp_path, {"mps.csv": "Item,Description,Mar 2027\nAxe,AXE 2KG,3"})
    assert list(inputs.tables) == ["mps"]


def test_facts_in_a_new_schedule_are_laid_over_the_item_list(known, tmp_path):
    inputs = read_after(known, tmp_path, {"mps.csv": "Item,On hand,Mar 2027\nAxe,9,3"})
    assert shown(inputs["items"], "item,lead_time,on_hand") == ["00730,1,", "45,,", "Axe,2,9"]


def test_a_patch_needs_only_its_keys_and_keeps_blank_cells(known, tmp_path):
    files = {
        "receipts.csv": "order,date,quantity,status\nP1,2027-01-11,,\nP2,,,closed",
        "bom.csv": "parent,component,scrap\nAxe,45,5%",
    }
    inputs = read_after(known, tmp_path, files, patch=True)
    assert shown(inputs["receipts"], "order,period,quantity") == ["P1,2027-01-11,", "P2,,0"]
    assert shown(inputs["bom"], "component,qty_per,scrap") == ["45,,0.05"]


def test_one_first_of_a_month_is_a_month_in_a_monthly_plan(known, tmp_path):
    inputs = read_after(known, tmp_path, {"mps.csv": "item,date,quantity\nAxe,2027-02-01,4"}, patch=True)
    assert shown(inputs["mps"], "period") == ["2027-02"]


def test_an_override_gives_item_rows(known, tmp_path):
    write_files(tmp_path, {"faster.csv": "Part,Lead time (days)\naxe,3"})
    items = read_override([tmp_path / "faster.csv"], Findings(), known)["items"]
    assert shown(items, "item,lead_time") == ["Axe,3 days"]


def test_a_policy_gives_its_safety_stock_and_order_quantity(known, tmp_path):
    report = {
        "out.xlsx#Summary": "Measure,Value\nItems,1",
        "out.xlsx#Policy": "Item,Order quantity,Safety stock,Cost,Lead time\naxe,12.5,3,99,7",
    }
    write_files(tmp_path, report)
    findings = Findings()
    items = read_override([tmp_path / "out.xlsx"], findings, known)["items"]
    assert items.frame[items.data_columns].to_dict("records") == [
        {"item": "Axe", "safety_stock": 3, "order_quantity": 12.5}
    ]
    assert findings == Findings()


def test_a_policy_gives_its_reorder_point_and_a_method_of_planning(known, tmp_path):
    write_files(tmp_path, {"policy.csv": "item,reorder_point,method\nAxe,8,reorder_point\n45,3,exact"})
    items = read_override([tmp_path / "policy.csv"], Findings(), known)["items"]
    assert shown(items, "item,reorder_point,method") == ["45,3,", "Axe,8,reorder_point"]


def test_a_patch_of_a_fixed_quantity_says_nothing_of_qty_per(known, tmp_path):
    inputs = read_after(known, tmp_path, {"bom.csv": "parent,component,fixed_qty\nAxe,45,2"}, patch=True)
    assert shown(inputs["bom"], "qty_per,fixed_qty") == [",2"]


def test_the_saved_sizes_of_units_convert_new_rows(tmp_path_factory, tmp_path):
    files = {"items.csv": "item,uom\nEGG,ea", "units.csv": "uom,factor\ntray,30"}
    saved = read(tmp_path_factory.mktemp("saved"), files)[0]
    inputs = read_after(saved, tmp_path, {"stock.csv": "item,qty,uom\nEGG,2,tray"})
    assert shown(inputs["inventory"], "item,on_hand") == ["EGG,60"]


def test_an_override_without_items_is_refused(known, tmp_path):
    write_files(tmp_path, {"o.csv": "lead_time,on_hand\n1,2"})
    findings = Findings()
    read_override([tmp_path], findings, known)
    assert "needs a column item" in findings.problems[0].message


def test_grids_are_read_as_the_tables_that_they_are_said_to_be(tmp_path):
    write_files(
        tmp_path,
        {"a.csv": "Item,Period,Quantity\nTotal,Week 3,5\nA,4,lots", "b.csv": "setting,value\nfirst_period,4"},
    )
    book, findings = open_book(tmp_path), Findings()
    inputs = read_tables_as({"firmed": [book.grid("a")], "settings": [book.grid("b")]}, findings)
    assert shown(inputs["firmed"], "item,period,quantity") == ["Total,3,5"]
    assert inputs.settings.first_period == 4
    assert [problem.place.cell for problem in findings.problems] == ["C3"]


def test_a_new_item_list_may_add_an_id_that_differs_only_by_a_zero(known, tmp_path):
    inputs = read_after(known, tmp_path, {"items.csv": "item,on_hand\n45,1\n045,2"})
    assert shown(inputs["items"], "item,on_hand") == ["045,2", "45,1"]
