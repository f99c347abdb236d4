"""What the engine promises to the code that reads its result."""

from dataclasses import fields

import numpy as np
import pytest

import mrp
from tests.support import measures, plan_of, rows, schedule


def test_no_array_of_a_result_can_be_written_to():
    result = plan_of(mps=schedule(A=[5]), receipts="item,period,quantity; A,1,2").result
    owners = (result, result.orders, result.movements, result.releases)
    values = [getattr(owner, field.name) for owner in owners for field in fields(owner)]
    for array in [result.stock, *(value for value in values if isinstance(value, np.ndarray))]:
        with pytest.raises(ValueError, match="read-only"):
            array[...] = 0


def test_the_tables_follow_each_orders_own_source():
    """A's first order comes from Far in 3 weeks, and its second from Near in 1."""
    plan = plan_of(
        item_suppliers="item,supplier,lead_time,valid_from,valid_to; A,Far,3,,2; A,Near,1,3,",
        suppliers="supplier,freight; Far,100; Near,10",
        mps=schedule(A=[0, 5, 0, 7]),
    )

    assert rows(plan.orders, "supplier release_period periods_late") == [("Far", 1, 2), ("Near", 3, 0)]
    assert plan.actions["message"].item().startswith("Buy 5 of A from Far")
    assert rows(plan.demand_status, "due_period earliest_period") == [(2, 1 + 3)]
    assert "3 weeks" in mrp.explain(plan, "A").hold_ups["reason"].item()
    assert measures(plan)["freight_cost"] == 100 + 10
