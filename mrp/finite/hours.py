"""The hours that are booked on the resources, and how those that are left are shared out."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mrp.finite.shop import Shop
from mrp.model.arrays import NONE, Columns, Floats, Ints, expand_ranges, matching_rows, starts_group, sum_by

_MOST_TURNS = 6  # in each, those that could not use their hours hand them on; later turns find very little

# Given positions among the candidates and a quantity for each, the most of it that is allowed.
Rounding = Callable[[Ints, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Wishes(Columns):
    """What candidates would like to have due, in order of precedence. Each wish goes on from the last one."""

    candidate: Ints
    start: Floats  # the candidate's quantity before it
    end: Floats  # and with it


@dataclass(frozen=True, eq=False)
class _Claims(Columns):
    """The hours that candidates take of a resource in a period, by candidate."""

    candidate: Ints
    node: Ints
    cell: Ints  # resource x periods + period
    setup_hours: Floats  # the share of them that falls in the period, like the next
    unit_hours: Floats


class Hours:
    """The hours that are booked on each resource in each period, at first those of firm and open orders.

    A candidate is a node with a due period. Its quantity is all that is due then, so a lot that joins another
    takes no second setup.
    """

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self.booked = shop.given_hours.copy()

    @classmethod
    def of(cls, shop: Shop, lots: Floats) -> "Hours":
        """Return the hours with the lots of a grid booked too."""
        hours, (node, due) = cls(shop), np.nonzero(lots)
        hours.book(node, due, lots[node, due])
        return hours

    def book(self, node: Ints, due: Ints, quantity: Floats, times: Floats | float = 1) -> None:
        """Book the hours of these quantities. `times` is -1 to give them back, and may differ by resource."""
        claims = self._claims(node, due)
        hours = self._hours(claims, quantity[claims.candidate])
        factor = np.broadcast_to(times, len(self.booked))[claims.cell // self._shop.periods]
        np.add.at(self.booked.reshape(-1), claims.cell, hours * factor)

    def share_out(
        self, node: Ints, due: Ints, has: Floats, wishes: Wishes, limit: Floats, rounded: Rounding
    ) -> tuple[Floats, Ints]:
        """Grant the wishes in their order, as far as the hours stay within `limit`, and book them.

        `has` is what each candidate has booked already. Return its new quantity, and the resource that
        keeps it from having more, or NONE.
        """
        wanted, has = has.copy(), has.copy()
        np.maximum.at(wanted, wishes.candidate, wishes.end)
        claims, everyone = self._claims(node, due), np.arange(len(node))
        wanted = np.maximum(rounded(everyone, wanted), has)
        booked, limit = self.booked.reshape(-1), limit.reshape(-1)
        more = self._hours(claims, wanted[claims.candidate]) - self._hours(claims, has[claims.candidate])
        is_full = sum_by(claims.cell, more, len(booked)) > np.maximum(limit - booked, 0) + 1e-9
        # Those that ask for no contested hours get all that they wish for.
        competes = np.zeros(len(node), dtype=bool)
        competes[claims.candidate[is_full[claims.cell] & (more > 0)]] = True
        is_free = ~competes[claims.candidate]
        np.add.at(booked, claims.cell[is_free], more[is_free])
        has[~competes] = wanted[~competes]
        contested, limiting = claims.take(~is_free), np.full(len(node), NONE)
        if len(contested):
            self._contest(contested, has, wanted, wishes.take(competes[wishes.candidate]), limit, rounded)
            left = contested.take(is_full[contested.cell] & (has < wanted)[contested.candidate])
            room = self._most(left, has, np.maximum(limit - booked, 0)[left.cell])
            tightest = np.lexsort((room, left.candidate))
            tightest = tightest[starts_group(left.candidate[tightest])]
            limiting[left.candidate[tightest]] = left.cell[tightest] // self._shop.periods
        return has, limiting

    def _contest(
        self, claims: _Claims, has: Floats, wanted: Floats, wishes: Wishes, limit: Floats, rounded: Rounding
    ) -> None:
        """Raise `has` in turns. In each, a wish gets the hours that those before it could not use."""
        booked, tolerance = self.booked.reshape(-1), np.zeros(len(has))
        tolerance[claims.candidate] = self._shop.sizes.tolerance[claims.node]
        wish, claim = matching_rows(wishes.candidate, claims.candidate)
        by_cell = np.argsort(claims.cell[claim], kind="stable")
        wishes, claim = wishes.take(wish[by_cell]), claim[by_cell]
        for _ in range(_MOST_TURNS):
            free = np.maximum(limit - booked, 0)[claims.cell]
            alone = self._raised(claims, has, wanted, free, rounded)
            is_open = (alone > has + tolerance)[wishes.candidate] & (wishes.end > has[wishes.candidate])
            if not is_open.any():
                break
            wishes, claim = wishes.take(is_open), claim[is_open]
            own, least, most = claims.take(claim), has[wishes.candidate], alone[wishes.candidate]
            hours = self._hours(own, wishes.end.clip(least, most)) - self._hours(
                own, wishes.start.clip(least, most)
            )
            ahead = np.cumsum(hours) - hours
            ahead -= np.maximum.accumulate(ahead * starts_group(own.cell))
            granted = sum_by(claim, np.clip(free[claim] - ahead, 0, hours), len(claims))
            now = self._raised(claims, has, alone, granted, rounded)
            more = self._hours(claims, now[claims.candidate]) - self._hours(claims, has[claims.candidate])
            np.add.at(booked, claims.cell, more)
            has[:] = now

    def _raised(self, claims: _Claims, has: Floats, most: Floats, hours: Floats, rounded: Rounding) -> Floats:
        """Return each candidate's largest allowed quantity up to `most`, given more hours on each claim."""
        first = np.flatnonzero(starts_group(claims.candidate))
        candidate, raised = claims.candidate[first], has.copy()
        fits = np.minimum(np.minimum.reduceat(self._most(claims, has, hours), first), most[candidate])
        raised[candidate] = np.maximum(rounded(candidate, fits), has[candidate])
        return raised

    def _most(self, claims: _Claims, has: Floats, more_hours: Floats) -> Floats:
        hours = self._hours(claims, has[claims.candidate]) + more_hours
        return self._shop.sizes.most_in(claims.node, hours, claims.setup_hours, claims.unit_hours)

    def _hours(self, claims: _Claims, quantity: Floats) -> Floats:
        setups = self._shop.sizes.orders_in(claims.node, quantity)
        return claims.unit_hours * quantity + claims.setup_hours * setups

    def _claims(self, node: Ints, due: Ints) -> _Claims:
        shop, routings = self._shop, self._shop.routings
        candidate, routing = expand_ranges(shop.first_routing[node], shop.first_routing[node + 1])
        node, due = node[candidate], due[candidate]
        shares = shop.shares[shop.table_row[node, due], due]
        row, since = np.nonzero(shares)
        share, routing = shares[row, since], routing[row]
        cell = routings.resource[routing] * shop.periods + shop.release[node, due][row] + since
        return _Claims(
            candidate[row],
            node[row],
            cell,
            routings.setup_hours[routing] * share,
            routings.unit_hours[routing] * share,
        )
