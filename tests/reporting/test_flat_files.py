import csv
import datetime
import re

import pandas as pd
import pytest

from mrp.reporting import flat_files
from mrp.reporting.flat_files import write_csv, write_parquet
from tests.reporting.samples import AWKWARD_IDS, orders

SUMMARY = pd.DataFrame(
    {"measure": ["start", "bucket", "items", "gain"], "value": [datetime.date(2027, 1, 4), "=w", 7.0, -0.5]}
)


def csv_rows(table, folder):
    write_csv(table, folder / "table.csv")
    with (folder / "table.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_csv_has_iso_dates_bare_whole_numbers_and_empty_blanks(tmp_path):
    write_csv(orders(), tmp_path / "orders.csv")
    assert (tmp_path / "orders.csv").read_bytes() == (
        b"\xef\xbb\xbforder,item,site,status,quantity,due_period,due_date,periods_late,value\n"
        b"P1,BIKE,,planned,20,1,2027-01-04,2,1500\n"
        b"P2,TUBE,,firm,2.5,,,0,0.125\n"
        b"P3,BIKE,,planned,12000000000,2027,2027-02-01,0,\n"
    )


def test_csv_writes_each_of_mixed_values_by_its_own_type(tmp_path):
    assert [value for _, value in csv_rows(SUMMARY, tmp_path)] == ["value", "2027-01-04", "'=w", "7", "-0.5"]


@pytest.mark.parametrize("dtype", ["str", "category", "object"])
def test_csv_guards_only_the_text_that_excel_would_run(tmp_path, dtype):
    rows = csv_rows(pd.DataFrame({"=id": pd.Series(AWKWARD_IDS, dtype=dtype), "change": -1}), tmp_path)
    guarded = ["'=id", "'=1+1", "'+A", "'-5", "'@SUM(A1)", "''=B"]
    unescaped = [re.sub("_x(00..)_", lambda code: chr(int(code[1], 16)), text) for text, _ in rows]
    assert unescaped == guarded + AWKWARD_IDS[5:]
    assert {number for _, number in rows[1:]} == {"-1"}


def test_csv_numbers_read_back_exactly(tmp_path):
    numbers = [0.1 + 0.2, 1 / 3, 1e-12, -0.0, 1e15, 2.0**70]
    assert [float(text) for (text,) in csv_rows(pd.DataFrame({"n": numbers}), tmp_path)[1:]] == numbers


def test_an_empty_table_keeps_its_columns(tmp_path):
    write_parquet(orders()[:0], tmp_path / "empty.parquet")
    assert list(pd.read_parquet(tmp_path / "empty.parquet")) == list(orders())
    assert csv_rows(orders()[:0], tmp_path) == [list(orders())]


def test_tables_are_whole_when_written_in_blocks(tmp_path, monkeypatch):
    at_once = csv_rows(orders(), tmp_path)
    monkeypatch.setattr(flat_files, "_CELLS_AT_ONCE", 1)
    assert csv_rows(orders(), tmp_path) == at_once
    write_parquet(orders(), tmp_path / "orders.parquet")
    read = pd.read_parquet(tmp_path / "orders.parquet")
    assert read["item"].tolist() == ["BIKE", "TUBE", "BIKE"]
    assert read["quantity"].tolist() == [20, 2.5, 12e9]
    assert read["due_date"].tolist() == [pd.Timestamp("2027-01-04"), pd.NaT, pd.Timestamp("2027-02-01")]


def test_parquet_keeps_text_as_it_is_and_names_period_columns(tmp_path):
    write_parquet(pd.DataFrame({"item": AWKWARD_IDS, 7: 0, pd.Timestamp("2027-01-04"): 1}), tmp_path / "t")
    read = pd.read_parquet(tmp_path / "t")
    assert list(read) == ["item", "7", "2027-01-04"]
    assert read["item"].tolist() == AWKWARD_IDS
