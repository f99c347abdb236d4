"""Patches and edits find a lot of stock, one supplier's holiday, and one supplier's terms."""

import pytest

import mrp
from tests.replanning.helpers import replan
from tests.support import lots, plan_of, rows, schedule, warnings_of


def two_lots():
    return plan_of(inventory="item,on_hand,lot; A,10,L1; A,20,L2", mps=schedule(A=[100]))


def test_a_patch_changes_the_lot_that_it_names_and_adds_a_new_one():
    new = replan(two_lots(), patch=True, inventory="item,on_hand,lot; A,5,L2; A,1,L3")
    assert lots(new) == [(1, 100 - 10 - 5 - 1)]


def test_a_patch_without_a_lot_is_refused_if_there_are_several():
    with pytest.raises(mrp.InputError, match="Give its lot"):
        replan(two_lots(), patch=True, inventory="item,on_hand; A,5")


def test_a_count_without_a_status_leaves_blocked_stock_alone():
    old = plan_of(inventory="item,on_hand,status; A,10; A,20,blocked", mps=schedule(A=[100]))
    assert lots(replan(old, patch=True, inventory="item,on_hand; A,5")) == [(1, 95)]


def test_a_new_lot_beside_stock_without_lots_gets_a_warning():
    old = plan_of(inventory="item,on_hand; A,10", mps=schedule(A=[100]))
    assert "A new lot of A is added" in warnings_of(
        replan(old, patch=True, inventory="item,on_hand,lot; A,5,L1")
    )


def test_a_bom_line_with_only_a_fixed_quantity_is_not_removed():
    old = plan_of(bom="parent,component,qty_per; A,B,1", mps=schedule(A=[10]))
    assert lots(replan(old, patch=True, bom="parent,component,fixed_qty; A,C,3"), "C") == [(1, 3)]


def test_an_edit_can_block_a_lot():
    new = mrp.edit(two_lots(), mrp.SetCells("inventory", where={"lot": "l2"}, values={"status": "hold"}))
    assert lots(new) == [(1, 90)]


def test_a_patch_extends_one_suppliers_holiday_and_adds_anothers():
    old = plan_of(
        items="item,supplier; A,X; B,Y",
        holidays="date,supplier; 2031-01-20,X; 2031-01-20",
        mps="item,period,quantity; A,2031-01-27,1; B,2031-01-27,1",
        start="2031-01-06",
    )
    new = replan(old, patch=True, holidays="date,until,supplier; 2031-01-20,2031-01-22,X; 2031-01-20,,Y")
    days = new.plant.inputs["holidays"]
    found = [(days.shown(row, "supplier"), days.shown(row, "until")) for row in range(len(days))]
    assert found == [("X", "2031-01-22"), ("", ""), ("Y", "")]


def test_a_patch_need_not_repeat_the_valid_from_of_a_suppliers_only_row():
    old = plan_of(item_suppliers="item,supplier,unit_cost,valid_from; A,X,2,1", mps=schedule(A=[0, 10]))
    new = replan(old, patch=True, item_suppliers="item,supplier,unit_cost; A,X,3")
    assert rows(new.orders, "value") == [(30,)]
