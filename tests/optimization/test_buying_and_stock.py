"""The optimizer follows the rules of buying and stock, and says which of them its search leaves out."""

import pytest

import mrp
from tests.buying_plants import buying_plant
from tests.optimization.support import figures, lots, optimum, plant_of, warnings
from tests.support import plan_of


def test_one_suppliers_own_price_in_another_currency_decides_the_break():
    """A costs 100 x 2 / 10 = 20, or 16 from 30 on. One lot costs 30 x 16 + 20 + 10; three cost 30 x 20."""
    plant = plant_of(
        {"OTHER": [1], "A": [10, 10, 10]},
        items="item,holding_cost,unit_cost A,1,1 OTHER,0,",
        item_suppliers="item,supplier,unit_cost,price_per,currency A,X,100,10,GBP",
        prices="item,supplier,min_quantity,unit_cost A,X,30,80",
        currencies="currency,rate GBP,2",
    )
    plan = optimum(plant)
    assert (lots(plan, "A"), figures(plan)["objective"]) == ([(1, 30)], 510)


def test_a_safety_stock_that_rises_is_part_of_the_lot():
    """One lot of 10 + 10 + 15 costs 100 + 25 + 15; two cost 200 + 15."""
    plant = plant_of(
        {"A": [10, 10]},
        items="item,order_cost,holding_cost A,100,1",
        safety_stocks="item,period,quantity A,2,15",
    )
    plan = optimum(plant)
    assert (lots(plan, "A"), figures(plan)["objective"]) == ([(1, 35)], 140)


def test_a_lot_is_due_a_receiving_time_before_its_first_need():
    plant = plant_of({"A": [0, 0, 10, 10]}, items="item,order_cost,holding_cost,receiving_time A,100,1,1")
    plan = mrp.optimize(plant, 60)
    assert lots(plan, "A") == [(2, 20)]
    assert "leaves out the receiving times of A" in warnings(plan)
    assert figures(plan)["lower_bound"] == 0


def test_an_item_with_a_shelf_life_keeps_its_rule_and_follows_its_parent(tmp_path):
    plant = plant_of(
        {"A": [10, 10, 10]},
        items="item,order_cost,holding_cost,shelf_life A,100,1, B,5,1,2",
        bom="parent,component,qty_per,fixed_qty A,B,1,2",
    )
    plan = mrp.optimize(plant, 60)
    assert (lots(plan, "A"), lots(plan, "B")) == ([(1, 30)], [(1, 32)])
    assert "The lots and suppliers of B are not optimized" in warnings(plan)
    mrp.save(plan, tmp_path / "plan.xlsx")
    assert lots(mrp.open_plan(tmp_path / "plan.xlsx"), "B") == [(1, 32)]


def test_larger_lots_are_not_taken_if_the_real_plant_makes_them_dearer():
    """One lot of A would save 10 - 1, but B's cheap supplier is valid only from week 2, and holds a break."""
    plant = plant_of(
        {"A": [10, 10]},
        items="item,order_cost,holding_cost A,10,0.1 B,0,0",
        bom="parent,component,qty_per A,B,1",
        item_suppliers="item,supplier,unit_cost,valid_from B,X,5, B,Y,1,2",
        prices="item,supplier,min_quantity,unit_cost B,Y,1000,0.5",
    )
    assert lots(mrp.optimize(plant, 60), "A") == [(1, 10), (2, 10)]


@pytest.mark.parametrize("seed", range(6))
def test_a_random_plant_is_no_later_and_no_dearer_than_by_the_rules(seed):
    plant = mrp.load(**buying_plant(seed, freight=True, lot_rules=True, resources=False))
    plan, by_rule = mrp.optimize(plant, 0.5), figures(mrp.plan(plant))
    found = figures(plan)

    assert not plan.result.lapsed.any()
    assert found["late_orders"] <= by_rule["late_orders"]
    assert found["late_demands"] <= by_rule["late_demands"]
    assert found["objective"] <= found["rule_cost"] or "because it is less late" in warnings(plan)


def test_no_lot_is_made_to_wait_for_a_parts_delivery_day():
    """One lot of 20 would save a setup, but it starts on Monday, and its other 10 of B come on Tuesday."""
    plan = plan_of(
        items="item,lead_time,order_cost,holding_cost,on_hand,supplier; A,7 days,100,1,0,; B,0,0,0,10,S",
        bom="parent,component,qty_per; A,B,1",
        suppliers="supplier,delivery_days; S,Tue",
        mps="item,date,quantity; A,2027-01-15,10; A,2027-01-22,10",
        start="2027-01-04",
        bucket="week",
    )
    assert "shortage" not in set(mrp.optimize(plan.plant, 60).actions["action"])
