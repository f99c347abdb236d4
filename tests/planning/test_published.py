"""Worked examples from books and manuals. The expected figures are the sources' own."""

import pytest

from tests.support import lots, measures, plan_of, rows, schedule

# Ramírez Mireles, Desarrollo de sistemas de inventarios (UNAM, 1991), example 5.4.
SEVEN_ITEMS = {
    "items": """item,lead_time,on_hand,safety_stock,yield,lot_size
        1,0,15,6,0.9; 2,0,0; 3,2,20; 4,2,-7,,,40; 5,1,5,1,,40; 6,1,6; 7,1,0,,,20""",
    "bom": "parent,component,qty_per; 7,5,1; 7,6,1; 7,4,1; 5,1,1; 5,2,4; 6,3,1; 6,4,1",
    "receipts": """item,period,quantity,order,status
        7,1,20,WO-7,open; 5,1,40,WO-5,open; 4,1,40,PO-1,open; 4,2,40,PO-2,open; 4,4,41,F-1,firm""",
}
EIGHT_WEEKS = [50, 60, 70, 60, 95, 75, 60, 55]


def test_ramirez_tables_5_5_to_5_9():
    plan = plan_of(**SEVEN_ITEMS, mps=schedule(**{"7": [10] * 11, "5": [7] * 11}))
    assert lots(plan, "7") == [(3, 20), (5, 20), (7, 20), (9, 20), (11, 20)]
    assert lots(plan, "6") == [(2, 14), (4, 20), (6, 20), (8, 20), (10, 20)]
    assert lots(plan, "5") == [(4, 40), (6, 40), (8, 40), (10, 40)]
    assert lots(plan, "4") == [(4, 41), (7, 40), (9, 40)]
    # The book prints 40 for the first lot, but its stock figures follow from 35.
    assert lots(plan, "1") == [(3, 35), (5, 44), (7, 45), (9, 44)]


def test_ramirez_table_5_10_five_units_sooner_make_an_order_late():
    plan = plan_of(**SEVEN_ITEMS, mps=schedule(**{"7": [15, 10, 5, *[10] * 8], "5": [7] * 11}))
    assert ("6", 14) in rows(plan.orders, "item quantity", periods_late=1)
    assert rows(plan.actions, "order from_period to_period", action="expedite") == [("PO-2", 2, 1)]


@pytest.mark.parametrize(
    ("needs", "policy", "expected", "cost"),
    [
        pytest.param(EIGHT_WEEKS, "eoq,47,0.05", [(1, 351), (6, 351)], 171.05, id="Jacobs and Chase, EOQ"),
        pytest.param(
            EIGHT_WEEKS, "least_unit_cost,47,0.05", [(1, 410), (7, 115)], 153.5, id="Jacobs and Chase, LUC"
        ),
        pytest.param(
            [730, 580, 445, 650, 880],
            "wagner_whitin,100,0.1",
            [(1, 1310), (3, 1095), (5, 880)],
            423,
            id="Snyder and Shen, problem 3.29",
        ),
    ],
)
def test_lot_sizes(needs, policy, expected, cost):
    plan = plan_of(items=f"item,lot_rule,order_cost,holding_cost; A,{policy}", mps=schedule(A=needs))
    assert (lots(plan), measures(plan)["total_cost"]) == (expected, cost)


def test_hopp_and_spearman_reschedule_before_they_plan():
    # Factory Physics, chapter 3, part A.
    plan = plan_of(
        items="item,on_hand,lot_rule,lot_periods; A,20,periods,2",
        mps=schedule(A=[15, 20, 50, 10, 30, 30, 30, 30]),
        receipts="item,period,quantity,order; A,1,10,R1; A,2,10,R2; A,4,100,R3",
    )
    assert lots(plan) == [(6, 45), (8, 30)]
    assert rows(plan.actions, "action order to_period") == [("expedite", "R3", 3), ("defer", "R1", 2)]
