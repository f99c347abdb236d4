"""Which supplier gets an order, and on what terms."""

import pytest

from tests.support import lots, measures, plan_of, rows, schedule


def bought(plan):
    return rows(plan.orders, "due_period supplier quantity", item="A")


def suppliers(plan):
    return [supplier for _, supplier, _ in bought(plan)]


def test_the_first_priority_gets_what_it_can_deliver_on_time():
    """FAR needs 4 weeks, so it can serve week 5 at the soonest. A blank priority is last, however cheap."""
    offers = "item,supplier,priority,lead_time,unit_cost; A,FAR,1,4,9; A,NEAR,2,1,9; A,ANY,,1,1"
    plan = plan_of(item_suppliers=offers, mps=schedule(A=[0, 0, 0, 7, 8]))
    assert rows(plan.orders, "supplier release_period due_period") == [("NEAR", 3, 4), ("FAR", 1, 5)]


def test_if_all_are_late_the_quickest_gets_it_and_priority_breaks_a_tie():
    offers = "item,supplier,priority,lead_time; A,S1,1,5; A,S2,3,2; A,S3,2,2"
    assert suppliers(plan_of(item_suppliers=offers, mps=schedule(A=[5]))) == ["S3"]


def test_shares_go_by_quantity_and_not_by_the_number_of_orders():
    """After 30 to S1, S2 holds 25%, 40% and 50% with the next three. Then the id breaks a tie."""
    offers = "item,supplier,share; A,S1,50%; A,S2,50%"
    plan = plan_of(item_suppliers=offers, mps=schedule(A=[30, 10, 10, 10, 10]))
    assert suppliers(plan) == ["S1", "S2", "S2", "S2", "S1"]


def test_shares_that_do_not_add_up_to_one_are_weights():
    """3 to 1 is 75%: the third order gives S1 67% or 100%, and the fourth 75% or 50%."""
    offers = "item,supplier,share; A,S1,30%; A,S2,10%"
    plan = plan_of(item_suppliers=offers, mps=schedule(A=[10] * 4))
    assert suppliers(plan).count("S1") == 3


def test_a_share_does_not_go_before_priority():
    offers = "item,supplier,priority,share; A,S1,1,10%; A,S2,2,90%"
    assert suppliers(plan_of(item_suppliers=offers, mps=schedule(A=[10] * 3))) == ["S1"] * 3


def test_lots_that_the_maximum_splits_are_shared_out_one_by_one():
    plan = plan_of(
        items="item,max_lot; A,10",
        item_suppliers="item,supplier,share; A,S1,50%; A,S2,50%",
        mps=schedule(A=[40]),
    )
    assert sorted(bought(plan)) == [(1, "S1", 10)] * 2 + [(1, "S2", 10)] * 2


def test_a_firm_order_counts_towards_the_shares_and_an_open_one_does_not():
    offers, mps = "item,supplier,share; A,S1,50%; A,S2,50%", schedule(A=[10, 10])
    for status, second in (("firm", "S2"), ("open", "S1")):
        receipts = f"item,period,quantity,supplier,status; A,1,10,S1,{status}"
        assert suppliers(plan_of(item_suppliers=offers, mps=mps, receipts=receipts))[-1] == second


def test_prices_are_compared_for_one_stock_unit_in_the_plans_money():
    """S1 asks 2.00, S2 190 / 100 x 1.1 = 2.09, and S3 2400 / 1000 x 0.8 = 1.92."""
    plan = plan_of(
        item_suppliers="item,supplier,unit_cost,price_per,currency; A,S1,2,1,USD; A,S2,190,100,EUR; "
        "A,S3,2400,1000,CAD",
        currencies="currency,rate; USD,1; EUR,1.1; CAD,0.8",
        mps=schedule(A=[50]),
    )
    assert rows(plan.orders, "supplier value") == [("S3", pytest.approx(96))]


