"""However a plant is written down, its plan is the same."""

import random

import pandas as pd
import pytest

import mrp
from tests.reading import scribes


def orders_of(plant):
    orders = mrp.plan(plant).orders[["item", "quantity", "release_date", "due_date"]]
    return sorted(orders.round({"quantity": 3}).astype(str).itertuples(index=False))


@pytest.mark.parametrize("seed", range(24))
def test_a_random_plant_in_random_layouts_gives_the_plan_of_its_clean_tables(seed, tmp_path):
    rng = random.Random(seed)
    plant = scribes.random_plant(rng)
    scribes.write(plant, scribes.BOM_LAYOUTS[seed % 8], tmp_path / rng.choice(("bom", "export 1")), rng)
    scribes.write(plant, scribes.SCHEDULE_LAYOUTS[seed % 3], tmp_path / rng.choice(("mps", "export 2")), rng)
    scribes.write(plant, scribes.item_list, tmp_path / rng.choice(("items", "export 3")), rng)

    facts = [(item, f"{days} days", stock) for item, (days, stock) in plant.facts.items()]
    clean = mrp.load(
        bom=pd.DataFrame(plant.lines, columns=["parent", "component", "qty_per"]),
        mps=pd.DataFrame(
            [(*key, value) for key, value in plant.demand.items()], columns=["item", "period", "quantity"]
        ),
        items=pd.DataFrame(facts, columns=["item", "lead_time", "on_hand"]),
        start=scribes.START,
    )
    assert orders_of(mrp.load(tmp_path, start=scribes.START)) == orders_of(clean) != []
