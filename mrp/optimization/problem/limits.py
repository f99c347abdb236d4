"""The least and the most that any plan makes of each item by each period."""

from dataclasses import dataclass

import numpy as np

from mrp.model.arrays import Flags, Floats, rows_between, running_peak, sum_by
from mrp.optimization.problem.network import Network
from mrp.planning.lot_limits import round_up

_COARSE = 0.3  # a pack counts as small up to this share of a period's mean need


@dataclass(frozen=True, eq=False)
class ProductionLimits:
    """Lower and upper limits on running totals, which hold for every plan.

    `least` is the echelon need, which lot-for-lot on every level would make. `most` follows from making
    everything at once. It is also a rule: no goods are made beyond any need just to use up their parts.
    """

    least: Floats
    most: Floats
    least_uncovered: Floats  # before open orders and substitutes
    most_uncovered: Floats
    least_short: Floats  # after open orders and substitutes
    spare: Floats  # the most that each row of plant.substitutes can give, in the units of its user


def production_limits(
    network: Network, settled: Floats | None = None, *, fine_packs: bool = True
) -> ProductionLimits:
    """Work out the limits level by level, parents first.

    `settled` holds `made` for the nodes whose lots are fixed, and NaN for the others. Without `fine_packs`,
    the least is not rounded up to packs that are small beside the need.
    """
    plant = network.plant
    grids = np.zeros((5, *plant.shape))
    limits = ProductionLimits(
        grids[0], grids[1], grids[2], grids[3], grids[4], np.zeros(len(plant.substitutes))
    )
    least_use, most_use = network.given_use.copy(), network.given_use.copy()
    least_byproducts, most_byproducts = network.given_byproducts.copy(), network.given_byproducts.copy()
    for rows, lines in network.levels:
        limits.least_uncovered[rows] = network.uncovered(least_use, most_byproducts, rows)
        limits.most_uncovered[rows] = network.uncovered(most_use, least_byproducts, rows)
        received = _most_substituted(network, rows, least_use, limits.spare)
        limits.least_short[rows] = limits.least_uncovered[rows] - network.on_order[rows] - received[:, None]
        limits.least[rows] = _least(network, rows, limits.least_short[rows], fine_packs)
        limits.most[rows] = _most(network, rows, limits.most_uncovered[rows] - network.on_order[rows])
        if settled is not None:
            for limit in (limits.least, limits.most):
                np.copyto(limit[rows], settled[rows], where=~np.isnan(settled[rows]))
        np.maximum(limits.most[rows], limits.least[rows], out=limits.most[rows])
        parts, byproducts = lines.take(~lines.byproduct), lines.take(lines.byproduct)
        for chosen, least, most in (
            (parts, least_use, most_use),
            (byproducts, least_byproducts, most_byproducts),
        ):
            if len(chosen):
                chosen.add_to(least, limits.least, limits.most)
                chosen.add_to(most, limits.most, limits.least)
    return limits


def _most_substituted(network: Network, rows: slice, least_use: Floats, spare: Floats) -> Floats:
    """Return the most that substitutes can give each of the level's nodes, and fill in `spare` for them."""
    nodes, pairs = network.plant.nodes, rows_between(network.plant.substitutes.node, rows)
    users = network.plant.substitutes.take(pairs)
    left = (network.plant.opening_stock - nodes.safety_stock - least_use[:, -1] + network.stock_freed)[
        users.substitute
    ]
    spare[pairs] = np.maximum(left, 0) / users.ratio
    spare[pairs] = np.where(nodes.whole[users.node], np.floor(spare[pairs] + 1e-9), spare[pairs])
    return sum_by(users.node - rows.start, spare[pairs], rows.stop - rows.start)


def _need(network: Network, rows: slice, short: Floats) -> Floats:
    """Return the running quantity that must be started to cover a running shortage."""
    need = running_peak(short * network.unfenced[rows])
    return np.asarray(need * (need > network.tolerance[rows]) / network.plant.nodes.yield_rate[rows, None])


def _least(network: Network, rows: slice, short: Floats, fine_packs: bool) -> Floats:
    need, sizes = _need(network, rows, short), network.sizes.take(rows)
    matters: Flags = fine_packs | (sizes.pack * network.periods > _COARSE * need[:, -1])
    tolerance = network.tolerance[rows] / network.plant.nodes.yield_rate[rows, None]
    packed = round_up(need, (sizes.pack * matters)[:, None], tolerance)
    return np.asarray(np.maximum(packed, sizes.minimum[:, None]) * (need > 0))


def _most(network: Network, rows: slice, short: Floats) -> Floats:
    """Return the whole need plus what a last lot can add to it, or what the rule makes if that is more."""
    plant, sizes = network.plant, network.sizes.take(rows)
    need = _need(network, rows, short)[:, -1]
    prices = plant.prices.take(rows_between(plant.prices.node, rows))
    last_lot = np.where(sizes.minimum > sizes.pack, sizes.minimum, 0)
    np.maximum.at(last_lot, prices.node - rows.start, prices.min_quantity)
    total = round_up(need + last_lot + sizes.irregular_lot, sizes.pack, network.tolerance[rows, 0]) * (
        need > 0
    )
    by_rule = network.started[rows] - network.firm[rows, -1]
    return np.asarray(np.maximum(total, by_rule)[:, None] * network.allowed[rows].cumsum(axis=1).astype(bool))
