"""The benchmark compares like with like. Its timings are no test."""

import mrp
from tests.benchmarks.baseline import plan_by_script, same_orders
from tests.benchmarks.factory import factory


def test_the_script_gives_the_engines_orders_on_a_factory_that_takes_the_sparse_path():
    tables = factory(2000)
    orders, expected = mrp.plan(mrp.load(**tables)).orders, plan_by_script(**tables)
    assert same_orders(orders, expected)
    assert not same_orders(orders.assign(due_period=orders["due_period"] + 1), expected)
