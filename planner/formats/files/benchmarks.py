"""The files of the public benchmark libraries, as tables."""

import re
from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import Any

from planner.formats.sheets import Sheet
from planner.formats.values.words import quoted
from planner.model import limits
from planner.model.errors import Fault, InputError

#: The problem that each format implies.
FORMATS = {"jsp": "schedule", "fjsp": "schedule", "qaplib": "assign", "srflp": "line"}

Tables = dict[str, list[list[Any]]]

_MOST_MACHINES = 10_000
_WORD = re.compile(r"[^\s,;]+")
_NUMBER = re.compile(r"[0-9]{1,12}(\.[0-9]*)?([eE][+-]?[0-9]{1,2})?")


class _Numbers:
    """A file's numbers in order, wherever its lines break."""

    def __init__(self, file: str, text: str) -> None:
        self._file = file
        self._expected = 0
        self._words = self._split(text)
        self._line = 1
        self._next = next(self._words, None)

    @staticmethod
    def _split(text: str) -> Iterator[tuple[int, str]]:
        for number, line in enumerate(text.splitlines(), 1):
            yield from ((number, word[0]) for word in _WORD.finditer(line.partition("#")[0]))

    def error(self, cause: str) -> InputError:
        return InputError(Fault(cause, self._file, self._line))

    def take(self, what: str) -> float:
        if self._next is None:
            raise self.error(f"The file ends where {what} should be. Is the format right?")
        self._line, word = self._next
        self._next = next(self._words, None)
        if not _NUMBER.fullmatch(word):
            raise self.error(f"{quoted(word)} is not {what}: a number, 0 or more.")
        return float(word)

    def whole(self, what: str, least: int = 1, most: int = limits.ROWS) -> int:
        value = self.take(what)
        if not value.is_integer() or not least <= value <= most:
            raise self.error(f"{value:g} is not {what}: a whole number from {least} to {most:,}.")
        return int(value)

    def expect(self, count: int) -> None:
        """Refuses a size that is past the limit, before anything of that size is made."""
        self._expected += count
        if self._expected > limits.ROWS:
            raise self.error(limits.too_many(self._expected, "rows", limits.ROWS))

    def skip_line(self) -> None:
        while self._next is not None and self._next[0] == self._line:
            self._next = next(self._words, None)

    def end(self) -> None:
        if self._next is not None:
            self._line, word = self._next
            raise self.error(
                f"{quoted(word)} comes after the end of the data. Is the format right?"
            )


def benchmark_sheets(file: str, text: str, format: str) -> dict[str, Sheet]:
    numbers = _Numbers(file, text)
    tables = _PARSERS[format](numbers)
    numbers.end()
    return {name: Sheet(f"{file} as {name}", rows) for name, rows in tables.items()}


def _shop(numbers: _Numbers, flexible: bool) -> Tables:
    jobs = numbers.whole("the number of jobs")
    machines = numbers.whole("the number of machines", most=_MOST_MACHINES)
    numbers.skip_line()
    routings: list[list[object]] = []
    used = set()
    for job in range(1, jobs + 1):
        steps = numbers.whole("a job's number of operations") if flexible else machines
        for step in range(1, steps + 1):
            choices = numbers.whole("a number of alternatives", most=machines) if flexible else 1
            numbers.expect(choices)
            for _ in range(choices):
                machine = numbers.whole("a machine", 0, machines)
                used.add(machine)
                routings.append([f"J{job}", step, f"M{machine}", numbers.take("a time")])
    first = 0 if 0 in used else 1
    return {
        "facilities": [
            ["facility"],
            *([f"M{n}"] for n in sorted({*used, *range(first, first + machines)})),
        ],
        "routings": [["part", "step", "facility", "run_time"], *routings],
        "orders": [["order", "part"], *([f"J{job}", f"J{job}"] for job in range(1, jobs + 1))],
    }


def _matrix(numbers: _Numbers, size: int, what: str) -> dict[tuple[int, ...], float]:
    numbers.expect(size * size)
    return {pair: numbers.take(what) for pair in product(range(1, size + 1), repeat=2)}


def _qaplib(numbers: _Numbers) -> Tables:
    size = numbers.whole("the number of facilities")
    flows, distances = _matrix(numbers, size, "a flow"), _matrix(numbers, size, "a distance")
    return {
        "facilities": [["facility"], *([f"F{n}"] for n in range(1, size + 1))],
        "locations": [["location"], *([f"L{n}"] for n in range(1, size + 1))],
        "flows": [
            ["from", "to", "amount"],
            *([f"F{a}", f"F{b}", amount] for (a, b), amount in flows.items() if amount),
        ],
        "distances": [
            ["from", "to", "distance"],
            *([f"L{a}", f"L{b}", far] for (a, b), far in distances.items() if far or a != b),
        ],
    }


def _srflp(numbers: _Numbers) -> Tables:
    size = numbers.whole("the number of facilities")
    widths = [numbers.take("a length") for _ in range(size)]
    matrix = _matrix(numbers, size, "a flow")
    flows: list[list[object]] = []
    for a, b in combinations(range(1, size + 1), 2):
        # Some copies fill one triangle only.
        amounts = {matrix[a, b], matrix[b, a]} - {0}
        if len(amounts) > 1:
            raise numbers.error(f"The matrix must be symmetric, but is not for {a} and {b}.")
        flows += [[f"F{a}", f"F{b}", amount] for amount in amounts]
    return {
        "facilities": [["facility", "width"], *([f"F{n}", w] for n, w in enumerate(widths, 1))],
        "flows": [["from", "to", "amount"], *flows],
    }


_PARSERS: dict[str, Callable[[_Numbers], Tables]] = {
    "jsp": lambda numbers: _shop(numbers, flexible=False),
    "fjsp": lambda numbers: _shop(numbers, flexible=True),
    "qaplib": _qaplib,
    "srflp": _srflp,
}
