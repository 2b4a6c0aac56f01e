"""Finds the examples in the manual."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def recipes():
    """Each query of the recipes page, by its heading."""
    sections = (ROOT / "docs" / "recipes.md").read_text("utf-8").split("\n## ")
    return {text.partition("\n")[0]: sql for text in sections for sql in blocks(text, "sql")}
