"""The benchmark compares like with like. Its timings are no test."""

import numpy as np

import mrp
from tests.benchmarks import finite
from tests.benchmarks.baseline import plan_by_script, same_orders
from tests.benchmarks.factory import factory, in_weeks, with_buying_and_stock


def test_the_script_gives_the_engines_orders_on_a_factory_that_takes_the_sparse_path():
    tables = factory(2000)
    orders, expected = mrp.plan(mrp.load(**tables)).orders, plan_by_script(**tables)
    assert same_orders(orders, expected)
    assert not same_orders(orders.assign(due_period=orders["due_period"] + 1), expected)


def test_a_third_of_the_items_use_the_rules_of_buying_and_stock():
    """Each feature has 10 of the 300 items, less those to which it does not apply."""
    plant = mrp.load(**with_buying_and_stock(in_weeks(factory(300))))
    nodes, sources = plant.nodes, plant.usual_sources
    users = [
        plant.has_a_choice,
        sources.purchase_factor > 0,
        sources.supplier == "WEEKLY",
        sources.receiving_time > 0,
        nodes.reorder_point > 0,
        nodes.shelf_life > 0,
        plant.is_perishable & (nodes.shelf_life == 0),
        nodes.successor >= 0,
        np.bincount(plant.safety_changes.node),
        np.bincount(plant.lines.parent, plant.lines.fixed),
    ]
    assert all(7 <= np.count_nonzero(flags) <= 10 for flags in users)


def test_a_finite_plan_is_a_little_later_than_the_bound():
    tables = finite.busy_factory(40, load=1.2, short=0.1, seed=1)
    least = finite.least_lateness(tables)
    assert 0 < least <= finite.lateness(tables, finite.timed_plan(tables, finite=True)[0]) <= 1.3 * least
