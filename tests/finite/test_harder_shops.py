"""Shops in which rules meet: shared resources, several levels, and lots that do not divide the hours."""

from tests.finite.support import delivered, finite, on_the_saw
from tests.support import lots, rows, schedule

DEMAND = "item,period,quantity,reference,priority"
A_OF_B = "parent,component,qty_per; A,B,1"


def test_two_levels_share_one_resource():
    """20 of A and their 20 parts take four periods of the saw."""
    plan = on_the_saw("item,lead_time; A,1; B,1", f"{DEMAND}; A,6,20,SO-1", bom=A_OF_B)
    assert delivered(plan, "SO-1") == [(6, 20)]
    assert plan.load["hours"].tolist()[:5] == [0, 10, 10, 10, 10]


def test_two_levels_without_lead_times_are_made_in_one_period():
    plan = on_the_saw("item,lead_time; A,0; B,0", f"{DEMAND}; A,1,10,SO-1", bom=A_OF_B)
    assert delivered(plan, "SO-1") == [(1, 5), (2, 5)]


def test_two_levels_on_one_resource_take_the_least_overtime():
    """32 hours of work have three periods of 10."""
    plan = on_the_saw(
        "item,lead_time; A,1; B,1",
        f"{DEMAND}; A,4,16,SO-1",
        bom=A_OF_B,
        resources="resource,capacity,overtime_hours; SAW,10,5",
    )
    assert delivered(plan, "SO-1") == [(4, 16)]
    assert plan.load["hours"].tolist()[:3] == [10, 10, 12]


def test_an_item_on_two_resources_keeps_to_the_tighter():
    plan = on_the_saw(
        "item,lead_time; A,1",
        f"{DEMAND}; A,2,10,SO-1",
        resources="resource,capacity; SAW,10; DRILL,12",
        routings="item,resource,unit_hours; A,SAW,1; A,DRILL,2",
    )
    assert rows(plan.deliveries, "quantity limiting_resource") == [(6, None), (4, "DRILL")]


def test_needs_are_joined_where_the_hours_do_not_allow_a_setup_for_each():
    """With a setup of 6, A and B cannot share a period. So each makes its two needs in one lot."""
    plan = on_the_saw(
        "item,lead_time; A,1; B,1",
        f"{DEMAND}; A,3,2,SO-1; A,4,2,SO-2; B,3,2,SO-3; B,4,2,SO-4",
        routings="item,resource,setup_hours,unit_hours; A,SAW,6,1; B,SAW,6,1",
    )
    assert (plan.deliveries["delivery_period"] == plan.deliveries["due_period"]).all()


def test_a_setup_is_not_spent_on_later_work_at_the_cost_of_work_that_is_due():
    """Each period has room for one setup and 6 units. A's 12 and B's 6 just fit into three."""
    plan = on_the_saw(
        "item,lead_time; A,1; B,1",
        f"{DEMAND}; A,2,3,SO-1; B,3,6,SO-2; A,4,9,SO-3",
        routings="item,resource,setup_hours,unit_hours; A,SAW,4,1; B,SAW,4,1",
    )
    assert (lots(plan), lots(plan, "B")) == ([(2, 6), (4, 6)], [(3, 6)])


def test_a_fixed_lot_goes_before_small_work_that_can_wait():
    """A needs a whole period, so one of the two must wait. B has fewer units."""
    plan = on_the_saw("item,lead_time,lot_size; A,1,10; B,1,", f"{DEMAND}; B,2,2,SO-1; A,2,10,SO-2")
    assert (delivered(plan, "SO-1"), delivered(plan, "SO-2")) == ([(3, 2)], [(2, 10)])


def test_a_fixed_lot_for_few_units_waits_for_more_units_of_another():
    plan = on_the_saw("item,lead_time,lot_size; A,1,10; B,1,", f"{DEMAND}; A,2,2,SO-1; B,2,8,SO-2")
    assert (delivered(plan, "SO-1"), delivered(plan, "SO-2")) == ([(3, 2)], [(2, 8)])


def test_a_long_lot_is_not_starved_for_ever_by_a_stream_of_small_orders():
    """A needs three whole periods. B's 3 a period can be made ahead, 10 at a time, to clear them."""
    small = "; ".join(f"B,{period},3,SO-{period},1" for period in range(2, 14))
    plan = on_the_saw("item,lead_time,lot_size; A,1,30; B,1,", f"{DEMAND}; A,9,30,LARGE,1; {small}")
    assert (plan.deliveries["delivery_period"] == plan.deliveries["due_period"]).all()


def test_the_parts_in_stock_make_a_smaller_lot_than_the_rule_wants():
    """The rule would make 12 at once. The parts for 5 are there, which is enough for the first need."""
    plan = finite(
        items="item,lead_time,lot_rule,lot_periods,on_hand; A,1,periods,6,0; P,4,,,5",
        bom="parent,component,qty_per; A,P,1",
        mps=f"{DEMAND}; A,2,4,SO-1; A,7,8,SO-2",
    )
    assert (delivered(plan, "SO-1"), delivered(plan, "SO-2")) == ([(2, 4)], [(7, 8)])
    assert sum(quantity for _, quantity in lots(plan)) == 12


def test_a_minimum_lot_waits_for_all_its_parts():
    plan = finite(
        items="item,lead_time,min_lot,on_hand; A,1,10,0; P,4,,5",
        bom="parent,component,qty_per; A,P,1",
        mps=f"{DEMAND}; A,2,4,SO-1",
    )
    assert (lots(plan), lots(plan, "P")) == ([(6, 10)], [(5, 5)])


