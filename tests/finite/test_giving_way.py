"""What gives way, in turn: the date of the work, overtime, safety stock, and then demand by priority."""

from tests.finite.support import delivered, finite, on_the_saw
from tests.support import lots, rows, schedule, stock

A = "item,lead_time; A,1"
A_AND_B = "item,lead_time; A,1; B,1"
WITH_OVERTIME = "resource,capacity,overtime_hours; SAW,10,5"
DEMAND = "item,period,quantity,reference,priority"


def test_work_is_built_earlier_before_any_overtime_is_used():
    plan = on_the_saw(A, schedule(A=[0, 0, 0, 30]), resources=WITH_OVERTIME)
    assert lots(plan) == [(2, 10), (3, 10), (4, 10)]


def test_overtime_is_as_little_and_as_late_as_it_can_be():
    """Three periods have 30 hours, so 37 units take 7 of overtime: 5 in the last, and 2 before."""
    plan = on_the_saw(A, schedule(A=[0, 0, 0, 37]), resources=WITH_OVERTIME)
    assert lots(plan) == [(2, 10), (3, 12), (4, 15)]


def test_overtime_comes_no_later_than_the_need_that_takes_it():
    """23 by period 3 take 3 hours of overtime, and 12 more by period 4 take another 2."""
    plan = on_the_saw(A, schedule(A=[0, 0, 23, 12]), resources=WITH_OVERTIME)
    assert lots(plan) == [(2, 10), (3, 13), (4, 12)]


def test_overtime_is_shared_by_the_items_of_a_resource():
    plan = on_the_saw(A_AND_B, schedule(A=[0, 0, 0, 20], B=[0, 0, 0, 13]), resources=WITH_OVERTIME)
    assert plan.load["hours"].tolist()[:3] == [10, 10, 13]


def test_the_ordinary_plan_does_not_stand_if_it_takes_overtime_that_can_be_avoided():
    plan = on_the_saw(A, schedule(A=[0, 0, 14]), resources=WITH_OVERTIME)
    assert lots(plan) == [(2, 4), (3, 10)]


def test_a_part_is_built_earlier_to_spare_its_parent_overtime():
    plan = on_the_saw(
        "item,lead_time; A,1; P,1",
        schedule(A=[0, 0, 0, 14]),
        bom="parent,component,qty_per; A,P,1",
        resources=WITH_OVERTIME,
    )
    assert (lots(plan), lots(plan, "P")) == ([(3, 4), (4, 10)], [(2, 4), (3, 10)])


def test_overtime_is_used_before_the_safety_stock():
    plan = on_the_saw(
        "item,lead_time,on_hand,safety_stock; A,1,5,5", schedule(A=[0, 14]), resources=WITH_OVERTIME
    )
    assert lots(plan) == [(2, 14)]


def test_safety_stock_is_used_before_demand_waits_and_is_then_made_up():
    """19 are wanted and 15 can be made, so 4 come from the safety stock."""
    plan = on_the_saw(
        "item,lead_time,on_hand,safety_stock; A,1,5,5", f"{DEMAND}; A,2,19,SO-1", resources=WITH_OVERTIME
    )
    assert delivered(plan, "SO-1") == [(2, 19)]
    assert (lots(plan), stock(plan)) == ([(2, 15), (3, 4)], [5, 1, 5])


def test_the_safety_stock_of_one_item_waits_for_the_demand_of_another():
    plan = on_the_saw("item,lead_time,safety_stock; A,1,10; B,1,", f"{DEMAND}; B,3,20,SO-1")
    assert (lots(plan, "B"), lots(plan)) == ([(2, 10), (3, 10)], [(4, 10)])


def test_the_safety_stock_of_a_bought_part_is_used_too():
    plan = finite(
        items="item,lead_time,on_hand,safety_stock; A,1,0,; P,5,10,10",
        bom="parent,component,qty_per; A,P,1",
        mps=f"{DEMAND}; A,2,10,SO-1",
    )
    assert (delivered(plan, "SO-1"), lots(plan, "P")) == ([(2, 10)], [(6, 10)])


def test_a_blank_priority_waits_longest_and_forecast_waits_for_orders_of_its_priority():
    plan = on_the_saw(
        A_AND_B,
        f"{DEMAND},kind; A,2,10,BLANK,,order; B,2,10,FORECAST,2,forecast; A,2,10,SECOND,2,order;"
        "A,2,10,THIRD,3,order; A,2,10,FIRST,1,order",
    )
    in_turn = ("FIRST", "SECOND", "FORECAST", "THIRD", "BLANK")
    assert [delivered(plan, name) for name in in_turn] == [[(period, 10)] for period in range(2, 7)]


