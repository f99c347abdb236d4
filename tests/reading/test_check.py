"""`mrp check`."""

import pytest

from mrp.cli.app import main
from tests.reading.support import write_files


def check(folder, files, capsys, *options):
    write_files(folder, files)
    with pytest.raises(SystemExit) as ending:
        main(["check", str(folder), *options])
    printed = capsys.readouterr()
    return ending.value.code, " ".join(printed.out.split()), printed.err


def test_it_shows_the_table_the_layout_the_header_and_each_column(tmp_path, capsys):
    files = {
        "p.xlsx#Sheet1": "Kite\n\nLevel,Part,Qty,Colour,Lead tme\n0,A,1,red,1\n1,X,2,red,2",
        "p.xlsx#Demand": "Item,W1,W2,W3,Total\nA,1,2,3,6",
        "p.xlsx#Phones": "Who,Phone\nStores,4711",
    }
    status, out, _ = check(tmp_path, files, capsys)
    assert status == 0
    for words in (
        "Read as bom, by its headers: 1 row. Layout: indented by level. Header in row 3.",
        "A Level -> level B Part -> component C Qty -> qty_per D Colour ignored",
        'E Lead tme ignored; to use it, add --column "Lead tme=lead_time"',
        "B-D W1 ... W3 -> quantity",
        'add --table "Phones=TABLE"',
        "No problems found.",
    ):
        assert words in out


def test_it_lists_problems_of_cells_and_of_the_whole_plant_and_writes_nothing(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"bom.csv": "parent,component,qty_per\nA,B,1\nB,A,1", "mps.csv": "item,period,quantity\nA,1,lots"}
    status, _, err = check(tmp_path, files, capsys)
    assert status == 1 and "2 problems" in err and "cell C2" in err and "A -> B -> A" in err
    assert len(list(tmp_path.iterdir())) == 2


def test_the_option_that_it_suggests_settles_the_matter(tmp_path, capsys):
    files = {"mps.csv": "item,period,How many\nA,1,5"}
    assert '--column "How many=quantity"' in check(tmp_path, files, capsys)[2]
    assert check(tmp_path, files, capsys, "--column", "How many=quantity")[0] == 0
