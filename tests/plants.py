"""Small random plants in which every planning feature meets every other.

`random_plant(7)` gives keywords for `mrp.load`. Each plant draws about half of the features, so that a
rare one is not always hidden behind a common one. `random_plant(7, sites=False)` never has sites, and
`random_plant(7, sites=True)` always has.
"""

import random
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Self

import pandas as pd
from hypothesis import strategies

FEATURES = (
    *("stock", "lot_rules", "lot_limits", "yields", "scrap", "fractions"),
    *("safety_stock", "safety_time", "fences", "open_orders", "firm_orders", "as_dated"),
    *("dates", "holidays", "overdue", "horizon", "forecast", "returns", "sites"),
    *("phantoms", "offsets", "dated_lines", "byproducts", "batches", "units", "substitutes"),
    *("shared_substitutes", "resources", "prices", "freight"),
    *("issued", "reservations", "open_yields", "confirmed", "expedite_limits", "listed_allocations"),
    *("shipments", "regular_forecast", "working_days"),
)
LOT_RULES = (
    *("lot_for_lot", "fixed", "periods", "eoq"),
    *("silver_meal", "least_unit_cost", "part_period", "wagner_whitin"),
)
STARTS = ("2027-01-04", "2027-01-06", "2026-12-19", "2027-03-01", "2028-02-15", "2027-05-31")
OTHER_UNITS = {"kg": ("g", 250), "l": ("ml", 500), "m": ("cm", 50)}  # with a typical quantity

Row = dict[str, Any]


def random_plant(seed: int, **features: bool) -> dict[str, Any]:
    """Keywords for `mrp.load`: DataFrames and settings. The same seed gives the same plant."""
    return Sketch.drawn(seed, FEATURES, features).keywords()


def only(*names: str) -> dict[str, bool]:
    """Features for `random_plant`: these on, and all others off."""
    return dict.fromkeys(FEATURES, False) | dict.fromkeys(names, True)


def seeds() -> strategies.SearchStrategy[int]:
    """A Hypothesis strategy that gives the same seeds whichever tests have run before.

    Into a range that passes 99, Hypothesis mixes the numbers that it finds in the modules loaded so far.
    """
    digits = strategies.integers(0, 99)
    return strategies.builds(lambda high, low: 100 * high + low, digits, digits)


def plants(**features: bool) -> strategies.SearchStrategy[dict[str, Any]]:
    """A Hypothesis strategy. A failing plant shrinks by losing the features that do not matter."""
    free = {name: strategies.booleans() for name in FEATURES if name not in features}
    return strategies.builds(
        lambda seed, drawn: random_plant(seed, **drawn, **features),
        seeds(),
        strategies.fixed_dictionaries(free),
    )


