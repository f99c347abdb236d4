"""A small change to the input moves few orders of a finite plan, and the plan can still be carried out."""

import pytest

import mrp
from mrp.finite import mending
from tests.benchmarks.finite import busy_factory, lateness
from tests.benchmarks.steadiness import changed_share, small_changes
from tests.finite.auditor import faults
from tests.finite.plants import small_seeds, tight_plant
from tests.finite.support import delivered, on_the_saw
from tests.replanning.helpers import edited, replan
from tests.support import rows

ITEMS = "item,type,lead_time; A,make,1; B,make,1"
MPS = "item,period,quantity,priority,reference; B,4,30,2,SO-1; B,8,15,2,SO-2"


@pytest.fixture
def however_small(monkeypatch):
    monkeypatch.setattr(mending, "_FEW_ORDERS", 0)


@pytest.fixture(scope="module")
def factory():
    tables = busy_factory(60, 0.95, 0.1, 1)
    tables["routings"] = tables["routings"].assign(setup_hours=0)
    return tables, mrp.plan(mrp.load(**tables, finite=True))


@pytest.mark.parametrize("change", ["one unit more", "one less in stock"])
def test_one_unit_moves_few_orders(factory, change):
    tables, plan = factory
    new = small_changes(tables, 1)[change]
    later = mrp.replan(plan, **new)
    ordinary = mrp.plan(mrp.load(**tables))
    assert changed_share(plan, later) < changed_share(ordinary, mrp.replan(ordinary, **new)) + 0.1
    assert not faults(tables | new | {"start": 1, "bucket": "week"}, later)
    assert lateness(tables | new, later) < 1.12 * lateness(tables, plan)


def test_a_change_that_does_not_matter_moves_none(factory):
    tables, plan = factory
    assert mrp.replan(plan, items=tables["items"].assign(description="part")).changes.empty


def test_an_urgent_order_takes_the_hours_of_a_lower_priority(however_small):
    """SO-1 fills weeks 1 to 3. The 5 of A push 5 of it into week 5, and the lots for SO-2 stay."""
    later = replan(on_the_saw(ITEMS, MPS), mps=MPS + "; A,4,5,1,SO-3")
    assert delivered(later, "SO-3") == [(4, 5)]
    assert delivered(later, "SO-1") == [(4, 25), (5, 5)]
    assert rows(later.orders, "due_period quantity", item="B")[-2:] == [(7, 5), (8, 10)]


def test_the_hours_of_a_cancelled_order_go_to_one_that_is_late(however_small):
    later = replan(on_the_saw(ITEMS, MPS + "; A,4,5,1,SO-3"), mps=MPS)
    assert delivered(later, "SO-1") == [(4, 30)]
    assert rows(later.orders, "due_period quantity") == [(2, 10), (3, 10), (4, 10), (7, 5), (8, 10)]


@pytest.mark.parametrize("seed", small_seeds(8))
def test_a_mended_plan_can_be_carried_out(seed, however_small, monkeypatch):
    monkeypatch.setattr(mending, "_is_clearly_better", lambda *_: False)
    keywords = tight_plant(seed)
    new = {"mps": edited(keywords, seed)["mps"]}
    later = mrp.replan(mrp.plan(mrp.load(**keywords, finite=True)), **new)
    assert not faults(keywords | new, later)
