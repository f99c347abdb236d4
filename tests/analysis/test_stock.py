"""Expiry, inspection, successors, fixed quantities and reorder points, in a plan's tables."""

import mrp
from tests.support import plan_of, rows, schedule, warnings_of

MPS = "item,period,quantity,reference"
WEEKS = {"start": "2027-01-04", "bucket": "week"}  # a Monday


def row_of(plan, name, item="A"):
    return plan.record(item).loc[name].drop("opening").tolist()


def test_no_need_is_pegged_to_stock_that_has_expired():
    plan = plan_of(
        items="item,unit_cost,lead_time; A,2,5",
        inventory="item,lot,on_hand,expiry; A,L2,50,9; A,L1,30,2",
        mps=f"{MPS}; A,1,10,X; A,4,60,Y",
    )
    # L1 gives 10 and loses 20, so Y has only the 50 of L2.
    assert rows(plan.pegging, "supply quantity reference note") == [
        ("stock", 10, "X", None),
        ("stock", 50, "Y", None),
        ("planned order", 10, "Y", None),
        ("stock", 20, None, "expires unused"),
    ]
    assert rows(plan.deliveries, "quantity delivery_period", reference="Y") == [(50, 4), (10, 6)]
    assert rows(plan.actions, "lot quantity value from_period", action="expires") == [("L1", 20, 40, 3)]
    assert row_of(plan, "expiring") == [0, 0, 20, 0]
    answer = mrp.explain(plan, "A")
    assert rows(answer.lots, "lot quantity expiry expiring") == [("L1", 30, 2, 20), ("L2", 50, 9, 0)]
    assert answer.hold_ups["reason"].iloc[0].endswith("earlier stock expires before it is needed")


def test_only_what_would_expire_can_be_promised_at_once():
    plan = plan_of(
        items="item,lead_time; A,5",
        inventory="item,on_hand,expiry; A,50,9; A,30,2",
        mps=schedule(A=[10, 0, 0, 50]),
    )
    assert rows(mrp.promise(plan, "A", 20), "earliest_period") == [(1,)]
    assert rows(mrp.promise(plan, "A", 21), "earliest_period") == [(6,)]


def test_a_lot_that_expires_on_wednesday_serves_mondays_need_whatever_the_priorities():
    plan = plan_of(
        inventory="item,on_hand,expiry; A,8,2027-01-13",
        mps="item,date,quantity,reference,priority; A,2027-01-11,5,MON,2; A,2027-01-15,5,FRI,1",
        **WEEKS,
    )
    assert rows(plan.pegging, "quantity reference", supply="stock") == [(5, "MON"), (3, None)]
    assert rows(plan.actions, "quantity from_date", action="expires") == [(3, "2027-01-13")]


def test_the_surplus_of_a_minimum_expires_with_the_parts_that_went_into_it():
    plan = plan_of(
        items="item,shelf_life,min_lot,unit_cost; A,2,10,3; B,,,",
        bom="parent,component,qty_per; A,B,2",
        mps=schedule(A=[4, 0, 0, 10]),
    )
    assert rows(plan.actions, "order quantity value", action="expires") == [("MRP-1001", 6, 18)]
    assert rows(plan.pegging, "item quantity", note="expires unused") == [("A", 6), ("B", 12)]
    assert row_of(plan, "net requirements") == [4, 0, 0, 10]


def test_stock_in_inspection_is_ready_on_its_day():
    plan = plan_of(
        inventory="item,on_hand,status,available_from; A,10,inspection,2027-01-13",
        mps="item,date,quantity; A,2027-01-11,5; A,2027-01-14,5",
        **WEEKS,
    )
    assert rows(plan.demand_status, "due_date earliest_date") == [("2027-01-11", "2027-01-13")]
    assert "inspection" in mrp.explain(plan, "A").hold_ups["reason"].iloc[0]
    assert row_of(plan, "from inspection") == [0, 10]


def test_blocked_stock_is_noted():
    plan = plan_of(inventory="item,on_hand,status; A,5,blocked; A,7,blocked; A,1,", mps=schedule(A=[5]))
    assert "Blocked stock is left out: 12 of A." in warnings_of(plan)


def test_a_parent_draws_on_the_successors_along_a_chain():
    plan = plan_of(
        items="item,on_hand,replaced_by,lead_time; A,0,,0; OLD,8,MID,0; MID,3,NEW,0; NEW,0,,4",
        bom="parent,component,qty_per; A,OLD,1",
        mps=f"{MPS}; A,2,10,X; OLD,3,2,SPARE",
    )
    # Of OLD's 8, the spares keep 2. X gets the other 6, the 3 of MID, and 1 of NEW, which comes in week 5.
    assert rows(plan.pegging, "item quantity", reference="X") == [
        ("A", 10),
        ("OLD", 6),
        ("MID", 3),
        ("NEW", 1),
    ]
    assert rows(plan.pegging, "supply quantity", reference="SPARE") == [("stock", 2)]
    assert rows(plan.demand_status, "reference earliest_period limiting_item") == [("X", 5, "NEW")]
    assert rows(plan.deliveries, "quantity delivery_period", reference="X") == [(9, 2), (1, 5)]
    assert row_of(plan, "passed to successor", "OLD") == [0, 4, 0]
    assert row_of(plan, "of which for replaced items", "NEW") == [0, 1, 0]
    assert "replaced by NEW, replaces OLD" in mrp.explain(plan, "MID").title


def test_a_promise_waits_for_a_slow_successor():
    plan = plan_of(
        items="item,replaced_by,lead_time; OLD,NEW,0; NEW,,30",
        bom="parent,component,qty_per; A,OLD,1",
        mps=schedule(B=[1]),
    )
    assert rows(mrp.promise(plan, "A", 1), "earliest_period limiting_item") == [(31, "NEW")]


def test_a_fixed_quantity_is_needed_before_the_first_unit():
    plan = plan_of(
        items="item,on_hand,lead_time; B,9,3",
        bom="parent,component,qty_per,fixed_qty; A,B,1,5",
        mps=schedule(A=[10]),
    )
    # Of the 9 in stock, 5 go into setting up, which leaves enough for 4 units.
    assert rows(plan.deliveries, "quantity delivery_period") == [(4, 1), (6, 4)]
    assert mrp.bom(plan.plant, "A").explosion["note"].iloc[1] == "plus 5 for each order"


def test_an_order_by_reorder_point_gives_its_parts_up_to_a_demand():
    plan = plan_of(
        items="item,method,reorder_point,lot_size,on_hand,lead_time; R,reorder_point,0,10,0,1; B,,,,10,6",
        bom="parent,component,qty_per; R,B,1; A,B,1",
        mps=f"{MPS}; A,3,10,X",
    )
    assert plan.demand_status.empty
    assert rows(plan.pegging, "quantity demand_item", item="R") == [(10, None)]
    assert row_of(plan, "net requirements", "R") == [0, 0, 0]
    assert "method reorder_point, reorder point 0" in mrp.explain(plan, "R").title


def test_a_safety_stock_that_changes_has_a_row_and_is_judged_by_period():
    plan = plan_of(
        items="item,on_hand,planning_fence; A,10,3",
        safety_stocks="item,period,quantity; A,2,15; A,3,0",
        mps=schedule(A=[0, 0, 0, 1]),
    )
    assert row_of(plan, "safety stock") == [0, 15, 0, 0]
    assert rows(plan.actions, "action quantity from_period to_period") == [("below_safety_stock", 5, 2, 2)]
