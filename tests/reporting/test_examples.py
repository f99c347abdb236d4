"""Each example shows what bom_examples/README.md says that it does."""

from pathlib import Path

import pandas as pd
import pytest

import mrp

EXAMPLES = Path(__file__).parents[2] / "bom_examples"


def plan_of(name):
    return mrp.plan(mrp.load(EXAMPLES / name))


def test_the_bicycle_factory_has_every_lot_rule_and_a_few_late_orders():
    items = pd.read_excel(EXAMPLES / "bicycle" / "bom.xlsx", "Items", engine="calamine")
    assert items["Lot rule"].nunique() == 8
    plan = plan_of("bicycle")
    assert set(plan.orders.query("periods_late > 0")["item"]) == {"GEAR-11", "TUBE-CRMO"}
    assert {"late", "expedite", "defer", "overload", "release"} <= set(plan.actions["action"])
    assert plan.warnings.empty


def test_the_textbook_case_has_the_lots_of_its_source():
    orders = plan_of("textbook").orders.set_index("item")["quantity"]
    assert orders["6"].tolist() == [14, 20, 20, 20, 20]
    assert orders["1"].tolist() == [35, 44, 45, 44]


def test_the_toys_cost_what_wagner_whitin_gives_item_by_item():
    summary = plan_of("toys").summary.set_index("measure")["value"]
    assert summary["total_cost"] == pytest.approx(36_409.003)


def test_the_network_moves_goods_in_two_steps_and_overloads_its_line():
    plan = plan_of("distribution")
    transfers = plan.orders.query("type == 'transfer'")
    routes = set(zip(transfers["source"], transfers["site"], strict=True))
    assert routes == {("FACTORY", "DEPOT"), ("DEPOT", "NORTH"), ("DEPOT", "CENTRE"), ("DEPOT", "SOUTH")}
    assert (plan.load["hours"] > plan.load["capacity"]).sum() == 2


def test_the_mill_turns_about_five_tonnes_of_beans_into_one_of_oil_and_nearly_four_of_meal():
    plan = plan_of("oil_mill")
    oil = plan.record("OIL-CRUDE").loc["planned receipts"].sum()
    assert oil > 0
    assert plan.record("SOYBEANS").loc["gross requirements"].sum() == pytest.approx(oil * 4.955, rel=1e-3)
    assert plan.record("MEAL").loc["by-products and returns"].sum() == pytest.approx(oil * 3.757)
