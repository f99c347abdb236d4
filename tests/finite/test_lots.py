"""Lots keep their limits, and are split or take longer only where they must."""

from tests.finite.support import delivered, on_the_saw
from tests.support import lots, rows, schedule

DEMAND = "item,period,quantity,reference,priority"


def test_a_split_lot_keeps_its_minimum():
    """13 do not fit. 10 and 3 would break the minimum, and 10 and 6 would make too many."""
    plan = on_the_saw("item,lead_time,min_lot; A,1,6", schedule(A=[0, 0, 0, 13]))
    assert lots(plan) == [(3, 6), (4, 7)]


def test_two_minimum_lots_are_made_where_one_lot_cannot_hold_the_need():
    plan = on_the_saw("item,lead_time,min_lot; A,1,8", schedule(A=[0, 0, 0, 12]))
    assert lots(plan) == [(3, 8), (4, 8)]


def test_a_split_lot_keeps_its_multiple():
    plan = on_the_saw("item,lead_time,multiple; A,1,3", schedule(A=[0, 0, 0, 20]))
    assert lots(plan) == [(2, 3), (3, 9), (4, 9)]


def test_each_lot_of_the_largest_size_takes_a_setup():
    """A lot of 4 takes 5 hours, so two fit into a period."""
    plan = on_the_saw(
        "item,lead_time,max_lot; A,1,4",
        schedule(A=[0, 0, 0, 12]),
        routings="item,resource,setup_hours,unit_hours; A,SAW,1,1",
    )
    assert lots(plan) == [(3, 4), (4, 4), (4, 4)]


def test_fixed_lots_move_whole():
    plan = on_the_saw("item,lead_time,lot_size; A,1,6", schedule(A=[0, 0, 0, 15]))
    assert lots(plan) == [(2, 6), (3, 6), (4, 6)]


def test_units_stay_whole_and_kilograms_need_not():
    routings = "item,resource,unit_hours; A,SAW,4"
    pieces = on_the_saw("item,lead_time,uom; A,1,ea", schedule(A=[0, 0, 0, 4]), routings=routings)
    weight = on_the_saw("item,lead_time,uom; A,1,kg", schedule(A=[0, 0, 0, 4]), routings=routings)
    assert lots(pieces) == [(3, 2), (4, 2)]
    assert lots(weight) == [(3, 1.5), (4, 2.5)]


def test_a_rule_keeps_the_lots_that_fit():
    """The rule gives 8 in period 3 and 16 in period 7. Only the second is split."""
    plan = on_the_saw(
        "item,lead_time,lot_rule,lot_periods; A,1,periods,2", schedule(A=[0, 0, 4, 4, 0, 0, 8, 8])
    )
    assert lots(plan)[0] == (3, 8)
    assert [quantity for _, quantity in lots(plan)[1:]] in ([6, 10], [10, 6])


def test_a_rule_s_lot_is_split_rather_than_let_other_demand_wait():
    """The rule would make all 10 of A for period 2, and leave no hours for B."""
    plan = on_the_saw(
        "item,lead_time,lot_rule,lot_periods; A,1,periods,3; B,1,,",
        f"{DEMAND}; A,2,4,SO-1,1; A,4,6,SO-2,1; B,2,6,SO-3,2",
    )
    assert [delivered(plan, f"SO-{number}") for number in (1, 2, 3)] == [[(2, 4)], [(4, 6)], [(2, 6)]]


def test_a_product_that_no_limit_touches_keeps_the_orders_of_its_rule():
    """A is late. B has hours to spare on the drill, and its part has an economic lot."""
    plan = on_the_saw(
        "item,lead_time,lot_rule,lot_periods,order_cost,holding_cost; A,1; B,1,periods,3; P,1,eoq,,50,1",
        schedule(A=[0, 45], B=[0, 0, 4, 4, 4, 4, 4, 4]),
        bom="parent,component,qty_per; B,P,1",
        resources="resource,capacity; SAW,10; DRILL,40",
        routings="item,resource,unit_hours; A,SAW,1; B,DRILL,1",
    )
    assert lots(plan, "B") == [(3, 12), (6, 12)]
    assert lots(plan, "P") == [(2, 17), (5, 17)]  # the root of 2 x 50 x 3 a period / 1 is 17.3


def test_a_lot_that_fits_whole_in_an_earlier_period_is_not_split_for_another_s_sake():
    """One of two lots of 6 has to move. Moving 2 units would add a setup, for which there are no hours."""
    plan = on_the_saw(
        "item,lead_time; A,1; B,1",
        schedule(A=[0, 0, 0, 6], B=[0, 0, 0, 6]),
        routings="item,resource,setup_hours,unit_hours; A,SAW,3,1; B,SAW,3,1",
    )
    assert sorted(lots(plan) + lots(plan, "B")) == [(3, 6), (4, 6)]


def test_an_order_that_can_be_split_takes_just_its_lead_time():
    """Over two periods, an order has 20 hours."""
    plan = on_the_saw("item,lead_time; A,2", schedule(A=[0, 0, 0, 0, 0, 30]))
    orders = rows(plan.orders, "release_period due_period quantity")
    assert {due - release for release, due, _ in orders} == {2}
    assert sum(quantity for *_, quantity in orders) == 30
    assert plan.load["hours"].max() == 10


def test_a_minimum_lot_that_cannot_fit_takes_longer():
    """25 hours take three periods of 10."""
    plan = on_the_saw("item,lead_time,min_lot; A,1,25", f"{DEMAND}; A,2,5,SO-1")
    assert rows(plan.orders, "release_period due_period quantity") == [(1, 4, 25)]
    assert delivered(plan, "SO-1") == [(4, 5)]


def test_a_lot_that_fits_with_overtime_keeps_its_lead_time():
    plan = on_the_saw(
        "item,lead_time,lot_size; A,1,14",
        schedule(A=[0, 0, 0, 14]),
        resources="resource,capacity,overtime_hours; SAW,10,5",
    )
    assert rows(plan.orders, "release_period due_period") == [(3, 4)]


def test_a_large_lot_is_not_starved_by_small_ones():
    """A takes all the hours of two periods. B's 10 hours fit in the two before or after, so none is late."""
    plan = on_the_saw(
        "item,lead_time,lot_size; A,2,20; B,2,",
        f"{DEMAND}; A,5,20,SO-1; B,3,2,SO-2; B,4,2,SO-3; B,5,2,SO-4; B,6,2,SO-5; B,7,2,SO-6",
    )
    assert (plan.deliveries["delivery_period"] == plan.deliveries["due_period"]).all()


def test_a_large_lot_of_a_lower_priority_finds_a_gap_between_small_ones():
    """B can be made ahead, which clears periods 3 and 4 for A."""
    small = "; ".join(f"B,{period},2,SO-{period},1" for period in range(2, 9))
    plan = on_the_saw("item,lead_time,lot_size; A,2,20; B,1,", f"{DEMAND}; A,5,20,LARGE,2; {small}")
    assert (plan.deliveries["delivery_period"] == plan.deliveries["due_period"]).all()


def test_an_order_that_spans_two_periods_is_due_as_soon_as_its_hours_allow():
    """20 hours are there by period 3, and 20 more by period 5."""
    plan = on_the_saw("item,lead_time; A,2", f"{DEMAND}; A,3,40,SO-1")
    assert delivered(plan, "SO-1") == [(3, 20), (5, 20)]