def test_a_scarce_part_goes_to_the_product_that_takes_less_of_it():
    plan = finite(
        items="item,lead_time,on_hand; X,1,0; Y,1,0; P,6,10",
        bom="parent,component,qty_per; X,P,5; Y,P,1",
        mps=f"{DEMAND}; X,2,2,SO-1; Y,3,10,SO-2",
    )
    assert (delivered(plan, "SO-1"), delivered(plan, "SO-2")) == ([(8, 2)], [(3, 10)])


def test_a_yield_takes_hours_for_the_units_that_are_lost():
    plan = on_the_saw("item,lead_time,yield; A,1,0.5", f"{DEMAND}; A,3,12,SO-1")
    assert (lots(plan), delivered(plan, "SO-1")) == ([(2, 10), (3, 10), (4, 4)], [(3, 10), (4, 2)])


def test_a_phantom_passes_on_the_wait_for_its_part():
    plan = finite(
        items="item,lead_time,type,on_hand; A,1,,0; KIT,0,phantom,3; P,3,,0",
        bom="parent,component,qty_per; A,KIT,1; KIT,P,2",
        mps=f"{DEMAND}; A,2,10,SO-1",
    )
    assert rows(plan.deliveries, "delivery_period quantity limiting_item") == [(2, 3, None), (5, 7, "P")]


def test_a_safety_time_gives_way_before_other_demand():
    """A would like to be a period early, but B needs that period."""
    plan = on_the_saw("item,lead_time,safety_time; A,1,1; B,1,", f"{DEMAND}; A,3,10,SO-1,1; B,2,10,SO-2,2")
    assert (lots(plan), lots(plan, "B")) == ([(3, 10)], [(2, 10)])


def test_no_setup_is_spent_on_a_scrap_of_a_lot():
    """Beside A, period 4 has room for B's setup and 1 of its 40 units. They are all made a period sooner."""
    plan = on_the_saw(
        "item,lead_time,holding_cost; A,1,9; B,1,1",
        schedule(A=[0, 0, 0, 59], B=[0, 0, 0, 40]),
        routings="item,resource,setup_hours,unit_hours; A,SAW,2,0.1; B,SAW,2,0.1",
    )
    assert (lots(plan), lots(plan, "B")) == ([(4, 59)], [(3, 40)])


def test_overtime_is_not_worked_for_demand_that_a_later_period_serves_as_well():
    """Overtime in period 1 makes 5 more on time. The last 5 come in period 3 either way."""
    plan = on_the_saw(
        "item,lead_time; A,1",
        f"{DEMAND}; A,2,20,SO-1",
        resources="resource,capacity,overtime_hours; SAW,10,5",
    )
    assert lots(plan) == [(2, 15), (3, 5)]


def test_stock_of_a_product_goes_to_the_higher_priority_if_it_cannot_be_replaced():
    plan = finite(items="item,lead_time,on_hand; A,5,10", mps=f"{DEMAND}; A,1,10,LOW,2; A,3,10,HIGH,1")
    assert (delivered(plan, "LOW"), delivered(plan, "HIGH")) == ([(6, 10)], [(3, 10)])


def test_a_substitute_in_stock_spares_the_wait_for_a_part():
    plan = finite(
        items="item,lead_time,on_hand; A,1,0; P,5,0; Q,5,6",
        bom="parent,component,qty_per; A,P,1",
        substitutes="item,substitute; P,Q",
        mps=f"{DEMAND}; A,2,10,SO-1",
    )
    assert delivered(plan, "SO-1") == [(2, 6), (7, 4)]


def test_the_parts_that_cost_least_to_hold_are_built_early():
    plan = on_the_saw("item,lead_time,holding_cost; A,1,5; B,1,1", schedule(A=[0, 0, 0, 10], B=[0, 0, 0, 10]))
    assert (lots(plan), lots(plan, "B")) == ([(4, 10)], [(3, 10)])


def test_without_costs_work_is_early_to_use_up_parts_and_a_warning_says_so():
    """Four legs in stock are more units than one table. With a cost, tables are made when needed."""
    shop = {"mps": schedule(A=[0, 0, 0, 0, 0, 0, 20]), "bom": "parent,component,qty_per; A,LEG,4"}
    in_units = on_the_saw("item,lead_time,on_hand; A,1,0; LEG,1,80", **shop)
    in_money = on_the_saw("item,lead_time,on_hand,unit_cost; A,1,0,50; LEG,1,80,5", **shop)
    assert lots(in_units)[0][0] == 2
    assert "counted in units" in " ".join(in_units.warnings["message"])
    assert lots(in_money) == [(6, 10), (7, 10)]


def test_each_delivery_of_a_phantom_draws_the_fixed_quantity():
    """The saw makes 10 of A a period, and a delivery takes 5 of them besides one for each kit."""
    plan = on_the_saw(
        "item,type,lead_time; A,make,1; KIT,phantom,0",
        f"{DEMAND}; KIT,2,20,SO-1",
        bom="parent,component,qty_per,fixed_qty; KIT,A,1,5",
    )
    assert delivered(plan, "SO-1")[:3] == [(2, 5), (3, 5), (4, 5)]
    assert plan.deliveries["delivery_period"].notna().all()
    assert rows(plan.actions, "item", action="shortage") == []
