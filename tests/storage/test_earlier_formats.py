"""A plan that any release saved opens whole. Each format version has its files in `saved_plans/`.

Those of a released format are never made again. They hold all tables that a plan uses,
dated periods, sites, firm marks, optimized lots, and what --advance carries over.
"""

from pathlib import Path

import pandas as pd
import pytest

import mrp
from mrp.model.ledger import MovementKind
from mrp.storage.manifest import VERSION
from tests.storage.sample_plan import sample_plan
from tests.support import rows, table, warnings_of

FOLDER = Path(__file__).parent / "saved_plans"
COLUMNS = "order item site status quantity release_date due_date"


def orders_as_written(path):
    if path.is_dir():
        return pd.read_csv(path / "planned_orders.csv")
    sheet = pd.read_excel(path, sheet_name="Planned orders", engine="openpyxl")
    return sheet.rename(columns=lambda title: title.lower().replace(" ", "_"))


@pytest.mark.parametrize(
    "name", [f"version_{n}{ending}" for n in range(1, VERSION + 1) for ending in ("", ".xlsx")]
)
def test_it_opens_with_the_orders_in_its_sheet_and_replans_to_the_same(name):
    plan = mrp.open_plan(FOLDER / name)
    assert plan.file_warnings == ()
    assert rows(plan.orders, COLUMNS) == rows(orders_as_written(FOLDER / name), COLUMNS)
    assert mrp.replan(plan).changes.empty


@pytest.mark.parametrize("name", ["version_1", "version_1.xlsx"])
def test_the_by_products_that_format_1_carries_count_once_until_they_have_come(name):
    plan = mrp.open_plan(FOLDER / name)
    made = plan.result.movements.take(plan.plant.nodes.item[plan.result.movements.node] == "OFFCUT")
    of_open_orders = (made.kind == MovementKind.RETURN) | (made.ref >= len(plan.result.all_orders))
    assert made.quantity[of_open_orders].sum() == pytest.approx(3.9 + 11.7)  # the two rows of input_carried
    assert "MRP-10" not in warnings_of(plan)

    before = plan.record("OFFCUT", "WORKS").loc["projected on hand"]
    for week in (1, 2):
        plan = mrp.replan(plan, advance=1)
        opening = plan.record("OFFCUT", "WORKS").loc["projected on hand", "opening"]
        assert opening == pytest.approx(before.iloc[week])


@pytest.mark.parametrize("format", ["xlsx", "csv", "parquet"])
def test_every_cell_of_the_newest_format_survives_saving(format, tmp_path):
    plan, path = sample_plan(tmp_path), tmp_path / ("plan.xlsx" if format == "xlsx" else "plan")
    mrp.save(plan, path, format)
    opened = mrp.open_plan(path)
    assert opened.file_warnings == ()
    assert cells_of(opened) == cells_of(plan)


def cells_of(plan):
    return {
        (name, row, column.name): held.shown(row, column.name)
        for name, held in plan.plant.inputs.tables.items()
        for row in range(len(held))
        for column in held.table.columns
    }


@pytest.mark.parametrize("name", ["version_2", "version_2.xlsx"])
def test_format_2_knows_its_mapping_and_the_files_of_its_rows(name, tmp_path):
    orders = "item,period,quantity,reference,Account; CART,2031-02-05,20,SO-3,C-3"
    table(orders).to_csv(tmp_path / "sales_orders.csv", index=False)
    book = mrp.replan(mrp.open_plan(FOLDER / name), tmp_path).order_book
    assert set(rows(book, "reference customer")) == {("SPARES", None), ("SO-3", "C-3")}
