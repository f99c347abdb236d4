"""Finding an item by the name that a person types."""

from collections.abc import Iterable

import numpy as np

from mrp.model.arrays import Flags, Ints, Names, take_or
from mrp.model.findings import Finding, InputError, did_you_mean
from mrp.model.plant import Plant
from mrp.model.wording import listed


def _named(names: Names, wanted: str) -> Flags:
    matches = np.asarray(names.categories.astype("str").str.casefold() == str(wanted).strip().casefold())
    return np.asarray(take_or(matches, names.codes, False))


def nodes_named(plant: Plant, item: str, site: str | None = None) -> Ints:
    """The item's nodes: at the site, or at every site. Empty if the item is unknown."""
    found = _named(plant.nodes.item, item)
    if site is not None and found.any():
        here = found & _named(plant.nodes.site, site)
        if not here.any():
            raise InputError(
                Finding(f"{item} is not planned at {site}.", _choose_a_site(plant, found), value=site)
            )
        found = here
    return np.flatnonzero(found)


def find_node(plant: Plant, item: str, site: str | None = None) -> int:
    nodes = nodes_named(plant, item, site)
    if not len(nodes):
        raise unknown(item, "item", plant.nodes.item.categories)
    if len(nodes) > 1:
        raise InputError(
            Finding(f"{item} is planned at several sites.", _choose_a_site(plant, nodes), value=item)
        )
    return int(nodes[0])


def _choose_a_site(plant: Plant, nodes: Flags | Ints) -> str:
    sites = sorted(plant.nodes.site[nodes].dropna())
    return (
        f"Name its site with --site: it is at {listed(sites, 12)}."
        if sites
        else "Leave out --site: the plant has none."
    )


def unknown(name: str, what: str, known: Iterable[str]) -> InputError:
    remedy = did_you_mean(str(name), known).strip() or "Check the spelling."
    return InputError(Finding(f"There is no {what} {name}.", remedy, value=str(name)))
