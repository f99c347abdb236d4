"""--repair. Twelve wheels are in stock, and more take three weeks."""

from tests.replanning.helpers import replan
from tests.support import plan_of, rows


def carts_in_lots(items, wheels=12):
    return plan_of(
        items=items,
        inventory=f"item,on_hand; WHEEL,{wheels}",
        bom="parent,component,qty_per; CART,WHEEL,2",
        mps="item,period,quantity; CART,2,5; CART,5,5; CART,6,10",
    )


def test_a_lot_is_cut_once_where_that_is_enough():
    old = carts_in_lots("item,lead_time,lot_size; CART,1,20; WHEEL,3,")
    new = replan(old, repair=True)
    assert rows(new.orders.query("item == 'CART'"), "status quantity due_period") == [
        ("firm", 5, 2),
        ("firm", 15, 5),
    ]
    assert new.orders["order"][0] == old.orders["order"][0]
    assert (len(old.demand_status), len(new.demand_status)) == (1, 0)
    assert new.warnings["message"].str.contains("5 in week 2 and 15 in week 5").any()


def test_no_piece_falls_below_the_minimum():
    old = carts_in_lots("item,lead_time,lot_size,min_lot; CART,1,20,6; WHEEL,3,,")
    assert rows(replan(old, repair=True).orders.query("item == 'CART'"), "quantity") == [(6,), (14,)]


def test_a_lot_stays_whole_if_a_smaller_one_would_be_as_late():
    new = replan(carts_in_lots("item,lead_time,lot_size; CART,1,20; WHEEL,9,", wheels=0), repair=True)
    assert new.changes.empty
    assert new.warnings["message"].str.contains("no lot that is worth splitting").any()


def test_a_lot_is_split_when_it_takes_the_parts_that_another_item_needs():
    old = plan_of(
        items="item,lead_time,lot_size,on_hand; CART,0,20,0; BARROW,0,,0; WHEEL,4,,20",
        bom="parent,component,qty_per; CART,WHEEL,1; BARROW,WHEEL,1",
        mps="item,period,quantity; CART,1,5; CART,6,15; BARROW,2,10",
    )
    assert rows(old.demand_status, "item") == [("BARROW",)]
    assert replan(old, repair=True).demand_status.empty
