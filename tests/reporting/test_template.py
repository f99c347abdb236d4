import openpyxl
import pytest

import mrp
from mrp.model.schema import SETTING_COLUMNS
from mrp.reporting.template import write_template

PLANNING = "bom mps items inventory receipts reservations settings holidays substitutes resources routings"


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "plant.xlsx"
    write_template(path)
    return path


def test_the_example_plans_rightly_and_without_a_warning(template):
    plan = mrp.plan(mrp.load(template))
    orders = plan.orders.set_index("item")[["quantity", "release_period"]]
    # 10 of the first 30 tables are in stock. A top takes 1.5 m2 and 10% scrap, two weeks before its table.
    assert orders.loc["TABLE"].to_numpy().tolist() == [[20, 3], [40, 5], [50, 7]]
    assert orders.loc["BOARD"].to_numpy().tolist() == [[33, 1], [66, 3], [82.5, 5]]
    assert plan.warnings["message"].tolist() == []


def test_every_table_has_a_sheet_and_every_header_a_note(template):
    book = openpyxl.load_workbook(template)
    assert book.sheetnames == [
        "Read me",
        *PLANNING.split(),
        "suppliers",
        "item_suppliers",
        "prices",
        "currencies",
        "units",
        "safety_stocks",
        "demand history",
        "adjustments",
    ]
    assert [cell.value for sheet in book.worksheets[1:] for cell in sheet[1] if not cell.comment] == []
    assert [cell.value for cell in book["settings"]["A"][1:]] == [column.name for column in SETTING_COLUMNS]


def test_choices_are_offered_in_lists(template):
    lists = openpyxl.load_workbook(template)["items"].data_validations.dataValidation
    assert '"make,buy,phantom,subcontract"' in [choices.formula1 for choices in lists]


def test_a_schedule_alone_is_enough_once_the_example_is_cleared(template, tmp_path):
    book = openpyxl.load_workbook(template)
    for sheet in book.worksheets[1:]:
        sheet.delete_rows(2, sheet.max_row)
    book["mps"].append(["BOLT", 3, 5])
    book.save(tmp_path / "mine.xlsx")
    orders = mrp.plan(mrp.load(tmp_path / "mine.xlsx")).orders
    assert orders[["item", "quantity", "due_period"]].to_numpy().tolist() == [["BOLT", 5, 3]]


def test_a_file_that_may_have_been_filled_in_is_kept(tmp_path):
    (tmp_path / "plant.xlsx").write_text("mine")
    with pytest.raises(mrp.OutputError, match="may hold your data"):
        write_template(tmp_path / "plant.xlsx")
    assert (tmp_path / "plant.xlsx").read_text() == "mine"


@pytest.mark.parametrize("name", ["demand history", "history"])  # the second is that of older templates
def test_past_demand_is_read_from_its_sheet(template, tmp_path, name):
    book = openpyxl.load_workbook(template)
    sheet = book["demand history"]
    sheet.title = name
    sheet.append(["TABLE", 1, 22])
    book.save(tmp_path / "mine.xlsx")
    assert mrp.load(tmp_path / "mine.xlsx").inputs["history"].numbers("quantity").tolist() == [22]


def test_ids_stay_as_they_are_typed_and_the_links_lead_to_sheets(template):
    book = openpyxl.load_workbook(template)
    assert book["bom"].column_dimensions["A"].number_format == book["bom"]["A2"].number_format == "@"
    links = [cell.hyperlink.location for cell in book["Read me"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]


def test_further_columns_are_folded_away_and_still_read(template, tmp_path):
    book = openpyxl.load_workbook(template)
    sheet = book["items"]
    groups = [group for group in sheet.column_dimensions.values() if group.hidden]
    assert min(group.min for group in groups) == 13
    assert all(group.outline_level == 1 for group in groups)
    headers = [cell.value for cell in sheet[1]]
    sheet.cell(2, headers.index("shelf_life") + 1, 9)
    book["item_suppliers"].append(["LEG", "Woodturners"])
    book["units"].append(["box", 200, "SCREW"])
    book["currencies"].append(["EUR", 1])
    book["safety_stocks"].append(["LEG", 6, 40])
    book.save(tmp_path / "mine.xlsx")
    inputs = mrp.load(tmp_path / "mine.xlsx").inputs
    assert inputs["items"].numbers("shelf_life")[0] == 9
    assert [len(inputs[name]) for name in ("item_suppliers", "units", "currencies", "safety_stocks")] == [
        1
    ] * 4
