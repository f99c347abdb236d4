"""Suppliers, lots, successors and reorder points on the page."""

import pytest

import mrp
from tests.reporting.html.reader import place
from tests.support import plan_of


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    plan = plan_of(
        items="item,type,method,reorder_point,lot_size,replaced_by,supplier;"
        "JAM,subcontract,,,,,COOK; SALT,buy,reorder_point,20,50,,; LID,buy,,,,CAP,; CAP,buy,,,,,",
        bom="parent,component,qty_per,fixed_qty; JAM,FRUIT,1,; JAM,SALT,1,2; JAM,LID,1,",
        item_suppliers="item,supplier,lead_time,priority,purchase_uom,purchase_factor;"
        "FRUIT,FARM,5,1,,; FRUIT,SHOP,1,2,crate,6",
        inventory="item,lot,on_hand,expiry; FRUIT,L1,4,1",
        mps="item,period,quantity; JAM,3,12",
    )
    path = tmp_path_factory.mktemp("page") / "plan.html"
    mrp.save(plan, path)
    return path


def facts(reader):
    return dict(zip(reader.texts(".facts dt"), reader.texts(".facts dd"), strict=True))


def test_an_item_lists_its_suppliers_and_lots(reader, page):
    reader.open(page, place("item", id="FRUIT"))
    assert reader.rows("Supplier", "Lead time", within="Suppliers") == [
        ("FARM", "5 weeks"),
        ("SHOP", "1 week"),
    ]
    assert reader.rows("Lot", "Expiring", within="Lots in stock") == [("L1", "4")]


def test_an_order_shows_its_own_supplier_and_not_the_usual_one(reader, page):
    reader.open(page, place("item", id="FRUIT"))
    reader.go(reader.links(".timeline a")[0])
    assert (
        facts(reader).items() >= {"Supplier": "SHOP", "Lead time": "1 week", "Bought as": "2 crate"}.items()
    )
    assert "FARM would be late" in reader.texts(".callout")[0]


def test_a_reorder_point_is_drawn(reader, page):
    reader.open(page, place("item", id="SALT"))
    chart = reader.card("Stock against reorder point")
    chart.locator(".plot svg").wait_for()
    chart.locator(".plot").press("End")
    # A lot of 50, less 12 and the fixed 2, against the point of 20.
    assert chart.locator(".readout b").all_text_contents() == ["14", "36", "20"]


def test_a_replaced_item_and_its_successor_lead_to_each_other(reader, page):
    reader.open(page, place("item", id="LID"))
    reader.go(reader.links(".facts a")[0])
    assert facts(reader)["Replaces"] == "LID"


def test_a_subcontracted_order_is_bought(reader, page):
    reader.open(page, place("order", id="MRP-1001"))
    assert "Buy 12 of JAM" in reader.texts("main")[0]
