"""Advancing, firming and releasing with suppliers, lots and successors."""

import pytest

import mrp
from tests.replanning.helpers import replan
from tests.support import lots, plan_of, rows, schedule, warnings_of

MONDAY = "2031-01-06"


def inventory(plan, columns="on_hand lot expiry status available_from", item="A"):
    held = plan.plant.inputs["inventory"]
    own = held.says("item", item).nonzero()[0]
    return sorted(tuple(held.shown(row, name) for name in columns.split()) for row in own)


def thursdays(**more):
    """ACME delivers on Thursdays, so the needs of January 27 and February 3 are due on the 23rd and 30th."""
    tables = {
        "items": "item,lead_time,supplier,unit_cost,price_per; A,2 weeks,ACME,250,100",
        "suppliers": "supplier,delivery_days; ACME,Thu",
        "mps": "item,period,quantity; A,2031-01-27,10; A,2031-02-03,20",
    }
    return plan_of(start=MONDAY, bucket="week", **tables | more)


def test_lots_keep_their_expiry_and_what_has_expired_is_gone():
    # L1 gives 10 + 10 and loses 10 after period 2. L2 gives 10 in period 3, and 20 are left.
    old = plan_of(
        inventory="item,on_hand,lot,expiry,status; A,30,L1,2; A,30,L2,5; A,7,L3,,blocked; A,5",
        mps=schedule(A=[10, 10, 10, 10, 0, 20]),
    )
    new = mrp.replan(old, advance=3)
    assert inventory(new, "on_hand lot expiry status") == [
        ("20", "L2", "5", ""),
        ("5", "", "", ""),
        ("7", "L3", "", "blocked"),
    ]
    assert "expired by the new start is taken out: 10 of A" in warnings_of(new)
    assert lots(new) == lots(old) == [(6, 15)]


def test_a_receipt_with_a_shelf_life_becomes_a_lot_with_an_expiry():
    # 50 come in period 1 and serve through period 3, so the need of period 4 takes another lot.
    old = plan_of(items="item,shelf_life,min_lot,on_hand; A,3,50,0", mps=schedule(A=[10, 10, 0, 10]))
    new = mrp.replan(old, advance=2)
    assert inventory(new, "on_hand lot expiry") == [("30", "MRP-1001", "3")]
    assert lots(new) == [(4, 50)]


def test_a_lot_that_expires_within_the_first_week_still_serves_its_needs():
    old = plan_of(
        inventory="item,on_hand,expiry; A,30,2031-01-15",
        mps="item,period,quantity; A,2031-01-07,10; A,2031-01-14,5; A,2031-01-17,8",
        start=MONDAY,
        bucket="week",
    )
    new = mrp.replan(old, advance=1)
    assert inventory(new, "on_hand expiry") == [("20", "2031-01-15")]
    assert rows(new.orders, "quantity due_date") == [(8, "2031-01-13")]


def test_goods_stay_in_inspection_until_their_day():
    # PO-1 comes in period 2 and is free in 2 + 3.
    old = plan_of(
        items="item,receiving_time; A,3",
        inventory="item,on_hand,status,available_from; A,6,inspection,2; A,7,inspection,4",
        receipts="item,period,quantity,order; A,2,40,PO-1",
        mps=schedule(A=[0, 0, 0, 0, 0, 60]),
    )
    new = mrp.replan(old, advance=2)
    assert inventory(new, "on_hand status available_from") == [
        ("40", "inspection", "5"),
        ("6", "", ""),
        ("7", "inspection", "4"),
    ]
    assert lots(new) == lots(old) == [(3, 7)]


def test_an_order_with_a_receiving_time_is_released_in_a_plan_without_dates():
    old = plan_of(items="item,lead_time,receiving_time; A,2,1", mps=schedule(A=[0, 0, 0, 10]))
    new = mrp.replan(old, advance=1)
    assert (new.plant.inputs["receipts"].shown(0, "period"), lots(new)) == ("3", [])


def replaced_part():
    """10 carts take 20 + 3 wheels. OLD has 15, so 8 come from NEW."""
    return plan_of(
        items="item,lead_time,replaced_by; CART,2; OLD,1,NEW; NEW,1",
        bom="parent,component,qty_per,fixed_qty; CART,OLD,2,3",
        inventory="item,on_hand; OLD,15; NEW,30",
        mps=schedule(CART=[0, 0, 10, 0, 0, 10]),
    )


def test_parts_beyond_a_replaced_items_stock_are_drawn_from_its_successor():
    new = mrp.replan(replaced_part(), advance=1)
    assert [inventory(new, "on_hand", item) for item in ("OLD", "NEW")] == [[("0",)], [("22",)]]
    assert lots(new, "NEW") == [(4, 1)]


def test_parts_that_were_not_drawn_go_back_to_the_item_that_gave_them():
    new = replan(
        replaced_part(), advance=1, receipts="item,period,quantity,order,issued; CART,3,10,MRP-1001,0"
    )
    assert [inventory(new, "on_hand", item) for item in ("OLD", "NEW")] == [[("15",)], [("30",)]]


