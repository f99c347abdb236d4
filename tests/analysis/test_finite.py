"""What a finite plan says of itself: deliveries, bottlenecks, actions, explanations and promises."""

import mrp
from tests.support import plan_of, rows

SAW = {
    "items": "item,type,lead_time; A,make,1",
    "resources": "resource,capacity; SAW,10",
    "routings": "item,resource,unit_hours; A,SAW,1",
}
SCARCE_PART = {
    "items": "item,lead_time,on_hand; X,1,0; Y,1,0; PART,6,10",
    "bom": "parent,component,qty_per; X,PART,1; Y,PART,1",
    "mps": "item,period,quantity,reference,priority; X,2,10,SO-1,2; Y,4,10,SO-2,1",
}


def finite(**tables):
    return plan_of(**{**SAW, **tables}, finite=True)


def order_for(quantity, period):
    return f"item,period,quantity,reference; A,{period},{quantity},SO-1"


def test_demand_that_waits_for_hours_names_the_resource():
    """The saw makes 10 a week from week 1, so 25 are there in weeks 2, 3 and 4."""
    plan = finite(mps=order_for(25, 2))

    parts = rows(plan.deliveries, "quantity delivery_period limiting_item limiting_resource")
    assert parts == [(10, 2, None, None), (10, 3, None, "SAW"), (5, 4, None, "SAW")]
    book = rows(plan.order_book, "status on_time_quantity earliest_period limiting_resource")
    assert book == [("late", 10, 4, "SAW")]
    assert rows(plan.bottlenecks, "resource item delayed_quantity needed") == [("SAW", None, 15, 25 - 10)]
    assert rows(plan.pegging, "quantity reference") == [(10, "SO-1"), (10, "SO-1"), (5, "SO-1")]
    assert plan.record("A").loc["projected on hand"].tolist()[1:] == [0, 0, 0, 0]


def test_the_hours_that_a_bottleneck_needs_remove_the_delay():
    more = finite(mps=order_for(25, 2), resources="resource,period,capacity; SAW,,10; SAW,1,25")

    assert more.demand_status.empty
    assert more.bottlenecks.empty


def test_demand_that_waits_for_a_part_names_it():
    """SO-2 takes the 10 in stock. More can be there in week 7, and X takes a week."""
    plan = plan_of(**SCARCE_PART, finite=True)

    assert rows(plan.demand_status, "reference earliest_period limiting_item") == [("SO-1", 8, "PART")]
    assert rows(plan.bottlenecks, "resource item delayed_quantity needed") == [(None, "PART", 10, 10)]
    assert rows(mrp.explain(plan, "SO-1").hold_ups, "step item due_period earliest_period reason") == [
        (0, "X", 2, 8, "waits for PART"),
        (1, "PART", None, None, "what is there does not suffice, and a new order takes 6 weeks"),
    ]


def test_demand_that_is_never_met_has_no_period():
    plan = finite(mps=order_for(10, 3), resources="resource,capacity; SAW,0")

    assert rows(plan.order_book, "status earliest_period limiting_resource") == [("late", None, "SAW")]
    assert rows(mrp.explain(plan, "A").hold_ups, "reason") == [
        ("SAW has no hours for it within the horizon",)
    ]


def test_an_ordinary_plan_has_no_bottlenecks_and_no_further_columns():
    plan = plan_of(**SAW, mps=order_for(25, 2))

    assert plan.bottlenecks is None
    assert "limiting_resource" not in plan.order_book
    assert plan.summary.columns.tolist() == ["measure", "value"]


def test_the_summary_sets_the_finite_plan_beside_the_ordinary_one():
    summary = finite(mps=order_for(25, 2)).summary.set_index("measure")

    assert summary.loc["overloads"].tolist() == [0, 1]
    assert summary.loc["hours_above_capacity"].tolist() == [0, 15]
    assert summary.loc["late_demands"].tolist() == [1, 0]


