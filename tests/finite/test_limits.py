"""Open and firm orders, fences, calendars, sites, suppliers, shelf life, dated lines and the horizon."""

from tests.finite.support import delivered, finite, on_the_saw
from tests.support import lots, measures, rows, schedule

A = "item,lead_time; A,1"
DEMAND = "item,period,quantity,reference,priority"
A_OF_P = "parent,component,qty_per; A,P,1"
RECEIPTS = "item,period,quantity,order,status"


def test_a_new_order_covers_for_a_late_open_one_if_it_comes_sooner():
    plan = finite(
        items="item,lead_time; A,3", mps=f"{DEMAND}; A,2,10,SO-1", receipts=f"{RECEIPTS}; A,5,10,PO-1,open"
    )
    assert (lots(plan), delivered(plan, "SO-1")) == ([(4, 10)], [(4, 10)])


def test_no_new_order_covers_for_an_open_one_that_comes_as_soon():
    plan = finite(
        items="item,lead_time; A,4", mps=f"{DEMAND}; A,2,10,SO-1", receipts=f"{RECEIPTS}; A,5,10,PO-1,open"
    )
    assert (lots(plan), delivered(plan, "SO-1")) == ([], [(5, 10)])


def test_only_what_the_hours_bring_sooner_covers_for_a_late_open_order():
    """The saw makes 10 for each of periods 2 and 3. The open order brings the rest in period 4."""
    plan = on_the_saw(
        "item,lead_time; A,1; P,1",
        f"{DEMAND}; A,2,40,SO-1",
        receipts=f"{RECEIPTS},received; A,4,40,WO-1,open,0",
        resources="resource,capacity,period; SAW,10; SAW,50,3",
    )
    assert (lots(plan), delivered(plan, "SO-1")) == ([(2, 10), (3, 10)], [(2, 10), (3, 10), (4, 20)])


def test_no_part_is_bought_for_work_that_starts_after_the_open_order_has_come():
    """A waits for Q until period 7, and by then the open order has brought P."""
    plan = finite(
        items="item,lead_time; A,1; P,1; Q,6",
        bom=f"{A_OF_P}; A,Q,1",
        mps=f"{DEMAND}; A,3,10,SO-1",
        receipts=f"{RECEIPTS}; P,6,10,PO-1,open",
    )
    assert (lots(plan), lots(plan, "P")) == ([(8, 10)], [])


def test_a_firm_order_takes_its_parts_before_the_highest_priority():
    plan = finite(
        items="item,lead_time,on_hand; A,1,0; B,1,0; P,6,10",
        bom=f"{A_OF_P}; B,P,1",
        mps=f"{DEMAND}; A,2,10,SO-1,1",
        receipts=f"{RECEIPTS}; B,5,10,F-1,firm",
    )
    assert (lots(plan, "B"), delivered(plan, "SO-1")) == ([(5, 10)], [(8, 10)])


def test_firm_orders_that_alone_overload_a_resource_stay_and_are_reported():
    plan = on_the_saw(A, f"{DEMAND}; A,3,20,SO-1", receipts=f"{RECEIPTS}; A,3,15,F-1,firm")
    assert lots(plan) == [(2, 5), (3, 15)]
    assert rows(plan.actions, "from_period quantity", action="overload") == [(2, 5)]


def test_a_firm_order_that_cannot_get_its_parts_stays_and_is_reported():
    plan = finite(
        items="item,lead_time; A,1; P,5",
        bom=A_OF_P,
        mps=f"{DEMAND}; A,3,10,SO-1",
        receipts=f"{RECEIPTS}; A,3,10,F-1,firm",
    )
    assert (lots(plan), lots(plan, "P")) == ([(3, 10)], [(6, 10)])
    assert "P" in plan.actions.loc[plan.actions["action"] != "release", "item"].tolist()


def test_no_work_is_built_early_into_the_planning_fence():
    plan = on_the_saw("item,lead_time,planning_fence; A,1,3", f"{DEMAND}; A,5,30,SO-1")
    assert (lots(plan), delivered(plan, "SO-1")) == ([(4, 10), (5, 10), (6, 10)], [(5, 20), (6, 10)])


def test_work_moves_over_the_weekend_and_a_holiday():
    """Monday the 11th is a holiday. Work for Tuesday starts on Friday, and the rest on Thursday."""
    plan = on_the_saw(
        "item,lead_time; A,1 working days",
        f"{DEMAND}; A,2027-01-12,15,SO-1",
        holidays="date; 2027-01-11",
        start="2027-01-04",
        bucket="day",
    )
    orders = rows(plan.orders, "release_date due_date quantity")
    assert orders == [("2027-01-07", "2027-01-08", 5), ("2027-01-08", "2027-01-12", 10)]


def test_work_moves_before_a_shutdown():
    plan = on_the_saw(A, schedule(A=[0, 0, 0, 0, 10]), resources="resource,capacity,period; SAW,10; SAW,0,4")
    assert lots(plan) == [(4, 10)]