@dataclass
class Sketch:
    """Draws one plant. Items stand in tiers and lines only lead down, so there is never a loop."""

    dice: random.Random
    features: set[str]

    @classmethod
    def drawn(cls, seed: int, names: tuple[str, ...], switches: dict[str, bool]) -> Self:
        """A sketch with about half of the named features, but for those that are switched on or off."""
        unknown = set(switches) - set(names)
        if unknown:
            raise TypeError(f"No such features: {sorted(unknown)}")
        dice = random.Random(seed)
        drawn = {name: dice.random() < 0.5 for name in names}
        return cls(dice, {name for name, on in (drawn | switches).items() if on})

    def __post_init__(self) -> None:
        names = self.dice.sample("ABCDEFGHJK", self.dice.randint(2, 8))
        self.tier = {name: self.dice.randint(0, 3) for name in names} | {names[0]: 0}
        self.items = sorted(names, key=self.tier.__getitem__)
        self.uom = {name: self.unit() for name in names}
        self.places = {name: self.sites() for name in names}
        self.nodes = [(name, site) for name in self.items for site in self.places[name]]
        self.dated = "dates" in self.features
        self.bucket = self.pick("day", "week", "month") if self.dated else "week"
        self.start = date.fromisoformat(self.pick(*STARTS)) if self.dated else self.pick(1, 1, 31)
        self.length = self.dice.randint(10, 24) if self.bucket == "day" else self.dice.randint(4, 10)

    def keywords(self) -> dict[str, Any]:
        tables = self.tables()
        frames = {name: pd.DataFrame(rows).dropna(axis=1, how="all") for name, rows in tables.items() if rows}
        return frames | self.settings()

    def tables(self) -> dict[str, list[Row]]:
        bom = self.bom()
        phantoms = {line["parent"] for line in bom if "kind" not in line and self.has("phantoms", 0.2)}
        ordered = [node for node in self.nodes if node[0] not in phantoms]
        receipts = self.receipts(ordered)
        return {
            "bom": bom,
            "items": self.item_rows(phantoms),
            "mps": self.schedule(),
            "receipts": receipts,
            "reservations": self.reservations(receipts),
            "substitutes": self.substitutes(),
            "holidays": self.holidays(),
            **self.capacity(ordered),
            **self.buying(),
        }

    def has(self, feature: str, chance: float = 1) -> bool:
        return feature in self.features and self.dice.random() < chance

    def pick(self, *choices: Any) -> Any:
        return self.dice.choice(choices)

    def maybe(self, feature: str, chance: float, *choices: Any) -> Any:
        return self.pick(*choices) if self.has(feature, chance) else None

    def unit(self) -> str | None:
        measured = self.has("fractions", 0.4) or self.has("units", 0.4)
        return self.pick(*OTHER_UNITS) if measured else self.pick("ea", None)

    def sites(self) -> tuple[str | None, ...]:
        if "sites" not in self.features:
            return (None,)
        return ("PLANT", "DEPOT", "SHOP")[: self.pick(1, 1, 2, 3)]

    def amount(self, item: str, most: int) -> float:
        whole = self.dice.randint(1, most)
        if self.uom[item] != "ea" and self.has("fractions", 0.3):
            return round(whole + self.pick(0.1, 0.25, 0.7), 2)
        return whole

    def when(self, overdue: bool = True) -> int | date:
        late = overdue and self.has("overdue", 0.15)
        if not self.dated:
            steps = -self.dice.randint(1, 3) if late and self.start > 3 else self.dice.randrange(self.length)
            return self.start + steps
        days = self.length * {"day": 1, "week": 7, "month": 30}[self.bucket]
        return self.start + timedelta(-self.dice.randint(1, 20) if late else self.dice.randrange(days))

    def lead_time(self) -> int | str:
        if not self.dated:
            return self.pick(0, 1, 1, 2, 3, "2 wk", "10 days")
        short = ("0 days", "2 days", "5 days", "1 wk", "1 working days", "3 working days")
        return self.pick(*short, *(() if self.bucket == "day" else ("2 wk", "30 days", "12 working days")))

    def duration(self, periods: int | None) -> int | str | None:
        if not (periods and self.dated and self.has("working_days", 0.7)):
            return periods
        return f"{periods * (1 if self.bucket == 'day' else self.pick(2, 5))} working days"

    def bom(self) -> list[Row]:
        lines = []
        for parent in self.items:
            below = [name for name in self.items if self.tier[name] > self.tier[parent]]
            for component in self.dice.sample(below, min(len(below), self.pick(0, 1, 2, 2, 3))):
                lines += self.lines(parent, component)
        return lines

    def lines(self, parent: str, component: str) -> list[Row]:
        line = {"parent": parent, "component": component, "qty_per": self.pick(1, 1, 2, 3)}
        if self.has("fractions", 0.3):
            line["qty_per"] = self.pick(0.07, 0.25, 0.1, 1.5)
        if self.uom[component] in OTHER_UNITS and self.has("units", 0.6):
            line["uom"], line["qty_per"] = OTHER_UNITS[self.uom[component]]
        line["batch_size"] = self.maybe("batches", 0.4, 2, 4, 10)
        if self.has("byproducts", 0.25):
            return [line | {"kind": "byproduct"}]
        line["scrap"] = self.maybe("scrap", 0.4, 0.05, 0.1, 0.25)
        line["offset"] = self.duration(self.maybe("offsets", 0.4, 1, 2, 5))
        if self.has("dated_lines", 0.4):
            change = self.when(overdue=False)
            after = change + (timedelta(1) if self.dated else 1)
            return [line | {"valid_to": change}, line | {"valid_from": after, "qty_per": 2 * line["qty_per"]}]
        if self.has("sites", 0.15):
            return [line, line | {"site": "PLANT", "qty_per": 2 * line["qty_per"]}]
        return [line]

    def item_rows(self, phantoms: set[str]) -> list[Row]:
        rows = []
        for item in self.items:
            general = {"item": item, "uom": self.uom[item], "lead_time": self.lead_time(), **self.costs()}
            general |= {"type": "phantom"} if item in phantoms else self.policy(item)
            if self.places[item] == (None,):
                rows.append(general | self.stock(item))
            else:
                rows += [general, *(self.site_row(item, site, phantoms) for site in self.places[item])]
        return rows

    def site_row(self, item: str, site: str, phantoms: set[str]) -> Row:
        row = {"item": item, "site": site, **self.stock(item)}
        if site != "PLANT" and item not in phantoms and self.has("sites", 0.8):
            source = "PLANT" if site == "DEPOT" else self.pick("PLANT", "DEPOT")
            row |= {"source": source, "lead_time": self.lead_time()}
        return row

    def stock(self, item: str) -> Row:
        if not self.has("stock", 0.6):
            return {}
        return {"on_hand": self.amount(item, 90), "allocated": self.maybe("stock", 0.2, 5, 20)}

    def costs(self) -> Row:
        return {
            "unit_cost": self.pick(2, 5, 12.5, 40),
            "order_cost": self.pick(10, 40, 100),
            "holding_cost": self.pick(0.1, 0.5, 1, 2),
            "holding_rate": self.maybe("prices", 0.3, 0.13, 0.26),
            "supplier": self.maybe("freight", 0.8, "North", "South"),
        }

    def policy(self, item: str) -> Row:
        rule = self.maybe("lot_rules", 0.8, *LOT_RULES)
        return {
            "lot_rule": rule,
            "lot_size": self.amount(item, 60) + 4 if rule == "fixed" else None,
            "lot_periods": self.duration(self.pick(None, 1, 2, 3)) if rule == "periods" else None,
            "min_lot": self.maybe("lot_limits", 0.4, 10, 25, 40),
            "multiple": self.maybe("lot_limits", 0.4, 4, 5, 12),
            "max_lot": self.maybe("lot_limits", 0.3, 50, 90, 200),
            "yield": self.maybe("yields", 0.4, 0.5, 0.8, 0.9),
            "safety_stock": self.maybe("safety_stock", 0.4, 5, 10, 30),
            "safety_time": self.duration(self.maybe("safety_time", 0.4, 1, 2)),
            "planning_fence": self.duration(self.maybe("fences", 0.3, 1, 2, 4)),
            "expedite_limit": self.maybe("expedite_limits", 0.4, 0, 1, 3),
            "demand_fence": self.duration(self.maybe("fences", 0.3, 1, 2)),
        }

    def schedule(self) -> list[Row]:
        rows: list[Row] = []
        for item, site in self.nodes:
            if not rows or self.dice.random() < (0.8 if self.tier[item] == 0 else 0.25):
                rows += [self.demand(item, site) for _ in range(self.dice.randint(1, 7))]
        return [row | {"reference": f"SO-{number}"} for number, row in enumerate(rows, 1)]

    def demand(self, item: str, site: str | None) -> Row:
        row = {"item": item, "site": site, "period": self.when(), "quantity": self.amount(item, 40)}
        if self.has("returns", 0.12):
            return row | {"quantity": -row["quantity"]}
        row["kind"] = self.maybe("forecast", 0.85, "forecast", "order")
        if row["kind"] != "forecast":
            return row | {"shipped": self.maybe("shipments", 0.4, 1, 15, row["quantity"])}
        if self.dated and self.has("regular_forecast"):
            day = row["period"]
            row["period"] = day.replace(day=1) if self.length % 2 else day - timedelta(day.weekday())
        elif self.dated and self.has("forecast", 0.3):
            row["period"] = f"{row['period']:%Y-%m}"
        return row

    def receipts(self, nodes: list[tuple[str, str | None]]) -> list[Row]:
        rows = []
        for item, site in nodes:
            for status in ("open", "open", "firm"):
                if self.has(f"{status}_orders", 0.3):
                    row = {"item": item, "site": site, "period": self.when(), "status": status}
                    received = self.maybe("open_orders", 0.2, 5, 30) if status == "open" else None
                    row |= {"quantity": self.amount(item, 60), "received": received}
                    rows.append(row | (self.progress() if status == "open" else {}))
        return [row | {"order": f"X-{number:02}"} for number, row in enumerate(rows, 1)]

    def progress(self) -> Row:
        return {
            "issued": self.maybe("issued", 0.6, 0, 0, 10, 100),
            "yield": self.maybe("open_yields", 0.4, 0.5, 0.8),
            "confirmed": self.when() if self.has("confirmed", 0.4) else None,
        }

    def reservations(self, receipts: list[Row]) -> list[Row]:
        """Parts of any lower tier, in the order's BOM or not. The first item's rows belong to no order."""
        rows = []
        for order in [*receipts, {"item": self.items[0]}]:
            below = [name for name in self.items if self.tier[name] > self.tier[order["item"]]]
            for part in self.dice.sample(below, min(len(below), self.maybe("reservations", 0.4, 1, 2) or 0)):
                row = {"order": order.get("order"), "item": part, "site": self.places[part][0]}
                row |= {"quantity": self.amount(part, 40), "issued": self.pick(None, 5, 20)}
                rows.append(row | {"period": self.pick(None, None, self.when())})
        return rows

    def substitutes(self) -> list[Row]:
        rows = [
            {"item": item, "substitute": other, "ratio": self.pick(1, 1, 2), "priority": self.pick(1, 2)}
            for item in self.items
            for other in self.items
            if other != item and self.tier[other] <= self.tier[item] and self.has("substitutes", 0.15)
        ]
        one_user_each = {row["substitute"]: row for row in rows}
        return rows if self.has("shared_substitutes") else list(one_user_each.values())

    def holidays(self) -> list[Row]:
        if not (self.dated and self.has("holidays")):
            return []
        days = [self.when(overdue=False) for _ in range(2)]
        return [{"date": day, "until": day + timedelta(self.pick(0, 0, 2, 8))} for day in days]

    def capacity(self, nodes: list[tuple[str, str | None]]) -> dict[str, list[Row]]:
        routings = [
            {"item": item, "resource": name, "setup_hours": self.pick(0, 2), "unit_hours": self.pick(0.1, 1)}
            for item in dict.fromkeys(item for item, _ in nodes)
            for name in ("LATHE", "OVEN")
            if self.has("resources", 0.35)
        ]
        if not routings:
            return {}
        resources = [
            {"resource": "LATHE", "capacity": self.pick(20, 80), "overtime_cost": 3},
            {
                "resource": "OVEN",
                "capacity": self.maybe("working_days", 0.6, "8 h/day", "40 h/week") or 40,
                "overtime_cost": self.pick(None, 5),
            },
            {"resource": "LATHE", "capacity": 8, "period": self.when(overdue=False)},
        ]
        return {"resources": resources, "routings": routings}

    def buying(self) -> dict[str, list[Row]]:
        prices = [
            {"item": item, "min_quantity": least, "unit_cost": price}
            for item in self.items
            if self.has("prices", 0.4)
            for least, price in ((20, 1.8), (50, 1.5))
        ]
        suppliers = [{"supplier": "North", "freight": 25}, {"supplier": "South", "freight": 60}]
        return {"prices": prices, "suppliers": suppliers if self.has("freight") else []}

    def settings(self) -> Row:
        settings = {
            "start": self.start,
            "bucket": self.bucket,
            "horizon": self.maybe("horizon", 1, 1, 3, self.length - 1, self.length + 3),
            "open_orders": self.maybe("as_dated", 1, "as-dated"),
            "issued": self.maybe("issued", 0.5, "all", "none"),
            "allocations": self.maybe("listed_allocations", 0.5, "listed"),
            "expedite_limit": self.maybe("expedite_limits", 0.4, 0, 2),
            "reschedule_tolerance": self.maybe("open_orders", 0.3, 1, 2),
            "consume_backward": self.maybe("forecast", 0.5, 1, 3),
            "consume_forward": self.maybe("forecast", 0.5, 1, 2),
            "working_days": self.maybe("holidays", 0.4, "Mon-Sat", "Mon-Sun") if self.dated else None,
        }
        return {name: value for name, value in settings.items() if value is not None}
