"""Remake the reports in this folder, and the manual's page on inputs: python reports/remake.py"""

import datetime
import sys
from contextlib import chdir
from pathlib import Path

import time_machine

from mrp.cli import main
from mrp.reporting.input_reference import reference_page

ROOT = Path(__file__).resolve().parents[1]
# A report says on which day it was made, and a replan warns of a start that has passed.
MADE_ON = datetime.datetime(2027, 1, 4, 8)
COMMANDS = (
    "plan bom_examples/bicycle -o reports/bicycle.xlsx -o reports/bicycle.html",
    "replan reports/bicycle.xlsx bom_examples/bicycle_changed -o reports/bicycle_changed.xlsx",
    "plan bom_examples/textbook --pegging -o reports/textbook.xlsx",
    "plan bom_examples/toys -o reports/toys.xlsx",
    "plan bom_examples/distribution -o reports/distribution.xlsx",
    "plan bom_examples/oil_mill -o reports/oil_mill.xlsx",
    "plan bom_examples/granola -o reports/granola.xlsx",
)


def remake_reports(root: Path) -> None:
    """`root` is a folder that holds bom_examples/."""
    with chdir(root), time_machine.travel(MADE_ON.astimezone(), tick=False):
        for command in COMMANDS:
            _run(command)


def _run(command: str) -> None:
    try:
        main(command.split())
    except SystemExit as end:
        if end.code:
            sys.exit(f"This failed: mrp {command}")


if __name__ == "__main__":
    remake_reports(ROOT)
    (ROOT / "docs" / "inputs.md").write_text(reference_page(), encoding="utf-8", newline="\n")
