"""The manual is true: its commands and Python examples run, and its links lead somewhere.

On each page, the `$ mrp` lines of `console` blocks and the `python` blocks run in order, in a folder that
holds the examples. `sh` and `text` blocks do not run.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import mrp
from mrp.cli import main

ROOT = Path(__file__).parent.parent
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("*/README.md")])
PAGES = [page for page in PAGES if not page.parent.name.startswith(".")]


def text_of(page):
    return page.read_text(encoding="utf-8")


def examples_of(page):
    return re.findall(r"^```(console|python)\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


def run_command(line):
    with pytest.raises(SystemExit) as stop:
        main(shlex.split(line, comments=True))
    assert stop.value.code == 0, f"mrp {line}"


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if examples_of(page)], ids=name_of)
def test_every_example_runs(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "bom_examples", tmp_path / "bom_examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in examples_of(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
            continue
        for line in re.findall(r"^\$ mrp (.*)", code.replace("\\\n", " "), re.MULTILINE):
            run_command(line)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"


def test_the_gate_runs_the_readmes_test_command():
    [command] = re.findall(r"^python3 .*pytest.*", text_of(ROOT / "README.md"), re.MULTILINE)
    assert command in text_of(ROOT / ".ci/run").splitlines()


def test_every_public_name_is_documented():
    manual = text_of(ROOT / "docs/python.md")
    assert [name for name in mrp.__all__ if not re.search(rf"`(mrp\.)?{name}\b", manual)] == []
