"""Gross requirements, stock, safety margins, fences and yield."""

from tests.support import lots, plan_of, rows, schedule, stock


def test_a_shared_part_uses_its_stock_once_and_for_its_earliest_need():
    # The door takes 6 x 5 screws in week 3, and the cabinet 8 x 5 in week 5.
    plan = plan_of(
        items="item,lead_time,on_hand; CABINET,1; DOOR,2; SCREW,1,35",
        bom="parent,component,qty_per; CABINET,SCREW,8; CABINET,DOOR,1; DOOR,SCREW,6",
        mps="item,period,quantity; CABINET,6,5",
    )
    assert lots(plan, "SCREW") == [(5, 35)]
    assert stock(plan, "SCREW") == [35, 35, 5, 5, 0, 0]


def test_stock_on_each_level_spares_everything_below_it():
    plan = plan_of(
        items="item,on_hand,allocated; A,2; B,9,4; C,1; D",
        bom="parent,component,qty_per; A,B,3; B,C,1; C,D,2",
        mps=schedule(A=[10]),
    )
    assert rows(plan.orders, "item quantity") == [("A", 8), ("B", 19), ("C", 18), ("D", 36)]


def test_repeated_lines_and_a_demand_for_spares_add_up():
    plan = plan_of(bom="parent,component,qty_per; A,B,1; A,B,2", mps=schedule(A=[4], B=[5]) + "; A,1,1")
    assert lots(plan, "B") == [(1, 20)]


def test_a_backlog_is_filled_in_the_first_period():
    plan = plan_of(items="item,on_hand,allocated; A,3,10", mps=schedule(A=[0, 5]))
    assert lots(plan) == [(1, 7), (2, 5)]


def test_safety_stock_is_restored_at_once_with_or_without_demand():
    plan = plan_of(items="item,on_hand,safety_stock; A,2,8; IDLE,0,3", mps=schedule(A=[0, 0, 4]))
    assert (lots(plan), lots(plan, "IDLE")) == ([(1, 6), (3, 4)], [(1, 3)])


def test_safety_time_moves_the_supply_and_not_the_requirement():
    plan = plan_of(items="item,safety_time; A,2", mps=schedule(A=[0, 3, 0, 0, 7]))
    assert lots(plan) == [(1, 3), (3, 7)]
    assert stock(plan) == [3, 0, 7, 7, 0]


def test_a_fence_gathers_its_shortages_into_the_period_after_it():
    plan = plan_of(items="item,planning_fence; A,2", mps=schedule(A=[4, 5, 6, 7]))
    assert lots(plan) == [(3, 15), (4, 7)]
    assert stock(plan) == [-4, -9, 0, 0]


def test_components_follow_what_is_started_and_then_their_scrap():
    plan = plan_of(
        items="item,yield; A,75%; B",
        bom="parent,component,qty_per,scrap; A,B,2,5%",
        mps=schedule(A=[30]),
    )
    assert rows(plan.orders, "item quantity") == [("A", 40), ("B", 84)]


def test_a_return_adds_to_stock_from_its_period_on():
    assert lots(plan_of(mps=schedule(A=[5, -8, 6, 6]))) == [(1, 5), (4, 4)]


def test_a_late_order_keeps_its_due_period_and_draws_its_parts_now():
    plan = plan_of(
        items="item,lead_time; A,5; B,2", bom="parent,component,qty_per; A,B,1", mps=schedule(A=[0, 9])
    )
    columns = "item release_period due_period periods_late"
    assert rows(plan.orders, columns) == [("A", 1, 2, 4), ("B", 1, 1, 2)]


def test_planned_ids_avoid_the_planners_own():
    plan = plan_of(mps=schedule(A=[5, 5, 5]), receipts="item,period,quantity,order; A,1,1,mrp-1002")
    assert plan.orders["order"].tolist() == ["MRP-1001", "MRP-1003", "MRP-1004"]


def test_a_safety_stock_holds_from_its_period_on():
    """The item's 4 hold until week 2 raises them to 10. Week 4 may then draw 10 - 1."""
    plan = plan_of(
        items="item,safety_stock; A,4",
        safety_stocks="item,period,quantity; A,2,10; A,4,1",
        mps=schedule(A=[5, 5, 5, 12]),
    )
    assert lots(plan) == [(1, 9), (2, 11), (3, 5), (4, 3)]
