"""What the questions about an item say of a family, which is no node of the plant."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrp.building import build_plant
from mrp.building.families import share_parents
from mrp.model.arrays import Flags, Ints, texts_of
from mrp.model.plant import Plant
from mrp.model.rows import Rows
from mrp.model.wording import amount, listed


def with_families_as_phantoms(plant: Plant) -> tuple[Plant, list[str]]:
    """Return a plant in which share lines are lines of the BOM, to show its structure, and their parents."""
    inputs = plant.inputs
    bom, items, families = inputs["bom"], inputs["items"], share_parents(inputs["bom"])
    if not families:
        return plant, []
    phantoms = Rows.of("items", item=families, type="phantom")
    items = items.assign(type=items.series("type").mask(items.says("item", *families)))
    bom = bom.assign(kind=bom.series("kind").mask(bom.says("kind", "share")))
    # Without categories, a forecast for one needs no history.
    items = Rows.stack("items", [items.without("category"), phantoms])
    return build_plant(replace(inputs.with_tables(bom, items), guessed=frozenset())), families


def with_families_named(table: pd.DataFrame, families: list[str]) -> pd.DataFrame:
    """Return an explosion or a where-used list in which the families have the type `family`."""
    if not families:
        return table
    kind = table["type"].cat.add_categories("family")
    return table.assign(type=kind.mask(table["item"].isin(families), "family"))


def members_of(plant: Plant, family: str, site: str | None) -> tuple[str, Ints]:
    """Return a sentence on the family of this name, and the nodes that take over its forecast, if any do."""
    shares, names = plant.shares, _family_names(plant)
    found = _is_named(names, family)
    if site is not None:
        found &= _is_named(pd.Series(texts_of(plant.nodes.site[shares.node]), dtype="str"), site)
    if not found.any():
        return "", shares.node[:0]
    nodes = np.unique(shares.node[found])
    members = [
        f"{plant.nodes.label(node)} ({_percent(plant, found & (shares.node == node))})" for node in nodes
    ]
    return f"{names[found].iloc[0]} is a family, whose forecast goes to {listed(members, 12)}.", nodes


def shares_in_words(plant: Plant, node: int) -> list[str]:
    """Return a phrase for each family whose forecast the node shares: `60% of the forecast of BIKES`."""
    own, names = plant.shares.node == node, _family_names(plant)
    return [
        f"{_percent(plant, own & (names == name).to_numpy())} of the forecast of {name}"
        for name in sorted(names[own].unique())
    ]


def _family_names(plant: Plant) -> "pd.Series[str]":
    return plant.inputs["mps"].take(plant.shares.row).series("item")


def _is_named(names: "pd.Series[str]", name: str) -> Flags:
    return (names.str.casefold() == str(name).strip().casefold()).to_numpy()


def _percent(plant: Plant, chosen: Flags) -> str:
    """Put one node's share of one family in words. One that changes with time is `60% then 70%`."""
    shares = plant.shares.take(chosen)
    shares = shares.take(shares.row == shares.row[0])
    begins = np.unique(shares.valid_from)[:, None]
    totals = ((shares.valid_from <= begins) & (begins <= shares.valid_to)) @ shares.share
    return " then ".join(f"{amount(round(100 * total, 1))}%" for total in totals.tolist())
