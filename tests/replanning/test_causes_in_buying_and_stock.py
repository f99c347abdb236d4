"""Each input on buying and stock is named as the cause of the orders that it changes."""

import pytest

import mrp
from tests.replanning.helpers import replan
from tests.support import plan_of, rows, schedule

# X is the cheaper: 2 dollars are 1.8, against 2.
OFFERS = {
    "item_suppliers": "item,supplier,unit_cost,currency,lead_time; A,X,2,USD,1; A,Y,2,EUR,1",
    "currencies": "currency,rate; EUR,1; USD,0.9",
    "mps": schedule(A=[0, 0, 10]),
}
DATED = {
    "items": "item,site,supplier,lead_time; A,NORTH,X,7 days",
    "mps": "item,site,period,quantity; A,NORTH,2031-01-27,10",
    "start": "2031-01-06",
    "bucket": "week",
}
STOCKED = {
    "items": "item,lot_rule,lot_periods,reorder_point,max_stock; A,periods,3,5,50; B,,,5,50; C",
    "bom": "parent,component,qty_per; A,B,1",
    "inventory": "item,on_hand,lot,expiry; A,10,L1,9",
    "mps": schedule(A=[0, 10, 10, 10, 10]),
}
BY_POINT = STOCKED | {"items": "item,method,reorder_point,max_stock; A,reorder_point,5,50"}
IN_TRAYS = STOCKED | {
    "items": "item,uom; B,ea",
    "bom": "parent,component,qty_per,uom; A,B,1,tray",
    "units": "uom,factor; tray,30",
}


@pytest.mark.parametrize(
    ("plant", "table", "patch", "cause"),
    [
        (OFFERS, "currencies", "currency,rate; USD,1.1", "exchange rate: USD, 0.9 to 1.1"),
        (OFFERS, "item_suppliers", "item,supplier,unit_cost; A,Y,1", "unit cost: A from Y, 2 to 1"),
        (OFFERS, "item_suppliers", "item,supplier,priority; A,Y,1", "priority: A from Y, not set to 1"),
        (OFFERS, "item_suppliers", "item,supplier,share; A,Y,1", "share: A from Y, not set to 1"),
        (OFFERS, "item_suppliers", "item,supplier,valid_to; A,X,2", "valid to: A from X, not set to 2"),
        (OFFERS, "item_suppliers", "item,supplier,lead_time; A,X,2", "lead time: A from X, 1 to 2"),
        (OFFERS, "item_suppliers", "item,supplier,min_lot; A,X,25", "min lot: A from X, not set to 25"),
        (OFFERS, "item_suppliers", "item,supplier,priority; A,Z,1", "supplier: A from Z, added"),
        (
            OFFERS,
            "prices",
            "item,supplier,min_quantity,unit_cost; A,Y,5,1",
            "price break: A from Y, not set to 1",
        ),
        (DATED, "suppliers", "supplier,delivery_days; X,Thu", "delivery days: X, not set to Thu"),
        (DATED, "holidays", "date,supplier; 2031-01-22,X", "holidays: X, 2031-01-22 added"),
        (DATED, "holidays", "date,site; 2031-01-27,NORTH", "holidays: NORTH, 2031-01-27 added"),
        (DATED, "items", "item,supplier; A,Y", "supplier: A at NORTH, X to Y"),
        (STOCKED, "items", "item,receiving_time; B,1", "receiving time: B, 0 to 1"),
        (STOCKED, "items", "item,purchase_factor; B,12", "purchase factor: B, not set to 12"),
        (STOCKED, "items", "item,method; B,reorder_point", "method: B, mrp to reorder_point"),
        (STOCKED, "items", "item,shelf_life; A,2", "shelf life: A, 0 to 2"),
        (STOCKED, "items", "item,replaced_by; B,C", "replaced by: B, not set to C"),
        (STOCKED, "inventory", "item,lot,expiry; A,L1,1", "expiry: A lot L1, 9 to 1"),
        (STOCKED, "inventory", "item,lot,status; A,L1,blocked", "stock status: A, blocked 0 to 10"),
        (STOCKED, "safety_stocks", "item,period,quantity; A,4,5", "safety stock: A from week 4, 0 to 5"),
        (STOCKED, "bom", "parent,component,qty_per,fixed_qty; A,B,1,2", "fixed quantity: B in A, 0 to 2"),
        (BY_POINT, "items", "item,reorder_point; A,10", "reorder point: A, 5 to 10"),
        (BY_POINT, "items", "item,max_stock; A,60", "max stock: A, 50 to 60"),
        (IN_TRAYS, "units", "uom,factor; tray,24", "units: tray, 30 to 24"),
    ],
)
def test_the_cause_names_the_changed_cell(plant, table, patch, cause):
    new = replan(plan_of(**plant), patch=True, **{table: patch})
    assert set(new.changes["cause"]) == {cause}


def test_an_order_that_goes_to_another_supplier_keeps_its_id_and_is_listed():
    new = replan(plan_of(**OFFERS), currencies="currency,rate; EUR,1; USD,1.1")
    assert rows(new.changes, "change order old_supplier new_supplier") == [("switched", "MRP-1001", "X", "Y")]


def test_a_price_that_moves_no_choice_is_no_cause():
    new = replan(plan_of(**OFFERS), currencies="currency,rate; EUR,1; USD,0.8", mps=schedule(A=[0, 0, 10, 5]))
    assert rows(new.changes, "cause") == [("schedule: A in week 4, 0 to 5",)]


def test_a_plan_without_a_choice_of_supplier_has_no_columns_for_it():
    old = plan_of(**DATED)
    assert "old_supplier" not in mrp.replan(old).changes
