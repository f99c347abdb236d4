"""The random plants of `tests.plants`, with suppliers, calendars, reorder points and expiry mixed in.

`buying_plant(7)` draws about half of the features of both modules, and takes the same switches.
"""

import random
from datetime import timedelta
from typing import Any

from tests.plants import FEATURES, Row, Sketch

BUYING_AND_STOCK = (
    *("several_suppliers", "shares", "contracts", "purchase_units", "currencies", "subcontracts"),
    *("delivery_days", "supplier_holidays", "site_holidays", "receiving_times"),
    *("reorder_points", "expiry", "inspection", "shelf_lives"),
    *("successors", "perishable_predecessors", "safety_seasons", "fixed_quantities"),
)
SUPPLIERS = ("East", "North", "South")


def buying_plant(seed: int, **features: bool) -> dict[str, Any]:
    """Keywords for `mrp.load`: DataFrames and settings. The same seed gives the same plant."""
    return BuyingSketch.drawn(seed, (*FEATURES, *BUYING_AND_STOCK), features).keywords()


class BuyingSketch(Sketch):
    """Draws a plain plant, and then adds to its rows."""

    dice: random.Random

    def tables(self) -> dict[str, list[Row]]:
        tables = super().tables()
        self.general = {row["item"]: row for row in tables["items"] if "site" not in row}
        self.ordered = [item for item in self.items if self.general[item].get("type") != "phantom"]
        parents = {line["parent"] for line in tables["bom"]}
        for item in self.ordered:
            row = self.general[item]
            if item in parents and self.has("subcontracts", 0.3):
                row["type"] = "subcontract"
            row |= self.terms() | self.stock_policy(item, tables["substitutes"])
            row["supplier"] = row["supplier"] or self.pick(*SUPPLIERS)
        self.bought = [item for item in self.ordered if item not in parents or "type" in self.general[item]]
        for line in tables["bom"]:
            if "kind" not in line and "uom" not in line:
                line["fixed_qty"] = self.maybe("fixed_quantities", 0.3, 2, 5)
        for order in tables["receipts"]:
            if order["item"] in self.bought:
                order["supplier"] = self.maybe("several_suppliers", 0.5, *SUPPLIERS)
        rates = [{"currency": "EUR", "rate": 1.25}, {"currency": "USD", "rate": 1}]
        return tables | {
            "item_suppliers": self.offers(),
            "suppliers": self.suppliers(),
            "currencies": rates if self.has("currencies") else [],
            "holidays": tables["holidays"] + self.own_holidays(),
            "inventory": self.inventory(),
            "safety_stocks": self.seasons(),
        }

    def terms(self) -> Row:
        terms = {"currency": self.maybe("currencies", 0.5, "EUR", "USD")}
        terms["price_per"] = self.maybe("currencies", 0.3, 10, 100)
        if self.has("purchase_units", 0.4):
            terms |= {"purchase_uom": "box", "purchase_factor": self.pick(2, 3, 4)}
        return terms

    def stock_policy(self, item: str, substitutes: list[Row]) -> Row:
        row, policy = self.general[item], {}
        alike = [name for name in self.ordered if self.uom[name] == self.uom[item]]
        later = [name for name in alike if self.tier[name] > self.tier[item] > 0]
        if later and not substitutes and self.has("successors", 0.7):
            policy["replaced_by"] = self.pick(*later)
        if self.has("reorder_points", 0.4):
            policy |= {"method": "reorder_point", "reorder_point": self.pick(0, 15, 40)}
            policy |= self.pick({"max_stock": self.pick(40, 100)}, {"lot_size": self.pick(10, 45)})
        if self.has("receiving_times", 0.4):
            in_days = ("1 working days", "2 working days", "3 days") if self.dated else ()
            policy["receiving_time"] = self.pick(1, *in_days)
        if self.can_perish(policy) and self.has("shelf_lives", 0.4):
            waits = 3 * ("receiving_time" in policy) + 4 * bool(row["safety_time"])
            policy["shelf_life"] = waits + self.pick(1, 2, 3, 6)
        return policy

    def can_perish(self, row: Row) -> bool:
        return "replaced_by" not in row or self.has("perishable_predecessors")

    def offers(self) -> list[Row]:
        rows = []
        for item in self.bought:
            for supplier in self.dice.sample(
                SUPPLIERS, self.maybe("several_suppliers", 0.7, 1, 2, 2, 3) or 0
            ):
                row = {"item": item, "supplier": supplier, "priority": self.pick(None, 1, 1, 2)}
                row |= {"share": self.maybe("shares", 0.8, 0.2, 0.5, 0.7), **self.terms()}
                row |= {"lead_time": self.pick(None, self.lead_time()), "unit_cost": self.pick(None, 2, 3)}
                row["min_lot"] = self.maybe("lot_limits", 0.4, 10, 30)
                row["multiple"] = self.maybe("lot_limits", 0.4, 2, 6)
                if self.has("contracts", 0.4):
                    row[self.pick("valid_from", "valid_to")] = self.when(overdue=False)
                rows.append(row)
        return rows

    def suppliers(self) -> list[Row]:
        days = ("Tue, Thu", "Mon", "Fri", "Mon, Wed, Fri")
        return [
            {
                "supplier": name,
                "freight": self.maybe("freight", 0.7, 25, 60),
                "delivery_days": self.maybe("delivery_days", 0.6, *days) if self.dated else None,
            }
            for name in SUPPLIERS
        ]

    def own_holidays(self) -> list[Row]:
        owners = [{"supplier": name} for name in SUPPLIERS if self.has("supplier_holidays", 0.6)]
        sites = sorted({site for _, site in self.nodes if site})
        owners += [{"site": site} for site in sites if self.has("site_holidays", 0.6)]
        rows = []
        for owner in owners if self.dated else ():
            day = self.when(overdue=False)
            rows.append(owner | {"date": day, "until": day + timedelta(self.pick(0, 2, 11))})
        return rows

    def inventory(self) -> list[Row]:
        rows = []
        for item, site in self.nodes:
            for _ in range(self.pick(0, 0, 1, 3) if item in self.ordered else 0):
                row = {"item": item, "site": site, "lot": f"L{len(rows)}", "on_hand": self.amount(item, 50)}
                if self.can_perish(self.general[item]) and self.has("expiry", 0.7):
                    row["expiry"] = self.when()
                row["status"] = self.maybe("inspection", 0.4, "inspection", "inspection", "blocked")
                if row["status"] == "inspection":
                    row["available_from"] = self.pick(None, self.when(overdue=False))
                rows.append(row)
        return rows

    def seasons(self) -> list[Row]:
        return [
            {"item": item, "period": moment, "quantity": self.pick(0, 5, 25)}
            for item in self.ordered
            if self.has("safety_seasons", 0.4)
            for moment in sorted({self.when(), self.when()})
        ]
