"""With no news, neither advancing nor firming changes an order, whoever supplies it and whatever expires."""

import random
from datetime import date, timedelta

from hypothesis import given, settings

import mrp
from tests.plants import seeds
from tests.support import plan_of, rows

START = date(2031, 1, 6)
COLUMNS = "order item supplier quantity release_date due_date"


def bakery(seed):
    """A plan of pies, whose two ingredients have time enough to come."""
    dice = random.Random(seed)
    pick = dice.choice

    def day(first, last):
        return START + timedelta(weeks=dice.randint(first, last), days=dice.randint(0, 4))

    offers = [
        f"FRUIT,{name},{pick([1, 1, 2])},{pick([0.3, 0.7])},{dice.randint(2, 20)} days,{pick([0, 25])}"
        for name in "XY"
    ]
    lots = [
        f"{item},{dice.randint(5, 60)},{day(2, 9)},{pick(['', 'inspection'])}" for item in ("FRUIT", "LARD")
    ]
    return plan_of(
        items=f"""item,lead_time,receiving_time,shelf_life,replaced_by
            PIE,1 week; LARD,1 week,,,BUTTER; BUTTER,2 weeks,{pick([0, 3])} working days
            FRUIT,,{pick([0, 2])} working days,{pick([0, 4])} weeks""",
        bom=f"parent,component,qty_per,fixed_qty; PIE,FRUIT,2,{pick([0, 3])}; PIE,LARD,1",
        item_suppliers="; ".join(["item,supplier,priority,share,lead_time,min_lot", *offers]),
        suppliers=f"supplier,delivery_days; X,{pick(['', 'Thu', 'Tue Fri'])}; Y",
        inventory="; ".join(["item,on_hand,expiry,status", *lots]),
        mps="; ".join(
            ["item,period,quantity", *(f"PIE,{day(7, 13)},{dice.randint(3, 20)}" for _ in range(7))]
        ),
        start=START,
        bucket="week",
    )


@settings(max_examples=15)
@given(seeds())
def test_the_advanced_plan_has_the_rest_of_the_orders(seed):
    old, passed = bakery(seed), 4 + seed % 4
    rest = old.orders[old.orders["release_period"] > passed]
    assert sorted(rows(mrp.replan(old, advance=passed).orders, COLUMNS)) == sorted(rows(rest, COLUMNS))


@settings(max_examples=15)
@given(seeds())
def test_firming_an_order_leaves_the_plan_as_it_was(seed):
    old = bakery(seed)
    new = mrp.edit(old, mrp.Firm(old.orders["order"].iloc[seed % len(old.orders)]))
    assert sorted(rows(new.orders, COLUMNS)) == sorted(rows(old.orders, COLUMNS))
