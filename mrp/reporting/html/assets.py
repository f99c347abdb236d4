"""The page's styles and scripts, read from the package to be put into the page."""

from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from urllib.parse import quote

# A later one overrides an earlier.
_STYLES = ("base", "layout", "header", "lists", "tables", "charts", "hold-ups", "timeline", "graph", "print")
_PLAIN_IN_A_URL = " !$()*+,/:;=@[]{}|"


def style_sheet() -> str:
    folder = files("mrp.reporting.html") / "styles"
    return "\n".join((folder / f"{name}.css").read_text(encoding="utf-8") for name in _STYLES)


def import_map() -> dict[str, dict[str, str]]:
    """Each script as a data URL under its path, so that the browser links the modules and no bundler must."""
    scripts = _scripts(files("mrp.reporting.html") / "scripts", "")
    return {"imports": {path: _data_url(f"{code}//# sourceURL={path}") for path, code in scripts}}


def _scripts(folder: Traversable, prefix: str) -> Iterator[tuple[str, str]]:
    for entry in folder.iterdir():
        if entry.is_dir():
            yield from _scripts(entry, f"{prefix}{entry.name}/")
        elif entry.name.endswith(".js"):
            yield prefix + entry.name, entry.read_text(encoding="utf-8")


def _data_url(code: str) -> str:
    return "data:text/javascript;charset=utf-8," + quote(code, safe=_PLAIN_IN_A_URL)