def test_a_transfer_waits_for_the_site_that_makes_the_item():
    plan = finite(
        items="item,site,lead_time,source; A,PLANT,1,; A,DEPOT,2,PLANT",
        mps="item,site,period,quantity,reference; A,DEPOT,4,15,SO-1",
        resources="resource,capacity; SAW,10",
        routings="item,resource,unit_hours; A,SAW,1",
    )
    assert rows(plan.orders, "release_period due_period quantity", site="DEPOT") == [(2, 4, 10), (3, 5, 5)]
    assert rows(plan.deliveries, "delivery_period limiting_resource") == [(4, None), (5, "SAW")]


def test_a_quicker_supplier_is_used_where_the_usual_one_is_too_slow():
    plan = finite(
        items="item,lead_time; A,1; P,5",
        bom=A_OF_P,
        mps=f"{DEMAND}; A,2,10,SO-1; A,9,10,SO-2",
        item_suppliers="item,supplier,priority,lead_time; P,SLOW,1,5; P,QUICK,2,2",
    )
    assert rows(plan.orders, "supplier due_period", item="P") == [("QUICK", 3), ("SLOW", 8)]
    assert delivered(plan, "SO-1") == [(4, 10)]


def test_nothing_is_built_so_early_that_it_expires():
    """A keeps for 2 periods, so only the lots of periods 5 and 6 can serve period 6."""
    plan = on_the_saw("item,lead_time,shelf_life; A,1,2", f"{DEMAND}; A,6,30,SO-1")
    assert (lots(plan), delivered(plan, "SO-1")) == ([(5, 10), (6, 10), (7, 10)], [(6, 20), (7, 10)])


def test_late_work_does_not_count_on_a_part_that_has_expired_by_then():
    """The P in stock is gone when Q comes in period 4, and a new one comes in period 6."""
    plan = finite(
        items="item,lead_time; A,1; P,5; Q,3",
        bom=f"{A_OF_P}; A,Q,1",
        inventory="item,on_hand,expiry; P,10,2",
        mps=f"{DEMAND}; A,2,10,SO-1",
    )
    assert (lots(plan, "P"), delivered(plan, "SO-1")) == ([(6, 10)], [(7, 10)])


def test_work_that_is_built_early_draws_the_parts_that_are_valid_then():
    plan = on_the_saw(
        "item,lead_time; A,1; OLD,1; NEW,1",
        schedule(A=[0, 0, 0, 0, 0, 15]),
        bom="parent,component,qty_per,valid_from,valid_to; A,OLD,1,,4; A,NEW,2,5,",
    )
    assert (lots(plan), lots(plan, "OLD"), lots(plan, "NEW")) == ([(5, 5), (6, 10)], [(4, 5)], [(5, 20)])


def test_work_waits_only_until_its_missing_part_has_left_the_bom():
    """OLD would come in period 9. From period 4 on, A takes NEW instead."""
    plan = finite(
        items="item,lead_time; A,1; OLD,8; NEW,1",
        bom="parent,component,qty_per,valid_from,valid_to; A,OLD,1,,3; A,NEW,1,4,",
        mps=f"{DEMAND}; A,2,10,SO-1",
    )
    assert (delivered(plan, "SO-1"), lots(plan, "OLD")) == ([(5, 10)], [])


def test_work_is_built_early_with_the_old_part_if_the_new_one_cannot_come():
    plan = finite(
        items="item,lead_time,on_hand; A,1,0; OLD,8,10; NEW,8,0",
        bom="parent,component,qty_per,valid_from,valid_to; A,OLD,1,,3; A,NEW,1,4,",
        mps=f"{DEMAND}; A,6,10,SO-1",
    )
    assert (lots(plan), delivered(plan, "SO-1")) == ([(4, 10)], [(6, 10)])


def test_the_horizon_grows_until_all_demand_is_met():
    plan = on_the_saw(A, f"{DEMAND}; A,2,400,SO-1")
    assert delivered(plan, "SO-1") == [(period, 10) for period in range(2, 42)]
    assert measures(plan)["horizon"] == 41


def test_the_horizon_grows_past_a_long_shutdown():
    closed = "; ".join(f"SAW,0,{period}" for period in range(1, 31))
    plan = on_the_saw(A, f"{DEMAND}; A,2,10,SO-1", resources=f"resource,capacity,period; SAW,10; {closed}")
    assert delivered(plan, "SO-1") == [(32, 10)]


def test_a_stated_horizon_does_not_grow():
    plan = on_the_saw(A, f"{DEMAND}; A,2,35,SO-1", horizon=3)
    parts = rows(plan.deliveries, "delivery_period quantity limiting_resource")
    assert parts == [(2, 10, None), (3, 10, "SAW"), (None, 15, "SAW")]
    assert lots(plan) == [(2, 10), (3, 10)]


def test_demand_that_can_never_be_met_names_its_cause_and_buys_nothing():
    """A needs B, and the saw has no hours. The other product is planned as usual."""
    plan = on_the_saw(
        "item,lead_time; A,1; B,1; P,1; C,1",
        f"{DEMAND}; A,4,10,SO-1; C,4,5,SO-2",
        bom=f"{A_OF_P}; A,B,1",
        resources="resource,capacity; SAW,0",
        routings="item,resource,unit_hours; B,SAW,1",
    )
    assert rows(plan.deliveries, "delivery_period limiting_resource", reference="SO-1") == [(None, "SAW")]
    assert rows(plan.orders, "item due_period") == [("C", 4)]
    assert measures(plan)["horizon"] == 4
