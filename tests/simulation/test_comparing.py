"""Two inputs on the same draws."""

from pathlib import Path

import pytest

import mrp
from mrp.cli import main
from tests.simulation.plants import figures, measures, plant_of, steady

_EXAMPLE = Path(__file__).parents[2] / "bom_examples" / "buffers"


def buffered(safety_stock, more_items="", last=12):
    items = f"item,lead_time,safety_stock,demand_cv,lead_time_sd;B,1,{safety_stock},0.3,0.4{more_items}"
    return plant_of(items=items, mps=steady("B", 3, last))


def test_an_item_meets_the_same_luck_whatever_else_the_plant_holds():
    simulation = mrp.simulate(buffered(20), 50, against=buffered(20, ";A,1,5,0.3,0.4"))
    ours, theirs = simulation.comparison.to_dict("records")

    assert ours["fill_rate"] == ours["fill_rate_against"] < 1
    assert ours["fill_rate_difference_low"] == ours["fill_rate_difference_high"] == 0
    assert theirs["item"] == "A"
    assert simulation.comparison["mean_stock"].isna().tolist() == [False, True]


def test_a_difference_is_known_far_better_than_either_side():
    simulation = mrp.simulate(buffered(25), 100, against=buffered(20))
    row = simulation.summary.set_index("measure").loc["fill_rate"]

    assert row["against"] == measures(mrp.simulate(buffered(20), 100))["fill_rate"]
    assert row["difference"] == pytest.approx(row["value"] - row["against"], abs=2e-6)
    assert row["low"] < row["against"], "apart, the two could not be told from each other"
    assert 0 < row["difference_low"] < row["difference_high"]


def test_inputs_that_cover_other_periods_are_refused():
    with pytest.raises(mrp.InputError, match="week 1 to week 12, and the other week 1 to week 9"):
        mrp.simulate(buffered(20), against=buffered(20, last=9))


def test_placement_holds_less_than_buffering_every_item_for_the_same_service(tmp_path):
    plants = []
    for name, options in {"placed.xlsx": [], "everywhere.xlsx": ["--everywhere"]}.items():
        with pytest.raises(SystemExit, match="0"):
            main(["policy", "placement", str(_EXAMPLE), *options, "-o", str(tmp_path / name)])
        plants.append(mrp.load(_EXAMPLE, override=tmp_path / name))
    summary = mrp.simulate(plants[0], 100, against=plants[1]).summary

    assert figures(summary, "difference_high", "measure")["holding_cost"] < 0
    assert figures(summary, "difference_low", "measure")["fill_rate"] > -0.005
