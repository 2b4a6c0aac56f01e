"""Workbooks in the xlsx and xlsm formats.

The fast libraries give an error cell as a blank one, which would be a silent misread, and take
memory for the whole rectangle around a stray cell. So the XML is read here.
"""

import posixpath
import re
from collections.abc import Callable
from datetime import date, datetime, time
from functools import cached_property, lru_cache

from planner.formats.files.archives import Archive
from planner.formats.files.grid import BUILT_IN_FORMATS, UNSAVED, Grid, error_cell, number_reader
from planner.model import limits
from planner.model.blocks import parse_block, parse_ranges

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")
_WIDEST = 16_384


class Xlsx:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        workbook = dict(self._links("").values())["officeDocument"]
        links = self._links(workbook)
        self._parts = dict(links.values())
        self._from_1904 = False
        self._sheets: dict[str, str] = {}
        for tag, attributes, _ in archive.elements(workbook, ("workbookPr", "sheet")):
            if tag == "workbookPr":
                self._from_1904 |= attributes.get("date1904") in _TRUE
            else:
                (link,) = (value for key, value in attributes.items() if key.endswith(":id"))
                self._sheets[attributes["name"]] = links[link][1]
        self.names = list(self._sheets)

    def fill(self, name: str, grid: Grid) -> None:
        wanted = {"v", "f", "t", "rPh", "c", "row", "mergeCell"}
        row, column = -1, -1
        cells: list[object] = []
        texts: list[str] = []
        formula = False
        for tag, attributes, text in self._archive.elements(self._sheets[name], wanted):
            if tag == "v" or tag == "t":
                texts.append(text)
            elif tag == "c":
                place = attributes.get("r")
                column = _column(place.strip("0123456789")) if place else column + 1
                if not len(cells) <= column < _WIDEST:
                    raise ValueError("The cells are out of order.")
                if (cell := self._cell(attributes, "".join(texts), formula)) is not None:
                    cells += [None] * (column - len(cells))
                    cells.append(cell)
                texts, formula = [], False
            elif tag == "row":
                row = int(attributes.get("r", row + 2)) - 1
                if cells:
                    grid.put(row, 0, cells)
                    grid.hidden += [row] * (attributes.get("hidden") in _TRUE)
                cells, column = [], -1
            elif tag == "f":
                formula = True
            elif tag == "rPh":  # The pronunciation of Japanese text.
                texts.pop()
            elif tag == "mergeCell":
                grid.merged += parse_ranges(attributes["ref"])

    def _cell(self, attributes: dict[str, str], text: str, formula: bool) -> object:
        kind = attributes.get("t", "n")
        if kind in ("str", "inlineStr"):
            return _unescaped(text) or None
        if not (text := text.strip()):
            return UNSAVED if formula else None
        if kind == "n":
            return self._styles.get(attributes.get("s", "0"), float)(float(text))
        if kind == "s":
            return self._strings[int(text)]
        if kind == "d":
            return (datetime if "T" in text else time if ":" in text else date).fromisoformat(text)
        return str(text in _TRUE).upper() if kind == "b" else error_cell(text)

    @cached_property
    def _strings(self) -> list[str]:
        strings: list[str] = []
        runs: list[str] = []
        for tag, _, text in self._archive.elements(
            self._parts["sharedStrings"], ("t", "rPh", "si")
        ):
            if tag == "t":
                runs.append(text)
            elif tag == "rPh":
                runs.pop()
            elif len(strings) < limits.CELLS:
                strings.append(_unescaped("".join(runs)))
                runs.clear()
        return strings

    @cached_property
    def _styles(self) -> dict[str, Callable[[float], object]]:
        """How to read a number, by the index of its cell's style."""
        if "styles" not in self._parts:
            return {}
        codes = dict(BUILT_IN_FORMATS)
        used: list[int] = []
        wanted = ("numFmt", "xf", "cellStyleXfs", "cellXfs")
        for tag, attributes, _ in self._archive.elements(self._parts["styles"], wanted):
            if tag == "numFmt":
                codes[int(attributes["numFmtId"])] = attributes["formatCode"]
            elif tag == "xf":
                used.append(int(attributes.get("numFmtId", 0)))
            elif tag == "cellStyleXfs":
                used.clear()
            else:
                break
        return {
            str(style): number_reader(codes.get(code, ""), self._from_1904)
            for style, code in enumerate(used)
        }

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the member of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        members = {member.lower(): member for member in self._archive.members}
        index = members[posixpath.join(folder, "_rels", f"{name}.rels").lower()]
        links = {}
        for _, link, _ in self._archive.elements(index, ("Relationship",)):
            path = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
            links[link["Id"]] = posixpath.basename(link["Type"]), members.get(path.lower(), path)
        return links


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    return parse_block(f"{letters}1")[0]


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
