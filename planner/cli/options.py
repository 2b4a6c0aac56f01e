"""The arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from planner.model.errors import InputError


def read_seconds(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        from planner.formats import read_duration
        from planner.model.tables import Settings
    try:
        return read_duration(text, Settings(time_unit="s"))
    except InputError as error:
        raise BadParameter(str(error)) from None


AsJson = Annotated[bool, Option("--json", help="Print JSON, and nothing else.")]
ToPage = Annotated[
    Path | None, Option("--to", metavar="FILE", help="Also write it as an .html page.")
]
AllRows = Annotated[bool, Option("--all", help="Print long tables in full.")]
RunNumber = Annotated[int, Argument(metavar="RUN", help="The run's number.")]
Scenario = Annotated[str, Option(metavar="NAME", help="The scenario.")]
StoredPlant = Annotated[str, Argument(metavar="PLANT", help="A stored plant's name.")]

OnlyPlant = Annotated[str | None, Option(metavar="NAME", help="Only this plant's.")]
OnlyScenario = Annotated[str | None, Option(metavar="NAME", help="Only this scenario's.")]
OnlyProblem = Annotated[str | None, Option(metavar="P", help="Only this problem's.")]

SourcePath = Annotated[
    str, Argument(metavar="SOURCE", help="A workbook, or a folder or zip of CSV files.")
]
PlantName = Annotated[
    str | None, Option("--plant", metavar="NAME", help="Store the source under this name.")
]
Format = Annotated[
    str | None,
    Option("--format", metavar="F", help="A benchmark format: jsp, fjsp, qaplib or srflp."),
]
ReadingSettings = Annotated[
    list[str] | None,
    Option(
        "--reading",
        metavar="KEY=VALUE",
        help="For an ambiguous source: encoding, decimal_mark, date_order or repeated_hour.",
    ),
]

Problem = Annotated[
    str | None,
    Option(metavar="P", help="schedule (the default), line, loop, assign, cells, floor."),
]
Method = Annotated[str, Option(metavar="M", help="auto, search, or another of the problem's.")]
Objective = Annotated[
    str | None, Option(metavar="O", help="What to minimise, such as makespan or tardiness.")
]
MethodOptions = Annotated[
    list[str] | None, Option("--option", metavar="KEY=VALUE", help="An option of the method.")
]
TimeLimit = Annotated[
    float | None,
    Option(
        metavar="SECONDS",
        parser=read_seconds,
        help="10 by default, or such as 5min. Compiling does not count.",
    ),
]
Iterations = Annotated[
    int | None, Option(metavar="N", help="Stop after N steps. With one thread, a seed repeats.")
]
Now = Annotated[
    str | None,
    Option(
        metavar="INSTANT",
        help="Schedule from here on: a date and time, a number, or now. A plan that is given none "
        "begins at the latest reported progress, or else at the plant's start.",
    ),
]
Threads = Annotated[int | None, Option(metavar="N", help="By default, one for each core.")]
Seed = Annotated[int, Option(metavar="N", help="Seeds the random choices.")]


def pairs(flag: str, texts: list[str] | None) -> dict[str, str]:
    """The values of a repeated KEY=VALUE option."""
    found: dict[str, str] = {}
    for text in texts or ():
        key, equals, value = (part.strip() for part in text.partition("="))
        if not key or not equals:
            raise InputError(f'{flag} takes KEY=VALUE, not "{text}".')
        if found.setdefault(key, value) != value:
            raise InputError(f'{flag} gives {key} twice: "{found[key]}" and "{value}".')
    return found
