"""Contradictions in buying and stock are refused by cell, and what the plan cannot follow gets a warning."""

import pytest

from tests.support import lots, plan_of, problems_of, schedule, warnings_of

NEED = {"mps": schedule(A=[5, 5, 5])}
DATED = {"start": "2031-03-03", "bucket": "week"}
BY_POINT = "item,method,reorder_point,max_stock; A,reorder_point"


@pytest.mark.parametrize(
    ("tables", "cell", "words"),
    [
        ({"item_suppliers": "item,supplier,share; A,S1,0; A,S2,0"}, "item_suppliers, cell C2", "add up to 0"),
        (
            {"item_suppliers": "item,supplier,valid_from,valid_to; A,S1,5,2"},
            "item_suppliers, cell C2",
            "after",
        ),
        ({"item_suppliers": "item,supplier,min_lot; A,S1,5; A,S1,6"}, "item_suppliers, cell C3", "min_lot"),
        ({"items": f"{BY_POINT},30,20"}, "items, cell D2", "max_stock below its reorder_point"),
        ({"items": f"{BY_POINT},,20"}, "items, cell B2", "no reorder_point"),
        ({"items": f"{BY_POINT},30,"}, "items, cell B2", "nothing to size its orders by"),
        ({"items": "item,replaced_by; A,B; B,A"}, "items, cell B", "loop"),
        ({"items": "item,replaced_by; A,A"}, "items, cell B2", "A"),
        ({"items": "item,replaced_by; A,GONE"}, "items, cell B2", "Nothing defines the successor GONE"),
        ({"items": "item,uom,replaced_by; A,kg,B; B,m,"}, "items, cell C2", "cannot be converted"),
        ({"items": "item,shelf_life,receiving_time; A,2,2"}, "items, cell B2", "would expire"),
        ({"items": "item,uom,purchase_uom; A,ea,box"}, "items, cell C2", "purchase_factor"),
        ({"items": "item,max_lot,purchase_uom,purchase_factor; A,10,box,24"}, "items, cell B2", "No lot"),
        (
            {"items": "item,unit_cost,currency; A,1,EUR; B,1,USD", "currencies": "currency,rate; USD,1"},
            "items, cell C2",
            "EUR has no exchange rate",
        ),
        (
            {"items": "item,uom; A,ea; B,ea", "bom": "parent,component,qty_per,uom; A,B,1,tray"},
            "bom, cell D2",
            "tray cannot be converted",
        ),
        ({"units": "uom,factor; tray,6; Tray,12"}, "units, cell B3", "factor"),
        ({"safety_stocks": "item,period,quantity; A,2,5; A,2,6"}, "safety_stocks, cell C3", "quantity"),
        ({"suppliers": "supplier,delivery_days; S,Sat", **DATED}, "suppliers, cell B2", "does not work"),
    ],
)
def test_a_contradiction_is_refused_at_its_cell(tables, cell, words):
    (problem,) = problems_of(**NEED, **tables)
    assert str(problem).startswith(cell)
    assert words in str(problem)


def test_one_currency_needs_no_rate_and_a_dozen_no_size():
    plan = plan_of(
        items="item,uom,unit_cost,currency; A,ea,1,EUR; B,ea,2,EUR",
        bom="parent,component,qty_per,uom; A,B,1,dozen",
        mps=schedule(A=[1]),
    )
    assert lots(plan, "B") == [(1, 12)]


def test_a_max_stock_below_a_point_that_is_not_used_is_no_contradiction():
    assert lots(plan_of(items="item,reorder_point,max_stock; A,30,20", mps=schedule(A=[5]))) == [(1, 5)]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"items": "item,reorder_point,method; A,30,mrp"}, "the method is not reorder_point"),
        ({"items": "item,reorder_point; A,30"}, "the method is not reorder_point"),
        ({"items": "item,method,reorder_point,max_stock,lot_rule; A,reorder_point,1,9,eoq"}, "lot_rule of A"),
        ({"items": "item,on_hand,shelf_life; A,5,2"}, "Stock of A has no expiry"),
        ({"items": "item,shelf_life; A,3 days"}, "less than a week"),
        ({"inventory": "item,on_hand,expiry; A,5,2099-01-01"}, "is taken to keep"),
        ({"suppliers": "supplier,delivery_days; S,Tue"}, "Delivery days are ignored"),
        ({"items": "item,type; A,make", "item_suppliers": "item,supplier; A,S"}, "that is not bought"),
        ({"items": "item,supplier; A,OWN", "item_suppliers": "item,supplier; A,S"}, "not among those"),
        ({"prices": "item,supplier,min_quantity,unit_cost; A,S,1,2"}, "does not supply"),
        ({"holidays": "date,supplier; 2031-03-04,NOBODY", **DATED}, "no supplier NOBODY"),
        ({"holidays": "date,site; 2031-03-04,N; 2031-03-05,S", **DATED}, "hold for the whole plant"),
    ],
)
def test_what_the_plan_cannot_follow_gets_a_warning(tables, words):
    assert words in warnings_of(plan_of(**NEED, **tables))


@pytest.mark.parametrize(
    "table",
    [
        {"prices": "item,min_quantity,unit_cost; A,8000,0.018"},
        {"receipts": "item,period,quantity,unit_cost; A,1,5,0.018"},
    ],
)
def test_a_price_for_one_beside_a_price_for_a_thousand_gets_a_warning(table):
    plan = plan_of(items="item,unit_cost,price_per; A,22,1000", **table, **NEED)
    assert "by a factor of 50 or more" in warnings_of(plan)


def test_a_supplier_that_is_nearly_a_known_one_gets_a_warning():
    tables = {"suppliers": "supplier,payment_days; GLASSA,30; VENDOR-10001,30", **NEED}
    warnings = warnings_of(plan_of(item_suppliers="item,supplier; A,GLASA; A,VENDOR-10002", **tables))
    assert "GLASA is not in suppliers" in warnings
    assert "VENDOR-10002" not in warnings


def test_a_subcontracted_item_without_a_supplier_gets_a_warning():
    plan = plan_of(items="item,type; A,subcontract", bom="parent,component,qty_per; A,B,1", **NEED)
    assert "names no supplier to send the parts to" in warnings_of(plan)
