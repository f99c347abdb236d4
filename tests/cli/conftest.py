from pathlib import Path
from typing import NamedTuple

import pytest

from mrp.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def mrp(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder that holds a small plant, in which the LEG order is a week late."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MRP_DEBUG", raising=False)
    Path("in").mkdir()
    Path("in/mps.csv").write_text("item,period,quantity,reference\nTABLE,3,10,SO-1\n")
    Path("in/bom.csv").write_text("parent,component,qty_per\nTABLE,LEG,4\n")
    Path("in/items.csv").write_text("item,lead_time,on_hand,unit_cost\nTABLE,1,0,90\nLEG,2,15,6\n")

    def run(line):
        with pytest.raises(SystemExit) as end:
            main(line.split())
        return Run(end.value.code, *capsys.readouterr())

    return run
