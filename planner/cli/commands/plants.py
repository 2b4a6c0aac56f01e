"""The commands that read plants in."""

import shlex
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import planner
from planner.cli import options as o
from planner.cli.rendering.output import remark, say, say_json
from planner.model.errors import InputError

if TYPE_CHECKING:
    from planner.service.plants.importing import Imported

commands = typer.Typer()


@commands.command()
def template(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The .xlsx file to make.")],
    as_json: o.AsJson = False,
) -> None:
    """Write a workbook to fill in, with examples and help."""
    from planner.formats import write_template

    if file.suffix.lower() != ".xlsx":
        raise InputError(f"The template is a workbook, so its name must end in .xlsx: {file}")
    if file.exists():
        raise InputError(f"{file} exists, and may hold your work. Choose another name.")
    write_template(file)
    if as_json:
        say_json({"file": str(file)})
    else:
        say(f"Wrote {file}. Fill it in, and then: planner solve {shlex.quote(str(file))}")


@commands.command()
def check(
    source: o.SourcePath,
    format: o.Format = None,
    reading: o.ReadingSettings = None,
    as_json: o.AsJson = False,
) -> None:
    """List every fault in a source, and store nothing."""
    from planner.formats import read_plant
    from planner.model.tables import TABLES

    read = read_plant(source, format=format, reading=o.pairs("--reading", reading))
    plant, notes = read.plant, read.notes
    sizes = {name: len(plant.rows(name)) for name in TABLES if plant.rows(name)}
    if as_json:
        say_json({"plant": plant.name, "tables": sizes, "notes": notes, "faults": []})
    else:
        rows = ", ".join(f"{name} {size:,}" for name, size in sizes.items())
        say("\n".join((*notes, f"{plant.name} has no faults. Rows: {rows}.")))


@commands.command("import")
def import_(
    source: o.SourcePath,
    name: o.PlantName = None,
    format: o.Format = None,
    reading: o.ReadingSettings = None,
    as_json: o.AsJson = False,
) -> None:
    """Store a source as its plant's next revision."""
    settings = o.pairs("--reading", reading)
    with planner.Workspace() as workspace:
        imported = workspace.import_plant(source, name=name, format=format, reading=settings)
    if as_json:
        say_json(asdict(imported))
    else:
        remark(*imported.notes)
        say(import_line(imported))


def import_line(imported: "Imported") -> str:
    if not imported.changed:
        return f"{imported.plant} has not changed since revision {imported.revision}."
    return (
        f"Imported {imported.plant} as revision {imported.revision}. "
        f"Rows added: {imported.rows_added:,}; removed: {imported.rows_removed:,}."
    )
