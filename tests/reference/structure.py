"""Items at sites, what each is made of, and an order in which to plan them."""

from dataclasses import dataclass, field
from fractions import Fraction
from graphlib import TopologicalSorter

from tests.reference.tables import rows_of

UNIT_SIZES = {"g": Fraction(1, 1000), "ml": Fraction(1, 1000), "cm": Fraction(1, 100)}
COUNTED = {
    "items": ("on_hand", "allocated", "lot_size", "min_lot", "max_lot", "multiple"),
    "mps": ("quantity", "shipped"),
    "receipts": ("quantity", "received"),
    "reservations": ("quantity",),
    "inventory": ("on_hand",),
}


@dataclass(eq=False)
class Node:
    """An item at a site: its facts, and then all that planning finds out about it."""

    item: str
    site: str | None
    facts: dict
    whole: bool = False
    type: str = "buy"
    level: int = 0
    lines: list = field(default_factory=list)
    parts: list = field(default_factory=list)  # the nodes that its lines lead to
    reserved_parts: list = field(default_factory=list)  # the nodes that its orders have reserved
    reserved: Fraction = Fraction(0)  # how much of it is reserved
    held_back: Fraction = Fraction(0)  # the allocated stock that counts
    substitutes: list = field(default_factory=list)
    requirements: list = field(default_factory=list)
    inflows: list = field(default_factory=list)
    open_orders: list = field(default_factory=list)
    orders: list = field(default_factory=list)
    borrowed: list = field(default_factory=list)
    lent: list = field(default_factory=list)
    stock: list = field(default_factory=list)
    sources: list = field(default_factory=list)
    lots: list = field(default_factory=list)  # of stock
    backlog: Fraction = Fraction(0)
    seasons: list = field(default_factory=list)  # periods, and the safety stock from each on
    successor: "Node | None" = None
    has_demand: bool = False

    def __getitem__(self, fact):
        return self.facts.get(fact, 1 if fact == "yield" else 0)

    @property
    def key(self):
        return self.item, self.site

    @property
    def lead_time(self):
        return 0 if self.type == "phantom" else self["lead_time"]

    @property
    def is_bought(self):
        return self.type in ("buy", "subcontract")

    @property
    def available(self):
        return self["on_hand"] - self.held_back


def nodes_of(keywords):
    """Every item at every site where a table puts it, or where a parent draws it."""
    items = rows_of(keywords, "items")
    has_sites = any("site" in row for row in items)
    waiting = [(row["item"], row.get("site")) for row in items if "site" in row or not has_sites]
    nodes = {}
    while waiting:
        key = waiting.pop()
        if key not in nodes:
            nodes[key] = node_of(keywords, *key)
            waiting += [line["child"] for line in nodes[key].lines]
            if nodes[key].type != "transfer":
                waiting += [
                    each for line in nodes[key].lines for each in successors(keywords, *line["child"])
                ]
    lines = [line for node in nodes.values() for line in node.lines]
    for node in nodes.values():
        node.whole = is_whole(keywords, lines, node.item, node["uom"])
        node.parts = [nodes[line["child"]] for line in node.lines]
        node.successor = nodes.get((node["replaced_by"], node.site))
    for row in sorted(rows_of(keywords, "substitutes"), key=lambda row: (row["priority"], row["substitute"])):
        for (item, site), node in nodes.items():
            if item == row["item"] and (row["substitute"], site) in nodes:
                node.substitutes.append((nodes[row["substitute"], site], row["ratio"]))
    return nodes


def successors(keywords, item, site):
    successor = node_of(keywords, item, site)["replaced_by"]
    return [(successor, site), *successors(keywords, successor, site)] if successor else []


def node_of(keywords, item, site):
    facts = {}
    for wanted in (None, site):
        for row in rows_of(keywords, "items"):
            if (row["item"], row.get("site")) == (item, wanted):
                facts |= row
    node = Node(item, site, facts)
    if "source" in facts:
        own = [row for row in rows_of(keywords, "items") if (row["item"], row.get("site")) == node.key]
        facts["yield"] = own[0].get("yield", 1)
        node.type, node.lines = "transfer", [{"child": (item, facts["source"]), "use": 1}]
        return node
    node.lines = lines_of(keywords, item, site)
    node.type = facts.get("type", "make" if node.lines else "buy")
    return node


def lines_of(keywords, parent, site):
    rows = [row for row in rows_of(keywords, "bom") if row["parent"] == parent]
    local = {row["component"]: row for row in rows if site and row.get("site") == site}
    lines = [row | local.get(row["component"], {}) for row in rows if "site" not in row]
    return [line | {"child": (line["component"], site), "use": use_of(line)} for line in lines]


def use_of(line):
    """For one parent, in the component's own unit, before scrap."""
    return line["qty_per"] * UNIT_SIZES.get(line.get("uom"), 1) / line.get("batch_size", 1)


def is_whole(keywords, lines, item, uom):
    if uom:
        return uom == "ea"
    stated = [line["use"] for line in lines if line["child"][0] == item]
    for table, columns in COUNTED.items():
        rows = [row for row in rows_of(keywords, table) if row["item"] == item]
        stated += [row.get(column, 0) for row in rows for column in columns]
    return all(quantity == int(quantity) for quantity in stated)


def parents_first(nodes):
    """A node follows its parents, and the parents of its substitutes: their spare stock must be known."""
    parents = {key: set() for key in nodes}
    for node in nodes.values():
        for part in filter(None, [*node.parts, *node.reserved_parts, node.successor]):
            parents[part.key].add(node.key)
    ahead = {
        key: parents[key].union(*(parents[other.key] for other, _ in node.substitutes))
        for key, node in nodes.items()
    }
    for key in TopologicalSorter(ahead).static_order():
        nodes[key].level = max((nodes[parent].level + 1 for parent in ahead[key]), default=0)
    return sorted(nodes.values(), key=lambda node: (node.level, node.item, node.site or ""))
