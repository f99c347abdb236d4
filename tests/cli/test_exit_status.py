"""0 is done, 1 is bad input or output, 2 is bad usage, and none of them comes with a traceback."""

from pathlib import Path

import pytest

from mrp import api


def test_late_orders_are_a_result_and_not_a_failure(mrp):
    status, out, err = mrp("plan in")
    assert (status, err) == (0, "Wrote plan.xlsx\n")
    assert "2 planned orders for 2 items over 3 weeks; 1 late." in out
    assert "Purchase value 150.00." in out  # 40 legs less 15 in stock, at 6
    assert "1 demand will be late." in out


def test_bad_input_lists_every_problem_and_writes_nothing(mrp):
    Path("in/mps.csv").write_text("item,period,quantity\nTABLE,3,ten\n")
    Path("in/bom.csv").write_text("parent,component,qty_per\nTABLE,LEG,four\n")
    status, out, err = mrp("plan in")
    assert (status, out) == (1, "")
    assert all(words in err for words in ("2 problems", "mps.csv", "bom.csv", "C2", "ten", "four"))
    assert [path.name for path in Path().iterdir()] == ["in"]


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("plan missing.xlsx", 1, "missing.xlsx"),
        ("replan missing.xlsx", 1, "missing.xlsx"),
        ("plan in -o in/mps.csv/plan.xlsx", 1, "is a file"),
        ("plan", 2, "INPUT"),
        ("plna in", 2, "plan"),
        ("plan in --colour", 2, "--colour"),
        ("plan in -o plan.pdf", 2, ".xlsx or .html"),
        ("plan in -o plan.csv", 2, "--format csv"),
        ("plan in --without record", 2, "records"),
        ("plan in --without planned_orders", 2, "not a table that can be left out"),
        ("plan in --column part", 2, "Their name=ours"),
        ("template plant.csv", 2, ".xlsx"),
    ],
)
def test_a_failure_has_its_status_and_a_message(mrp, line, status, words):
    run = mrp(line)
    assert (run.status, run.out) == (status, "")
    assert words in run.err


@pytest.mark.parametrize(
    ("failure", "status", "words"),
    [(ZeroDivisionError(), 1, "MRP_DEBUG=1"), (MemoryError(), 1, "memory"), (KeyboardInterrupt(), 130, "")],
)
def test_no_traceback_reaches_the_user(mrp, monkeypatch, failure, status, words):
    def fail(plant):
        raise failure

    monkeypatch.setattr(api, "plan", fail)
    run = mrp("plan in")
    assert run.status == status
    assert words in run.err
    assert "Traceback" not in run.err
