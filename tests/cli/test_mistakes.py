"""Arguments in the wrong order get the right order as their answer."""

import pytest


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("explain LEG plan.xlsx", "'plan.xlsx' comes before 'LEG'"),
        ("promise LEG plan.xlsx 5", "'plan.xlsx' comes before 'LEG'"),
        ("bom LEG in", "'in' comes before 'LEG'"),
        ("promise plan.xlsx 5 LEG", "Give the quantity last"),
        ("replan in plan.xlsx", 'mrp replan "plan.xlsx" "in"'),
    ],
)
def test_swapped_arguments(mrp, line, advice):
    mrp("plan in")
    run = mrp(line)
    assert run.status != 0
    assert advice in run.err
