"""The commands that make and keep scenarios."""

import codecs
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

import planner
from planner.cli import options as o
from planner.cli.rendering.answers import say_section
from planner.cli.rendering.output import remark, say, say_json, say_table
from planner.model import limits
from planner.model.errors import Fault, InputError

if TYPE_CHECKING:
    from planner.service.scenarios.managing import Scenario

commands = typer.Typer()
scenario = typer.Typer(help="Ask what if: keep named changes to a plant.", no_args_is_help=True)
commands.add_typer(scenario, name="scenario")

Name = Annotated[str, Argument(metavar="NAME", help="The scenario's name.")]
OfPlant = Annotated[
    str | None, Option("--plant", metavar="P", help="Its plant, if the database has several.")
]
Sets = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="TABLE.KEY.COLUMN=VALUE",
        help="Set cells. * in the key matches any, and a value of +20% scales. The column count "
        "says how many machines, vehicles or operators there are.",
    ),
]
Adds = Annotated[
    list[str] | None,
    Option("--add", metavar="'TABLE.KEY, COLUMN=VALUE, ...'", help="Add a row."),
]
Removes = Annotated[list[str] | None, Option("--remove", metavar="TABLE.KEY", help="Remove rows.")]
ChangesFile = Annotated[
    Path | None,
    Option("--changes", metavar="FILE", help="A text file of lines such as: remove orders.A17"),
]
LayoutRun = Annotated[
    int | None, Option(metavar="RUN", help="Put the facilities where this run has them.")
]


@scenario.command()
def add(
    name: Name,
    plant: OfPlant = None,
    parent: Annotated[str, Option(metavar="S", help="The scenario that it builds on.")] = "base",
    sets: Sets = None,
    adds: Adds = None,
    removes: Removes = None,
    file: ChangesFile = None,
    layout: LayoutRun = None,
    as_json: o.AsJson = False,
) -> None:
    """Add a scenario. Its changes apply in this order: --changes, --layout, --remove, --add, --set.

    \b
    Another machine:  --set facilities.Turning.count=3
    A Saturday shift: --add 'shifts.*/Sat/06:00/14:00'
    A rush order:     --add 'orders.Rush, part=Spindle, quantity=10, due=2027-01-12'
    20% more demand:  --set 'orders.*.quantity=+20%'
    """
    lines = _lines(file, layout, removes, adds, sets)
    with planner.Workspace() as workspace:
        added = workspace.add_scenario(_plant(workspace, plant), name, lines, parent=parent)
    _say_scenario(added, as_json)
    if not as_json:
        words = ("planner", "solve", added.plant, "--scenario", added.name)
        say(f"\nTo plan it: {shlex.join(words)}")


@scenario.command()
def change(
    name: Name,
    plant: OfPlant = None,
    sets: Sets = None,
    adds: Adds = None,
    removes: Removes = None,
    file: ChangesFile = None,
    layout: LayoutRun = None,
    drop: Annotated[
        list[int] | None, Option(metavar="N", help="Take back the change with this number.")
    ] = None,
    as_json: o.AsJson = False,
) -> None:
    """Append changes to a scenario, or take some back. Its earlier runs stay as they are."""
    lines = _lines(file, layout, removes, adds, sets)
    if not lines and not drop:
        raise InputError("Give a change: --set, --add, --remove, --changes, --layout or --drop.")
    with planner.Workspace() as workspace:
        changed = workspace.change_scenario(_plant(workspace, plant), name, lines, drop=drop or ())
    _say_scenario(changed, as_json)


@scenario.command("list")
def list_(
    plant: o.OnlyPlant = None,
    archived: Annotated[bool, Option("--archived", help="List archived ones too.")] = False,
    as_json: o.AsJson = False,
) -> None:
    """List the scenarios, and say which no longer apply."""
    from planner.service.documents import document

    with planner.Workspace() as workspace:
        found = workspace.scenarios(plant, archived=archived)
    if as_json:
        say_json(document(found))
    elif not found:
        say("There are no plants yet. `planner import` and `planner demo` store one.")
    else:
        rows = [(s.plant, s.name, s.parent, len(s.changes), _condition(s)) for s in found]
        say_table(("Plant", "Scenario", "Parent", "Changes", ""), rows, [3])


@scenario.command()
def show(
    name: Name, plant: OfPlant = None, all_rows: o.AllRows = False, as_json: o.AsJson = False
) -> None:
    """Show a scenario's changes, and what they do to the newest revision."""
    with planner.Workspace() as workspace:
        _say_scenario(workspace.scenario(_plant(workspace, plant), name), as_json, all_rows)


@scenario.command()
def archive(name: Name, plant: OfPlant = None, as_json: o.AsJson = False) -> None:
    """Put a scenario away. Its runs stay."""
    _set_archived(name, plant, as_json, archived=True)


@scenario.command()
def restore(name: Name, plant: OfPlant = None, as_json: o.AsJson = False) -> None:
    """Bring an archived scenario back."""
    _set_archived(name, plant, as_json, archived=False)


def _set_archived(name: str, plant: str | None, as_json: bool, *, archived: bool) -> None:
    from planner.service.documents import document

    with planner.Workspace() as workspace:
        found = workspace.archive_scenario(_plant(workspace, plant), name, archived=archived)
    if as_json:
        say_json(document(found))
    else:
        say(f"The scenario {found.name} is {'archived' if archived else 'in use'}.")


def _plant(workspace: "planner.Workspace", name: str | None) -> str:
    if name is not None:
        return name
    names = workspace.plants()
    if len(names) != 1:
        known = f"Choose from: {', '.join(names)}." if names else "`planner import` stores one."
        raise InputError(f"--plant must name a plant in the database. {known}")
    return names[0]


def _lines(file: Path | None, layout: int | None, *flags: list[str] | None) -> list[str]:
    from planner.service.scenarios.changes import change_text, read_changes

    lines = [] if file is None else list(map(change_text, read_changes(_text(file), str(file))))
    lines += [] if layout is None else [f"layout {layout}"]
    for action, texts in zip(("remove", "add", "set"), flags, strict=True):
        lines += [f"{action} {text}" for text in texts or ()]
    return lines


def _text(file: Path) -> str:
    try:
        with file.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
        if len(data) <= limits.FILE_BYTES:
            is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            return data.decode("utf-16" if is_wide else "utf-8-sig")
        cause = f"It is larger than the limit of {limits.FILE_BYTES:,} bytes."
    except OSError as error:
        cause = f"It cannot be read: {error.strerror}."
    except UnicodeError:
        cause = "It must be text in UTF-8, with a change such as `remove orders.A17` on each line."
    raise InputError(Fault(cause, str(file)))


def _condition(found: "Scenario") -> str:
    return "archived" if found.archived else "no longer applies" if found.faults else ""


def _say_scenario(found: "Scenario", as_json: bool, all_rows: bool = False) -> None:
    from planner.report.answers.differences import differences_section
    from planner.service.documents import document

    if as_json:
        say_json(document(found))
        remark(*found.notes)
        return
    over = "is the plant as it was imported" if found.parent is None else f"over {found.parent}"
    say(
        ", ".join(
            filter(None, (f"Scenario {found.name} of {found.plant} {over}", _condition(found)))
        )
    )
    rows = [("inherited", text) for text in found.inherited]
    rows += [(str(number), text) for number, text in enumerate(found.changes, 1)]
    if rows:
        say()
        say_table(None, rows, [0])
        if not found.faults:
            say_section(differences_section("What it changes", found.differences), all_rows)
    if found.faults or found.notes:
        say("\n" + "\n".join((*found.faults, *(f"Note: {note}" for note in found.notes))))
