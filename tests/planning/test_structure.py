"""Make or buy, phantoms, dated lines, offsets, by-products, batches and units."""

import pytest

from tests.support import lots, plan_of, rows, schedule


def test_a_stated_buy_is_not_exploded():
    plan = plan_of(
        items="item,type; PUMP,buy",
        bom="parent,component,qty_per; A,PUMP,1; PUMP,SEAL,2",
        mps=schedule(A=[3]),
    )
    assert rows(plan.orders, "item type") == [("A", "make"), ("PUMP", "buy")]


def test_phantoms_use_their_stock_and_pass_the_rest_on_at_once():
    plan = plan_of(
        items="item,type,lead_time,on_hand,lot_size; A,,1; KIT,phantom,2,3,50; BAG,phantom,2,4",
        bom="parent,component,qty_per; A,KIT,1; KIT,BAG,2; BAG,NUT,5",
        mps=schedule(A=[0, 0, 0, 10]),
    )
    assert rows(plan.orders, "item quantity due_period") == [("A", 10, 4), ("NUT", 50, 3)]


def test_a_line_applies_by_the_release_with_both_ends_included():
    plan = plan_of(
        items="item,lead_time; A,1",
        bom="parent,component,qty_per,valid_from,valid_to; A,B,1,2,3",
        mps=schedule(A=[0, 1, 2, 3, 4]),
    )
    assert lots(plan, "B") == [(2, 2), (3, 3)]


def test_a_dated_line_goes_by_the_day_of_the_release_and_not_its_week():
    plan = plan_of(
        items="item,lead_time; A,3 days",
        bom="parent,component,qty_per,valid_from,valid_to; A,OLD,1,,2027-03-11; A,NEW,1,2027-03-12",
        mps="item,date,quantity; A,2027-03-15,1",
        start="2027-03-01",
    )
    assert rows(plan.orders, "item") == [("A",), ("NEW",)]


def test_a_late_order_takes_the_design_of_the_first_period():
    plan = plan_of(
        items="item,lead_time; A,4",
        bom="parent,component,qty_per,valid_from,valid_to; A,OLD,1,,9; A,NEW,1,10",
        mps="item,period,quantity; A,11,1",
        start=10,
    )
    assert rows(plan.orders, "item") == [("A",), ("NEW",)]


@pytest.mark.parametrize(
    ("due", "offset", "needed"), [(7, 1, 4), (7, 9, 7), (7, "10 days", 4), (7, -1, 2), (3, 1, 1), (3, 3, 2)]
)
def test_an_offset_counts_from_due_less_lead_time_and_stays_between_first_and_due(due, offset, needed):
    plan = plan_of(
        items="item,lead_time; A,4",
        bom=f"parent,component,qty_per,offset; A,B,1,{offset}",
        mps=f"item,period,quantity; A,{due},1",
    )
    assert lots(plan, "B") == [(needed, 1)]


def test_a_byproduct_comes_when_its_parent_is_due():
    plan = plan_of(
        items="item,lead_time; CHEESE,1",
        bom="parent,component,qty_per,kind; CHEESE,MILK,10; CHEESE,WHEY,9,byproduct",
        mps=schedule(CHEESE=[0, 0, 10], WHEY=[0, 20, 50, 50]),
    )
    assert lots(plan, "WHEY") == [(2, 20), (4, 10)]


def test_scrap_raises_what_a_line_takes_and_not_what_a_byproduct_gives():
    """10 cheeses take 10 x 10 x 1.5 = 150 of milk. They give 10 x 9 = 90 of whey, so 100 are 10 short."""
    plan = plan_of(
        bom="parent,component,qty_per,scrap,kind; CHEESE,MILK,10,0.5; CHEESE,WHEY,9,0.5,byproduct",
        mps=schedule(CHEESE=[10], WHEY=[100]),
    )
    assert lots(plan, "MILK") == [(1, 150)]
    assert lots(plan, "WHEY") == [(1, 10)]


def test_a_batch_recipe_is_scaled_on_any_level():
    plan = plan_of(
        items="item,uom; DOUGH,kg; FLOUR,kg",
        bom="parent,component,qty_per,batch_size; LOAF,DOUGH,0.8; DOUGH,FLOUR,60,100",
        mps=schedule(LOAF=[30]),
    )
    assert lots(plan, "FLOUR") == [(1, 14.4)]


@pytest.mark.parametrize(
    ("line", "unit", "quantity"),
    [("250,g", "kg", 1), ("8,oz", "lb", 3), ("18,in", "ft", 11), ("1,dozen", "ea", 95)],
)
def test_a_line_is_converted_before_it_is_netted(line, unit, quantity):
    plan = plan_of(
        items=f"item,uom,on_hand; B,{unit},1",
        bom=f"parent,component,qty_per,uom; A,B,{line}",
        mps=schedule(A=[8]),
    )
    assert lots(plan, "B") == [(1, quantity)]


def test_a_fixed_quantity_is_used_once_for_each_order_and_has_no_scrap():
    """25 are three orders: 25 x 2 x 1.1 + 3 x 4."""
    plan = plan_of(
        items="item,max_lot; P,10",
        bom="parent,component,qty_per,fixed_qty,scrap; P,A,2,4,10%",
        mps=schedule(P=[25]),
    )
    assert lots(plan) == [(1, 67)]


def test_a_fixed_quantity_under_a_phantom_is_used_for_each_order_of_the_real_parent():
    plan = plan_of(
        items="item,type,max_lot; P,make,10; KIT,phantom,",
        bom="parent,component,qty_per,fixed_qty; P,KIT,1,; KIT,A,1,4",
        mps=schedule(P=[20]),
    )
    assert lots(plan) == [(1, 28)]
