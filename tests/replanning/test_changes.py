"""What moved, and why. The cart's orders are MRP-1001 and 1002; the wheels' are 1003 and 1004."""

import pytest

import mrp
from tests.replanning.helpers import cart, replan
from tests.support import plan_of, rows, warnings_of

WHAT = "change order old_quantity new_quantity old_due_period new_due_period"


def test_a_larger_demand_raises_the_order_and_its_parts_and_is_named_as_the_cause():
    new = replan(cart(), mps="item,period,quantity; CART,5,10; CART,8,45")
    assert rows(new.changes, WHAT) == [
        ("increased", "MRP-1004", 60, 90, 7, 7),
        ("increased", "MRP-1002", 30, 45, 8, 8),
    ]
    assert set(new.changes["cause"]) == {"schedule: CART in week 8, 30 to 45"}


def test_an_order_that_keeps_its_quantity_is_moved_and_keeps_its_id():
    new = replan(cart(), mps="item,period,quantity; CART,6,10; CART,8,30")
    assert rows(new.changes, WHAT) == [
        ("moved", "MRP-1003", 20, 20, 4, 5),
        ("moved", "MRP-1001", 10, 10, 5, 6),
    ]


def test_the_id_of_a_cancelled_order_is_never_used_again():
    fewer = replan(cart(), mps="item,period,quantity; CART,5,10")
    more = replan(fewer, mps="item,period,quantity; CART,5,10; CART,9,7")
    assert rows(fewer.changes, "change order") == [("cancelled", "MRP-1004"), ("cancelled", "MRP-1002")]
    assert sorted(more.changes["order"]) == ["MRP-1005", "MRP-1006"]


def test_each_change_names_its_own_cause_where_there_are_several():
    new = replan(
        cart(),
        mps="item,period,quantity; CART,5,10; CART,8,31",
        inventory="item,on_hand; WHEEL,5",
    )
    assert dict(rows(new.changes, "order cause")) == {
        "MRP-1003": "on hand: WHEEL, 0 to 5",
        "MRP-1004": "schedule: CART in week 8, 30 to 31",
        "MRP-1002": "schedule: CART in week 8, 30 to 31",
    }


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"items": "item,lead_time; CART,2; WHEEL,2"}, "lead time: CART, 1 week to 2 weeks"),
        ({"bom": "parent,component,qty_per; CART,WHEEL,3"}, "BOM: WHEEL in CART, 2 to 3"),
        ({"receipts": "item,period,quantity; WHEEL,4,8"}, "open orders: WHEEL in week 4, 0 to 8"),
        ({"items": "item,lead_time,safety_stock; CART,1,2; WHEEL,2,"}, "safety stock: CART, 0 to 2"),
        ({"items": "item,lead_time,safety_time; CART,1,1; WHEEL,2,"}, "safety time: CART, 0 to 1"),
        ({"horizon": 6}, "horizon: not set to 6"),
    ],
)
def test_the_cause_names_the_changed_input(tables, cause):
    assert set(replan(cart(), **tables).changes["cause"]) == {cause}


def test_a_cause_passes_through_a_phantom():
    old = cart(
        items="item,type; KIT,phantom",
        bom="parent,component,qty_per; CART,KIT,1; KIT,WHEEL,2",
    )
    new = replan(old, mps="item,period,quantity; CART,5,11; CART,8,30")
    assert rows(new.changes, "item cause") == [
        (item, "schedule: CART in week 5, 10 to 11") for item in ("CART", "WHEEL")
    ]


def test_an_item_that_is_gone_has_its_orders_cancelled():
    old = plan_of(mps="item,period,quantity; A,2,5; B,3,7")
    new = replan(old, mps="item,period,quantity; A,2,5")
    assert rows(new.changes, "change item cause") == [("cancelled", "B", "schedule: B in week 3, 7 to 0")]


def test_dated_orders_are_matched_by_date_when_the_start_moves():
    mps = "item,date,quantity; A,2027-02-01,5; A,2027-02-08,7"
    new = replan(plan_of(mps=mps, start="2027-01-04"), start="2027-01-18")
    assert new.changes.empty
    assert rows(new.orders, "order due_period") == [("MRP-1001", 3), ("MRP-1002", 4)]


def test_plans_that_were_made_apart_can_be_compared():
    changes = mrp.compare(cart(), cart(mps="item,period,quantity; CART,5,10; CART,8,20"))
    assert rows(changes, "change item new_quantity") == [
        ("decreased", "WHEEL", 40),
        ("decreased", "CART", 20),
    ]


def test_the_summary_shows_before_and_after_and_how_much_moved():
    summary = replan(cart(), mps="item,period,quantity; CART,5,10").summary.set_index("measure")
    assert summary.loc["planned_orders"].tolist() == [2, 4]
    assert summary.loc[["cancelled_orders", "changed_share"], "value"].tolist() == [2, 0.5]


def test_a_stated_start_stays_with_a_warning_once_it_is_past():
    new = replan(plan_of(mps="item,date,quantity; A,2021-02-01,5", start="2021-01-04"))
    assert new.changes.empty
    assert new.warnings["message"].str.contains("still starts on 2021-01-04").any()


