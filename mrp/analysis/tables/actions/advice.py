"""One action, and the words that actions are made of."""

from functools import cache
from typing import NamedTuple

import numpy as np

from mrp.analysis.numbering import Numbering, order_ids
from mrp.model.arrays import Ints, Texts
from mrp.model.plant import Supply
from mrp.model.result import Result
from mrp.model.wording import amount, counted

NO_NODE = -1


class Advice(NamedTuple):
    action: str
    node: int
    order: str
    quantity: float
    from_period: int
    to_period: int | None
    message: str

    @property
    def soonest(self) -> int:
        return self.from_period if self.to_period is None else min(self.from_period, self.to_period)


class Voice:
    """Says items, quantities and periods as the planner would. Plain arrays keep that quick."""

    def __init__(self, result: Result, numbering: Numbering) -> None:
        self.result = result
        self.numbering = numbering
        self.when = cache(result.plant.calendar.name)
        self.during = cache(result.plant.calendar.during)
        nodes = result.plant.nodes
        self._item, self._site, self._uom, self._supplier, self._source = (
            np.array([*names.categories, ""], dtype=object)[names.codes]
            for names in (nodes.item, nodes.site, nodes.uom, nodes.supplier, nodes.source)
        )

    def ids(self, orders: Ints) -> Texts:
        return order_ids(self.result, self.numbering, orders).to_numpy(dtype=object)

    def item(self, node: int) -> str:
        return f"{self._item[node]} at {self._site[node]}" if self._site[node] else str(self._item[node])

    def goods(self, node: int, quantity: float) -> str:
        """`40 kg of GLUE`."""
        return " ".join(filter(None, [amount(quantity), self._uom[node], "of", self.item(node)]))

    def periods(self, count: int) -> str:
        return counted(count, self.result.plant.calendar.bucket)

    def order(self, node: int, quantity: float) -> str:
        """`Buy 40 kg of GLUE from Acme`."""
        goods, supply = self.goods(node, quantity), self.result.plant.nodes.supply[node]
        if supply == Supply.TRANSFER:
            site = self._site[node]
            return f"Ship {goods.removesuffix(f' at {site}')} from {self._source[node]} to {site}"
        if supply == Supply.BUY:
            return f"Buy {goods} from {self._supplier[node]}" if self._supplier[node] else f"Buy {goods}"
        return f"Start making {goods}"
