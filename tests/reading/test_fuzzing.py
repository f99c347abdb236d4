"""Any input gives a plant or an InputError, and never a crash."""

import csv
import io
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mrp
from mrp.model.schema import TABLES
from tests.reading.support import write_files
from tests.reading.test_cases import CASES
from tests.reading.test_cells import typed_cells

ODD_CELLS = (
    *(
        "",
        "",
        "",
        "0",
        "-1",
        "1",
        "2",
        "1.1",
        "..2",
        "1e400",
        "1,5",
        "1.234",
        "5%",
        "-",
        "x",
        "A",
        "X",
        "²",
        "٣",
    ),
    *(
        "Total",
        "Level",
        "Item",
        "Parent",
        "Qty",
        "Week",
        "Level 1",
        "Forecast",
        "Unit",
        "Status",
        "Year",
        "Lot size",
    ),
    *(
        "W1",
        "2027-02-30",
        "13/13/2027",
        "Jan",
        "46391",
        "2027",
        "#N/A",
        "2 kg",
        "3 wk",
        "[A] a",
        "007",
        "  A",
    ),
)


def mangled(text: str, rng: random.Random) -> str:
    rows = list(csv.reader(io.StringIO(text))) or [[]]
    for _ in range(rng.randint(0, 3)):
        at, row, change = rng.randrange(len(rows)), rng.choice(rows), rng.randrange(8)
        if change == 0:
            rows = rows[: at + 1]
        elif change == 1:
            rows.insert(at, rng.choice(([], list(row))))
        elif change == 2:
            column = rng.randrange(len(row) + 1)
            rows = [own[:column] + own[column + 1 :] for own in rows]
        elif change == 3:
            rows = [[*own, rng.choice(ODD_CELLS)] for own in rows]
        elif row:
            row[rng.randrange(len(row))] = rng.choice(ODD_CELLS)
    written = io.StringIO()
    csv.writer(written).writerows(rows)
    return written.getvalue()


def loads_or_explains(path) -> bool:
    try:
        return mrp.load(path) is not None
    except mrp.InputError as error:
        return all(problem.message and problem.remedy for problem in error.problems)


@pytest.mark.parametrize("seed", range(60))
def test_a_mangled_layout_is_read_or_explained(seed, tmp_path):
    rng = random.Random(seed)
    files = rng.choice(list(CASES.values()))["files"]
    write_files(tmp_path, {name.partition("@")[0]: mangled(text, rng) for name, text in files.items()})
    assert loads_or_explains(tmp_path)


@pytest.mark.parametrize("seed", range(20))
def test_a_damaged_file_is_read_or_explained(seed, tmp_path):
    rng = random.Random(seed)
    name = rng.choice(("mps.csv", "mps.xlsx"))
    write_files(tmp_path, {name.replace("xlsx", "xlsx#MPS"): "item,period,quantity\nA,1,2\nB,3,4"})
    content = bytearray((tmp_path / name).read_bytes())
    for _ in range(rng.randint(1, 4)):
        content[rng.randrange(len(content))] = rng.randrange(256)
    (tmp_path / name).write_bytes(content)
    assert loads_or_explains(tmp_path)


PIECES = st.sampled_from(
    [*"0123456789.,-/ %e()$:W", "12", "2027", "9999", "Jan", "week", "days", "²", "٣", "\0"]
)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.lists(PIECES, min_size=1, max_size=6).map("".join), min_size=10, max_size=20))
def test_any_cell_has_a_value_or_a_problem_but_not_both(texts):
    for table, name in (("mps", "quantity"), ("mps", "period"), ("items", "lead_time"), ("items", "yield")):
        values, findings = typed_cells(texts, TABLES[table].column(name))
        assert len(values) == len(texts)
        assert all(values[problem.place.row - 1] == "" for problem in findings.problems)
