"""A supplier that the planner types into the Planned orders sheet."""

import pandas as pd
import pytest

import mrp
from tests.support import plan_of, rows, schedule, warnings_of


def opened_with(folder, row=1, **cells):
    """Save a plan whose rows are a cart and its 10 wheels from X, edit one row, and open it again."""
    plan = plan_of(
        items="item,lead_time,unit_cost; WHEEL,0,5",
        bom="parent,component,qty_per; CART,WHEEL,1",
        item_suppliers="item,supplier,unit_cost,lead_time; WHEEL,X,2,1; WHEEL,Y,3,2",
        suppliers="supplier; Z",
        mps=schedule(CART=[0, 0, 0, 10]),
    )
    mrp.save(plan, folder / "plan", "csv")
    sheet = pd.read_csv(folder / "plan" / "planned_orders.csv", dtype=str)
    sheet.loc[row, list(cells)] = list(cells.values())
    sheet.to_csv(folder / "plan" / "planned_orders.csv", index=False)
    return mrp.open_plan(folder / "plan")


def test_a_firm_order_gets_the_typed_suppliers_lead_time_and_price(tmp_path):
    plan = opened_with(tmp_path, status="firm", supplier="y")
    assert rows(plan.orders, "supplier release_period value", item="WHEEL") == [("Y", 2, 30)]
    assert rows(mrp.replan(plan).changes, "old_supplier new_supplier cause") == [
        ("X", "Y", "firm order: WHEEL in week 4, 10 from Y")
    ]


def test_a_supplier_of_other_items_has_this_items_own_terms(tmp_path):
    plan = opened_with(tmp_path, status="firm", supplier="Z")
    assert rows(plan.orders, "supplier release_period value", item="WHEEL") == [("Z", 4, 50)]
    assert "Z is not among the suppliers of WHEEL" in warnings_of(plan)


@pytest.mark.parametrize(
    ("row", "name", "message"), [(1, "W", "no supplier W"), (0, "X", "CART is not bought")]
)
def test_a_supplier_that_cannot_be_meant_is_refused(tmp_path, row, name, message):
    with pytest.raises(mrp.InputError, match=f"cell .*{message}"):
        opened_with(tmp_path, row, status="firm", supplier=name)


def test_in_a_row_that_is_not_firm_it_gets_a_warning(tmp_path):
    (warning,) = opened_with(tmp_path, supplier="Y").file_warnings
    assert warning.remedy == "Set its status to firm, to keep the edit."