def test_equal_prices_go_to_the_lowest_id_though_one_is_converted():
    """In floating point, 3 x 1.1 is a little more than 3.3."""
    plan = plan_of(
        item_suppliers="item,supplier,unit_cost,currency; A,S2,3.3,USD; A,S1,3,EUR",
        currencies="currency,rate; USD,1; EUR,1.1",
        mps=schedule(A=[1]),
    )
    assert suppliers(plan) == ["S1"]


def test_a_suppliers_price_break_wins_it_the_large_orders():
    plan = plan_of(
        item_suppliers="item,supplier,unit_cost; A,S1,4; A,S2,5",
        prices="item,supplier,min_quantity,unit_cost; A,S2,100,3",
        mps=schedule(A=[99, 100]),
    )
    assert rows(plan.orders, "supplier value") == [("S1", 396), ("S2", 300)]


def test_a_blank_cell_takes_the_items_value():
    plan = plan_of(
        items="item,lead_time,min_lot,multiple,unit_cost; A,2,25,10,3",
        item_suppliers="item,supplier,multiple; A,S1,4",
        mps=schedule(A=[0, 0, 5]),
    )
    assert rows(plan.orders, "release_period quantity value") == [(1, 28, 84)]


def test_between_two_contracts_the_items_own_values_apply():
    plan = plan_of(
        items="item,supplier,unit_cost; A,SPOT,9",
        item_suppliers="item,supplier,unit_cost,valid_from,valid_to; A,S1,1,,1; A,S2,2,3,",
        mps=schedule(A=[1, 1, 1]),
    )
    assert rows(plan.orders, "supplier value") == [("S1", 1), ("SPOT", 9), ("S2", 2)]


def test_new_terms_end_all_earlier_ones_of_that_supplier():
    """The price of 5 has no end, and one of 4 lies between it and the rise to 6."""
    offers = "item,supplier,unit_cost,valid_from,valid_to; A,S1,5,1,; A,S1,4,2,2; A,S1,6,4,"
    plan = plan_of(item_suppliers=offers, mps=schedule(A=[1, 1, 1, 1]))
    assert plan.orders["value"].tolist() == [5, 4, 5, 6]


@pytest.mark.parametrize(
    ("uom", "purchase_uom", "factor", "multiple", "ordered"),
    [
        ("ea", "box", 24, "", 72),
        ("ea", "box", 24, 16, 96),
        ("kg", "drum", 20, "", 60),
        ("l", "kg", 1.25, "", 51),
    ],
)
def test_orders_are_whole_purchase_units_unless_those_are_a_measure(
    uom, purchase_uom, factor, multiple, ordered
):
    """Boxes of 24 and a multiple of 16 meet at 48 and 96."""
    items = f"item,uom,purchase_uom,purchase_factor,multiple; A,{uom},{purchase_uom},{factor},{multiple}"
    assert lots(plan_of(items=items, mps=schedule(A=[51]))) == [(1, ordered)]


def test_an_items_own_size_of_a_unit_goes_before_the_general_one():
    plan = plan_of(
        items="item,uom; P,ea; A,ea; B,ea",
        bom="parent,component,qty_per,uom; P,A,2,tray; P,B,2,tray",
        units="uom,factor,item; tray,12,; tray,30,B",
        mps=schedule(P=[1]),
    )
    assert (lots(plan, "A"), lots(plan, "B")) == ([(1, 24)], [(1, 60)])


def test_a_subcontracted_item_is_bought_and_exploded_and_takes_no_hours():
    plan = plan_of(
        items="item,type,supplier,lead_time,unit_cost; A,subcontract,PLATER,2,3; B,buy,MILL,0,1",
        bom="parent,component,qty_per; A,B,2",
        resources="resource,capacity; BATH,40",
        routings="item,resource,unit_hours; A,BATH,1",
        mps=schedule(A=[0, 0, 0, 10]),
    )
    assert lots(plan, "B") == [(2, 20)]
    assert measures(plan)["purchase_value"] == 10 * 3 + 20 * 1
    assert plan.load["hours"].sum() == 0
