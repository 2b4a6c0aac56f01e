"""The errors that users are meant to see. Anything else that is raised is a bug."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with an input, and where. Rows count as a spreadsheet shows them."""

    cause: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        row = None if self.row is None else f"row {self.row}"
        place = ", ".join(part for part in (self.file, row, self.column) if part)
        return f"{place}: {self.cause}" if place else self.cause


class PlannerError(Exception):
    """A failure with a message that is fit to show without a traceback."""

    exit_status = 1
    #: The key of what to do about it, which `report` words for a terminal or for a browser.
    advice: str | None = None


class InputError(PlannerError):
    """Bad input or usage, with every fault that was found."""

    exit_status = 2

    def __init__(self, *faults: Fault | str, advice: str | None = None) -> None:
        self.advice = advice
        self.faults = tuple(Fault(f) if isinstance(f, str) else f for f in faults)
        super().__init__(*self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class NotFoundError(InputError):
    """A plant, scenario, run or job that is not in the database."""


class InfeasibleError(Exception):
    """Proof that no valid plan exists, with a note for each reason as its arguments.

    It stays inside a solve, which turns it into a result with the status `infeasible`.
    """


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a cause, or nothing if no known name is close."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = get_close_matches(name.casefold(), by_folded, n=1)
    return f' Did you mean "{by_folded[close[0]]}"?' if close else ""


def listed(names: Iterable[str], most: int = 8) -> str:
    """The names for a message, cut short if there are many."""
    every = list(names)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(every[:most]) + more


def sentence(text: str) -> str:
    """The text with one full stop, though it may end in a name such as "Hill Ltd."."""
    return f"{text.removesuffix('.')}."


def not_one_of(name: str, what: str, known: Iterable[str]) -> str:
    """The cause for a name that is outside a short list, with the list."""
    choices = list(known)
    listed = sentence(f" Choose from: {', '.join(choices)}") if choices else " There are none."
    return sentence(f'"{name}" is not {what}') + (did_you_mean(name, choices) or listed)
