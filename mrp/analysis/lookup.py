"""Finding an item by the name that a person types."""

from collections.abc import Iterable

import numpy as np

from mrp.model.arrays import Flags, Ints, Names, take_or
from mrp.model.findings import Finding, InputError, did_you_mean
from mrp.model.options import option
from mrp.model.plant import Plant
from mrp.model.wording import listed


def _named(names: Names, wanted: str) -> Flags:
    matches = np.asarray(names.categories.astype("str").str.casefold() == str(wanted).strip().casefold())
    return np.asarray(take_or(matches, names.codes, False))


def nodes_named(plant: Plant, item: str, site: str | None = None) -> Ints:
    """Return the item's nodes: at the site, or at every site. There are none for an unknown item."""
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
    """Return the item's one node. Raises an `InputError` if there is none, or a site must be named."""
    nodes = nodes_named(plant, item, site)
    if not len(nodes):
        raise family_refusal(plant, item) or unknown_name(item, "item", plant.nodes.item.categories)
    if len(nodes) > 1:
        raise InputError(
            Finding(f"{item} is planned at several sites.", _choose_a_site(plant, nodes), value=item)
        )
    return int(nodes[0])


def family_refusal(plant: Plant, name: str) -> InputError | None:
    """Return the error for a question that needs an item, if the name is that of a family."""
    bom, mps = plant.inputs["bom"], plant.inputs["mps"]
    families = {*bom.texts("parent")[bom.says("kind", "share")], *mps.texts("item")[plant.shares.row]}
    if str(name).strip().casefold() not in map(str.casefold, families):
        return None
    message = f"{name} is a family, which has no stock and no orders."
    return InputError(Finding(message, "Name one of its members.", value=str(name)))


def _choose_a_site(plant: Plant, nodes: Flags | Ints) -> str:
    sites = sorted(plant.nodes.site[nodes].dropna())
    if not sites:
        return f"Leave out {option('site')}: the plant has no sites."
    return f"Name its site, as in {option('site', sites[0])}: it is at {listed(sites, 12)}."


def unknown_name(name: str, what: str, known: Iterable[str]) -> InputError:
    """Return the error for a name that is not known, with the nearest known ones."""
    remedy = did_you_mean(str(name), known).strip() or "Check the spelling."
    return InputError(Finding(f"There is no {what} {name}.", remedy, value=str(name)))
