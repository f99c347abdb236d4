"""`mrp policy` from files to files."""

import re
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from mrp.cli import main
from mrp.studies.catalog import MODELS
from mrp.studies.running import COMMON_COLUMNS

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "bom_examples" / "policy"
QUICKER = {"can-order-trial": ["--runs", "4", "--periods", "100"]}


def mrp(*words):
    with pytest.raises(SystemExit) as exit:
        main([str(word) for word in words])
    return exit.value.code


@pytest.mark.parametrize("name", MODELS)
def test_each_example_gives_a_chart_and_no_unexplained_blank(name, tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["policy", name, "--help"])
    folder, *options = capsys.readouterr().out.partition("bom_examples/policy/")[2].splitlines()[0].split()
    options += QUICKER.get(name, [])
    options += ["--format", "csv", "-o", tmp_path / "out", "-o", tmp_path / "out.xlsx"]
    assert mrp("policy", name, EXAMPLES / folder, *options) == 0
    policy = pd.read_csv(tmp_path / "out" / "policy.csv")
    assert len(policy)
    assert policy["note"][policy.filter(COMMON_COLUMNS).isna().any(axis=1)].notna().all()
    assert b"xl/charts/chart1.xml" in (tmp_path / "out.xlsx").read_bytes()


@pytest.mark.parametrize("result", ["policy.xlsx", "policy"])
def test_a_plan_takes_the_lot_and_the_safety_stock(result, tmp_path):
    """Demand of 100 a period with a deviation of 10: a lot of about 100, and about 25 in reserve."""
    plant, out = tmp_path / "plant", tmp_path / "plan"
    plant.mkdir()
    (plant / "items.csv").write_text("item,lead_time,order_cost,holding_cost,shortage_cost\nA,1,50,1,170\n")
    (plant / "history.csv").write_text("item,period,quantity\nA,1,90\nA,2,100\nA,3,110\n")
    (plant / "mps.csv").write_text("item,period,quantity\nA,3,90\n")
    outputs = ["--format", "csv", "-o", tmp_path / "policy", "-o", tmp_path / "policy.xlsx"]
    assert mrp("policy", "qr", plant, *outputs) == 0
    assert mrp("plan", plant, "--override", tmp_path / result, "--format", "csv", "-o", out) == 0
    policy = pd.read_csv(tmp_path / "policy" / "policy.csv").iloc[0]
    assert (policy["order_quantity"], policy["safety_stock"]) == approx((103, 25), abs=0.5)
    assert pd.read_csv(out / "planned_orders.csv")["quantity"].sum() == 2 * 103  # 90 alone would take one lot


def test_a_plan_takes_the_reorder_point_and_the_method(tmp_path, capsys):
    """The point is a period's 100 plus about 25. Of 200 in stock, 110 are left as period 2 opens."""
    plant, out = tmp_path / "plant", tmp_path / "plan"
    plant.mkdir()
    header = "item,on_hand,lead_time,order_cost,holding_cost,shortage_cost"
    (plant / "items.csv").write_text(f"{header}\nA,200,1,50,1,170\n")
    (plant / "history.csv").write_text("item,period,quantity\nA,1,90\nA,2,100\nA,3,110\n")
    (plant / "mps.csv").write_text("item,period,quantity\nA,1,90\nA,3,1\n")
    assert mrp("policy", "qr", plant, "--format", "csv", "-o", tmp_path / "policy") == 0
    policy = tmp_path / "policy" / "policy.csv"

    assert mrp("plan", plant, "--override", policy, "--format", "csv", "-o", out) == 0
    assert "the method is not reorder_point" in "".join(capsys.readouterr())
    assert pd.read_csv(out / "planned_orders.csv").empty

    pd.read_csv(policy).assign(method="reorder_point").to_csv(policy, index=False)
    assert mrp("plan", plant, "--override", policy, "--format", "csv", "-o", out) == 0
    orders = pd.read_csv(out / "planned_orders.csv")
    assert orders[["release_period", "due_period", "quantity"]].to_numpy().tolist() == [[2, 3, 103]]


def test_a_missing_input_names_the_cell_and_writes_nothing(tmp_path, capsys):
    (tmp_path / "items.csv").write_text("item,demand,order_cost,holding_cost\nGEAR,1200,50,\n")
    assert mrp("policy", "eoq", tmp_path / "items.csv", "-o", tmp_path / "out.xlsx") == 1
    assert "cell D2: GEAR has no holding_cost" in capsys.readouterr().err
    assert not (tmp_path / "out.xlsx").exists()


def test_an_item_that_only_the_history_names_is_shown_there(tmp_path, capsys):
    (tmp_path / "items.csv").write_text("item,order_cost,holding_cost\nGEAR,50,1\n")
    (tmp_path / "history.csv").write_text("item,period,quantity\nGEAR,1,5\nGAER,2,5\n")
    assert mrp("policy", "eoq", tmp_path, "-o", tmp_path / "out.xlsx") == 1
    assert "history.csv, cell A3: GAER has no order_cost" in capsys.readouterr().err


def test_a_history_of_mondays_is_by_week_even_in_day_buckets(tmp_path):
    """70 in each of three weeks is 10 a day, and not 210 in the 15 days from the first row to the last."""
    (tmp_path / "items.csv").write_text("item,order_cost,holding_cost\nA,5,1\n")
    mondays = "".join(f"A,2026-01-{day},70\n" for day in ("05", "12", "19"))
    (tmp_path / "history.csv").write_text("item,date,quantity\n" + mondays)
    assert mrp("policy", "eoq", tmp_path, "--bucket", "day", "--format", "csv", "-o", tmp_path / "out") == 0
    assert pd.read_csv(tmp_path / "out" / "policy.csv")["demand"].tolist() == approx([10])


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["shared-limit"], "--limit"),
        (["service", "--service-level", "95"], "below 1"),
        (["abc", "--limits", "a,b"], "commas"),
        (["qr", "--method", "guess"], "textbook"),
    ],
)
def test_a_bad_option_is_bad_usage(words, complaint, capsys):
    assert mrp("policy", *words, EXAMPLES / "qr") == 2
    assert complaint in capsys.readouterr().err


def test_the_help_leads_from_each_question_to_its_model(capsys):
    assert mrp("policy", "--help") == 0
    said = " ".join(capsys.readouterr().out.split())
    assert [name for name, model in MODELS.items() if f"{name} {model.question}" not in said] == []


def test_the_manual_has_a_section_for_each_model():
    pages = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/policy*.md"))
    assert set(MODELS) - set(re.findall(r"^## (.+)$", pages, re.MULTILINE)) == set()