def test_a_new_settings_table_replaces_the_old_one_and_leaves_the_options(tmp_path):
    mps = "item,period,quantity,kind; A,2,10,forecast; A,3,4,order; A,9,1,order"
    mrp.save(plan_of(mps=mps, settings="setting,value; horizon,5", consume_backward=1), tmp_path / "p.xlsx")
    new = replan(mrp.open_plan(tmp_path / "p.xlsx"), settings="setting,value; past,keep")
    assert rows(new.orders, "due_period quantity") == [(2, 6), (3, 4), (9, 1)]


def test_a_new_source_is_named_as_that():
    old = cart(mps="item,site,period,quantity; CART,SHOP,5,10; CART,WORKS,8,1")
    new = replan(old, items="item,site,source; CART,SHOP,WORKS", patch=True)
    assert rows(new.changes, "cause", item="CART", site="WORKS") == [
        ("source: CART at SHOP is now supplied by CART at WORKS",)
    ]


def test_a_new_bucket_is_the_cause_of_all_that_it_moves():
    old = cart(
        items="item,lead_time; CART,1 week",
        mps="item,date,quantity; CART,2031-01-22,5",
        start="2031-01-06",
        bucket="week",
    )
    assert set(replan(old, bucket="day").changes["cause"]) == {"bucket: week to day"}


def test_releasing_a_firm_order_is_not_blamed_for_an_open_order_that_is_gone():
    old = replan(cart(receipts="item,period,quantity,order; CART,2,10,WO-1; CART,5,4,WO-2"), freeze=8)
    new = replan(old, receipts="item,period,quantity,order; CART,2,10,WO-1; CART,8,26,MRP-1001")
    assert rows(new.changes, "new_quantity cause", change="new", item="CART") == [
        (4, "open orders: CART in week 5, 4 to 0")
    ]


def test_the_lines_of_a_design_change_are_not_added_up_in_a_cause():
    old = cart(bom="parent,component,qty_per,valid_from,valid_to; CART,WHEEL,2,,5; CART,WHEEL,3,6")
    new = replan(old, bom="parent,component,qty_per,valid_from; CART,WHEEL,4,6", patch=True)
    assert rows(new.changes, "new_quantity cause") == [
        (120, "BOM: WHEEL in CART, the quantity on one of its lines")
    ]


def test_a_cause_is_one_that_moves_the_order_the_way_it_went():
    """Two more carts in stock save 4 wheels in week 4. The 15 wheels that were due in week 2 are gone."""
    old = cart(receipts="item,period,quantity; WHEEL,2,15; CART,9,1")
    new = replan(old, receipts="item,period,quantity; CART,9,1", inventory="item,on_hand; CART,2")
    assert rows(new.changes, "item change old_quantity new_quantity cause") == [
        ("WHEEL", "increased", 3, 14, "open orders: WHEEL in week 2, 15 to 0"),
        ("CART", "decreased", 9, 7, "on hand: CART, 0 to 2"),
    ]


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ("60,20,3", "received: PO-1 for A, 0 to 20"),
        ("45,0,3", "quantity: PO-1 for A, 60 to 45"),
        ("45,20,2", "received: PO-1 for A, 0 to 20"),
        ("90,10,2", "quantity: PO-1 for A, 60 to 90"),  # what was received works the other way
    ],
)
def test_the_cell_that_resized_an_open_order_is_named_and_not_its_date(order, cause):
    receipts = "order,item,period,quantity,received,confirmed; PO-1,A,2,{}"
    old = plan_of(mps="item,period,quantity; A,5,100", receipts=receipts.format("60,0,2"))
    assert rows(replan(old, receipts=receipts.format(order)).changes, "cause") == [(cause,)]


def test_a_new_date_that_is_still_in_time_is_no_cause():
    receipts = "order,item,period,quantity,received,confirmed; PO-1,A,1,10,{}; PO-2,A,2,50,0,{}"
    old = plan_of(mps="item,period,quantity; A,5,100", receipts=receipts.format(0, 2))
    new = replan(old, receipts=receipts.format(4, 5))
    assert rows(new.changes, "cause") == [("received: PO-1 for A, 0 to 4",)]


def test_a_shipment_of_overdue_demand_is_named_by_its_own_period():
    mps = "item,period,quantity,kind,shipped; A,2,30,order,{}"
    new = replan(plan_of(mps=mps.format(0), start=4), mps=mps.format(10))
    assert rows(new.changes, "cause") == [("shipped: A in week 2, 0 to 10",)]


def test_forecast_that_an_advance_drops_is_named_also_for_an_order_that_waited():
    new = replan(cart(mps="item,period,quantity,kind; CART,1,20,forecast; CART,8,50,order"), advance=1)
    assert rows(new.changes, "item change cause") == [
        ("CART", "cancelled", "advance: unmet forecast of 20 CART is dropped"),
        ("WHEEL", "decreased", "advance: unmet forecast of 20 CART is dropped"),
    ]
    assert "could not meet is dropped: 20 of CART" in warnings_of(new)


def test_forecast_that_an_advance_has_met_is_not_said_to_be_dropped():
    mps = "item,date,quantity,kind; A,2031-03-03,20,forecast; A,2031-03-10,20,forecast"
    old = plan_of(items="item,on_hand; A,100", mps=mps, start="2031-03-03")
    assert "dropped" not in warnings_of(replan(old, advance=1))