def test_overtime_is_an_action_of_its_own():
    plan = finite(mps=order_for(15, 2), resources="resource,capacity,overtime_hours; SAW,10,5")

    assert rows(plan.actions, "quantity message", action="overtime") == [
        (5, "Arrange 5 hours of overtime on SAW in week 1.")
    ]


def test_a_firm_order_that_alone_breaks_a_limit_gets_an_action():
    plan = finite(
        mps=order_for(30, 2),
        items="item,lead_time; A,1; B,4",
        bom="parent,component,qty_per; A,B,1",
        receipts="item,period,quantity,status; A,2,30,firm",
    )

    messages = dict(rows(plan.actions, "action message"))
    assert "Firm and open orders alone take that much" in messages["overload"]
    assert messages["shortage"].startswith("B is 30 short from week 1, as firm and open orders")


def test_safety_stock_that_gives_way_gets_an_action():
    """Week 1's hours all go to the order, so the safety stock is there in week 3."""
    plan = finite(mps=order_for(10, 2), items="item,type,lead_time,safety_stock; A,make,1,10")

    assert rows(plan.actions, "quantity from_period to_period", action="below_safety_stock") == [(10, 1, 2)]


def test_explain_says_why_an_order_is_early():
    orders = mrp.explain(finite(mps=order_for(25, 5)), "A").orders

    assert rows(orders, "quantity why_early") == [
        (5, "due 2 weeks before it is needed, as SAW has no hours for it then"),
        (10, "due 1 week before it is needed, as SAW has no hours for it then"),
        (10, None),
    ]


def test_an_open_order_that_is_early_for_want_of_hours_is_not_deferred():
    """WO-1 is needed in week 4. With 20 wanted the saw is full in week 3, and with 10 it is idle."""
    receipts = "item,period,quantity,order; A,2,10,WO-1"
    full, idle = (finite(mps=order_for(quantity, 4), receipts=receipts) for quantity in (20, 10))

    assert rows(full.actions, "order", action="defer") == []
    assert rows(idle.actions, "order", action="defer") == [("WO-1",)]


def test_a_promise_takes_only_the_hours_that_are_left():
    """The order for 30 takes weeks 1 to 3. So 10 more are made in week 4, and 100 by week 13."""
    plan = finite(mps=order_for(30, 4))

    assert rows(mrp.promise(plan, "A", 10), "earliest_period limiting_resource") == [(5, "SAW")]
    assert rows(mrp.promise(plan, "A", 100), "earliest_period") == [(14,)]


def test_a_promise_may_take_what_is_made_for_the_forecast():
    plan = finite(mps="item,period,quantity,kind; A,4,30,forecast")

    assert rows(mrp.promise(plan, "A", 10), "earliest_period") == [(5,)]
    assert rows(mrp.promise(plan, "A", 10, consume=True), "earliest_period") == [(4,)]


def test_nothing_is_promised_on_a_resource_without_hours():
    plan = finite(mps=order_for(10, 3), resources="resource,capacity; SAW,0")

    assert rows(mrp.promise(plan, "A", 1), "earliest_period limiting_resource") == [(None, "SAW")]


def test_a_promise_takes_the_stock_of_a_later_forecast_that_it_uses_up():
    """The 40 in stock are for week 3's forecast, which an order for week 1 may use up."""
    plan = finite(
        mps="item,period,quantity,kind; A,3,60,forecast",
        items="item,type,lead_time,on_hand; A,make,1,40",
        consume_forward=2,
    )

    assert rows(mrp.promise(plan, "A", 40, consume=True), "earliest_period") == [(1,)]


def test_a_resource_whose_early_hours_lack_parts_needs_the_hours_of_what_waits():
    """The parts come in week 4, so the saw makes 10 of the 25 in time, though it is idle for three weeks."""
    plan = finite(
        mps=order_for(25, 5), items="item,lead_time; A,1; B,3", bom="parent,component,qty_per; A,B,1"
    )

    assert rows(plan.bottlenecks, "resource delayed_quantity needed") == [("SAW", 15, 15)]