def test_a_lower_priority_borrows_a_product_that_is_replaced_in_time():
    plan = on_the_saw(
        "item,lead_time,on_hand; A,1,10", f"{DEMAND}; A,1,10,LOW,2; A,2,10,HIGH,1; A,2,5,LAST,3"
    )
    assert [delivered(plan, name) for name in ("LOW", "HIGH", "LAST")] == [[(1, 10)], [(2, 10)], [(3, 5)]]


def test_a_lower_priority_borrows_a_bought_part_that_is_replaced_in_time():
    """More parts can come in period 4, which is when the higher priority draws them."""
    plan = finite(
        items="item,lead_time,on_hand; X,1,0; Y,1,0; P,3,10",
        bom="parent,component,qty_per; X,P,1; Y,P,1",
        mps=f"{DEMAND}; X,2,15,LOW,2; Y,5,10,HIGH,1",
    )
    assert (delivered(plan, "LOW"), delivered(plan, "HIGH")) == ([(2, 10), (5, 5)], [(5, 10)])


def test_a_lower_priority_borrows_a_made_part_that_is_replaced_in_time():
    """A new A is there in period 4, which is when the higher priority draws it."""
    plan = on_the_saw(
        "item,lead_time,on_hand; X,1,0; Y,1,0; A,3,10",
        f"{DEMAND}; X,2,15,LOW,2; Y,5,10,HIGH,1",
        bom="parent,component,qty_per; X,A,1; Y,A,1",
    )
    assert (delivered(plan, "LOW"), delivered(plan, "HIGH")) == ([(2, 10), (5, 5)], [(5, 10)])


def test_a_lower_priority_borrows_only_as_much_as_can_be_replaced():
    """The saw makes 4 of A a period, so 8 by period 3. With 10 in stock, that leaves 6 beside the 12."""
    plan = on_the_saw(
        "item,lead_time,on_hand; X,1,0; Y,1,0; A,1,10",
        f"{DEMAND}; X,2,10,LOW,2; Y,4,12,HIGH,1",
        bom="parent,component,qty_per; X,A,1; Y,A,1",
        resources="resource,capacity; SAW,4",
    )
    assert (delivered(plan, "LOW"), delivered(plan, "HIGH")) == ([(2, 6), (5, 4)], [(4, 12)])


def test_a_lower_priority_takes_the_early_hours_that_a_higher_one_can_spare():
    plan = on_the_saw(A_AND_B, f"{DEMAND}; A,2,15,LOW,2; B,4,20,HIGH,1")
    assert (delivered(plan, "LOW"), delivered(plan, "HIGH")) == ([(2, 10), (5, 5)], [(4, 20)])


def test_within_a_priority_the_product_that_takes_the_most_hours_waits():
    """With B first, 5 of A are a period late. With A first, 10 of B would be."""
    plan = on_the_saw(
        A_AND_B, f"{DEMAND}; A,2,5,SO-1; B,2,10,SO-2", routings="item,resource,unit_hours; A,SAW,2; B,SAW,1"
    )
    assert (delivered(plan, "SO-1"), delivered(plan, "SO-2")) == ([(3, 5)], [(2, 10)])


def test_the_item_that_holds_less_stock_for_an_hour_is_built_early():
    """10 hours must move. They hold 5 of A, or 10 of B."""
    plan = on_the_saw(
        A_AND_B,
        schedule(A=[0, 0, 0, 5], B=[0, 0, 0, 10]),
        routings="item,resource,unit_hours; A,SAW,2; B,SAW,1",
    )
    assert (lots(plan), lots(plan, "B")) == ([(3, 5)], [(4, 10)])


def test_the_parts_of_late_work_are_ordered_for_when_it_starts():
    """P comes in period 5, so Q is not needed before."""
    plan = finite(
        items="item,lead_time; A,1; P,4; Q,1",
        bom="parent,component,qty_per; A,P,1; A,Q,2",
        mps=f"{DEMAND}; A,3,10,SO-1",
    )
    assert lots(plan, "Q") == [(5, 20)]
    assert rows(plan.deliveries, "delivery_period limiting_item") == [(6, "P")]


def test_a_scarce_part_does_not_go_to_work_that_waits_for_another():
    """X cannot start before Q comes in period 7, so Y may have the P in stock."""
    plan = finite(
        items="item,lead_time,on_hand; X,1,0; Y,1,0; P,5,10; Q,6,0",
        bom="parent,component,qty_per; X,P,1; X,Q,1; Y,P,1",
        mps=f"{DEMAND}; X,2,10,SO-1,1; Y,3,10,SO-2,2",
    )
    assert (delivered(plan, "SO-1"), delivered(plan, "SO-2")) == ([(8, 10)], [(3, 10)])