def test_a_receipt_that_has_not_come_is_taken_out_of_its_own_lot():
    old = plan_of(
        items="item,shelf_life; A,4",
        inventory="item,on_hand,lot,expiry,status; A,10,L1,9; A,3,L2,9,blocked",
        receipts="item,period,quantity,order; A,1,50,PO-1",
        mps=schedule(A=[0, 0, 30]),
    )
    late = "item,period,quantity,order,received; A,3,50,PO-1,20"
    new = replan(mrp.replan(old, advance=1), receipts=late)
    assert inventory(new, "on_hand lot") == [("10", "L1"), ("20", "PO-1"), ("3", "L2")]


def test_a_count_replaces_the_projected_lots():
    old = plan_of(items="item,shelf_life,min_lot; A,3,50", mps=schedule(A=[10, 10, 25]))
    new = replan(old, advance=2, inventory="item,on_hand,expiry; A,12,3")
    assert (inventory(new, "on_hand"), lots(new)) == ([("12",)], [(3, 50)])


def test_a_released_order_keeps_its_supplier_price_and_day():
    for new in (mrp.replan(thursdays(), advance=1), mrp.edit(thursdays(), mrp.Release("MRP-1001"))):
        receipts = new.plant.inputs["receipts"]
        cells = [receipts.shown(0, name) for name in ("supplier", "unit_cost", "period")]
        assert cells == ["ACME", "250", "2031-01-23"]
        assert rows(new.orders, "order quantity due_date") == [("MRP-1002", 20, "2031-01-30")]


@pytest.mark.parametrize("order", ["MRP-1001", "MRP-1002"])
def test_firming_an_order_changes_nothing(order):
    assert mrp.edit(thursdays(), mrp.Firm(order)).changes.empty


def test_a_firm_order_that_is_moved_to_a_period_comes_on_a_delivery_day():
    new = mrp.edit(thursdays(), mrp.Firm("MRP-1002", due=3))
    assert rows(new.orders, "due_date", status="firm") == [("2031-01-23",)]


def test_a_frozen_order_keeps_its_supplier_when_another_becomes_cheaper():
    old = plan_of(item_suppliers="item,supplier,unit_cost; A,X,2; A,Y,3", mps=schedule(A=[10, 20]))
    new = replan(old, freeze=1, item_suppliers="item,supplier,unit_cost; A,X,2; A,Y,1")
    assert rows(new.orders, "supplier value") == [("X", 20), ("Y", 20)]


def test_an_agreed_price_stays_through_firming_and_releasing():
    old = plan_of(
        items="item,unit_cost,supplier; A,3,X",
        receipts="item,period,quantity,order,status,supplier,unit_cost; A,2,10,F-1,firm,Y,2.5",
        mps=schedule(A=[0, 10]),
    )
    larger = mrp.edit(old, mrp.Firm("F-1", quantity=12))
    assert rows(larger.orders, "supplier value") == [("Y", 30)]
    assert mrp.edit(larger, mrp.Release("F-1")).plant.open_orders.unit_cost.tolist() == [2.5]


def test_shares_go_on_from_one_advance_to_the_next():
    # Of lots of 10, X gets two in three. If the count began anew, each week's first would go to X.
    plan = plan_of(item_suppliers="item,supplier,share; A,X,0.66; A,Y,0.33", mps=schedule(A=[10] * 6))
    first = []
    for _ in range(5):
        first.append(plan.orders["supplier"].iloc[0])
        plan = mrp.replan(plan, advance=1)
    assert first == ["X", "Y", "X", "X", "Y"]


def test_an_order_from_a_slow_supplier_does_not_take_the_place_of_an_earlier_one():
    # Only QUICK can deliver for period 4. SLOW's order for period 6 is released first.
    old = plan_of(
        item_suppliers="item,supplier,priority,lead_time; A,SLOW,1,5; A,QUICK,2,1",
        mps=schedule(A=[0, 0, 0, 10, 0, 10]),
    )
    new = mrp.replan(old, advance=1)
    assert rows(new.orders, "supplier due_period status") == [("QUICK", 4, "firm")]


def test_reorder_point_orders_are_released_and_dated_safety_stocks_still_hold():
    # A's position is 30, 20 (order 40 for period 4), 50, 40, 30, 20 (order for period 8).
    old = plan_of(
        items="item,method,reorder_point,lot_size,lead_time,on_hand; A,reorder_point,20,40,2,30; B,,,,,5",
        safety_stocks="item,period,quantity; B,2,5; B,6,12",
        mps=schedule(A=[10] * 8, B=[0, 0, 0, 4]),
    )
    new = mrp.replan(old, advance=3)
    assert new.plant.open_orders.quantity.tolist() == [40]
    assert (lots(new), lots(new, "B")) == ([(8, 40)], [(4, 4), (6, 7)])


def test_the_pieces_of_a_repaired_lot_keep_its_supplier():
    # The lot of 100 needs all its cloth in period 2, when there are 40. The rest can come by period 5.
    old = plan_of(
        items="item,type,lot_rule,lot_periods,lead_time,on_hand; A,subcontract,periods,4,1; CLOTH,,,,4,40",
        bom="parent,component,qty_per; A,CLOTH,1",
        item_suppliers="item,supplier,share; A,X,0.6; A,Y,0.4",
        mps=schedule(A=[0, 0, 40, 0, 0, 60]),
    )
    new = mrp.replan(old, repair=True)
    assert rows(new.orders, "due_period quantity supplier", item="A") == [(3, 40, "X"), (6, 60, "X")]
