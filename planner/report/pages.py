"""The templates, stylesheet and script that every page is made from."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from planner.report import wording

_FOLDER = Path(__file__).parent
#: Each asset's source files, in the order in which they are joined.
ASSETS = {
    "report.css": ("report.css", "gantt.css"),
    "gantt.js": tuple(
        f"gantt/{part}.js" for part in ("time", "rows", "paint", "chart", "controls")
    ),
}


@cache
def asset(name: str) -> str:
    """The text of one of ASSETS, to inline or to serve as a file."""
    text = "\n".join((_FOLDER / "static" / part).read_text("utf-8") for part in ASSETS[name])
    # The block keeps the script's names out of the page's global scope.
    return f'"use strict";\n{{\n{text}}}\n' if name.endswith(".js") else text


def environment(*folders: Path) -> Environment:
    """Finds the templates under `report/` and those in the folders, and escapes every value."""
    found = Environment(
        loader=FileSystemLoader([*folders, _FOLDER / "templates"]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    found.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    found.filters.update(number=wording.number, label=wording.label, counted=wording.count)
    found.filters["unbroken"] = _unbroken
    found.globals["inline"] = lambda name: Markup(asset(name))
    return found


def _unbroken(text: str) -> str:
    """Keeps each number on one line with its unit."""
    return re.sub(r"(?<=\d) (?=(?:d|h|min|s)\b)", "\N{NO-BREAK SPACE}", text)


def page(template: str, **context: Any) -> str:
    return _own_environment().get_template(template).render(context)


@cache
def _own_environment() -> Environment:
    return environment()
