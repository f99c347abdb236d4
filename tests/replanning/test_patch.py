"""--patch: rows replace the saved rows with the same key, cell by cell."""

import pytest

import mrp
from tests.replanning.helpers import cart, replan
from tests.support import rows


def carts(plan):
    return rows(plan.orders.query("item == 'CART'"), "quantity release_period due_period")


def test_a_row_with_a_reference_moves_that_demand_and_keeps_its_other_cells():
    assert carts(replan(cart(), mps="item,period,reference; CART,6,SO-1", patch=True)) == [
        (10, 5, 6),
        (30, 7, 8),
    ]


def test_a_quantity_of_zero_removes_a_row_and_an_unknown_key_adds_one():
    new = replan(cart(), mps="item,period,quantity; CART,5,0; CART,9,4", patch=True)
    assert carts(new) == [(30, 7, 8), (4, 8, 9)]


def test_an_item_keeps_the_cells_that_the_patch_leaves_blank():
    new = replan(cart(), items="item,lead_time,on_hand; cart,,4", patch=True)
    assert carts(new) == [(6, 4, 5), (30, 7, 8)]


def test_an_open_order_is_found_by_its_number_alone():
    old = cart(receipts="item,period,quantity,order; CART,5,10,WO-1")
    assert carts(replan(old, receipts="order,quantity; WO-1,3", patch=True)) == [(7, 4, 5), (30, 7, 8)]


def test_a_row_that_matches_several_is_refused():
    old = cart(mps="item,period,quantity,reference; CART,5,10,SO-1; CART,5,3,SO-2")
    with pytest.raises(mrp.InputError, match="matches several rows"):
        replan(old, mps="item,period,quantity; CART,5,1", patch=True)


def test_a_new_row_needs_every_required_cell():
    with pytest.raises(mrp.InputError, match="has no quantity"):
        replan(cart(), mps="item,period,reference; CART,6,SO-9", patch=True)
