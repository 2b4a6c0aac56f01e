"""The commands that work on the database itself."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.cli import options as o
from planner.cli.commands.pruning import prune
from planner.cli.rendering.output import remark, say, say_json, say_table

commands = typer.Typer()
db = typer.Typer(help="Look after the database.", no_args_is_help=True)
commands.add_typer(db, name="db")
db.command()(prune)


@commands.command()
def sql(
    query: Annotated[str, typer.Argument(metavar="QUERY", help="One SELECT, as on v_orders.")],
    as_json: o.AsJson = False,
) -> None:
    """Ask the database a question in SQL. It cannot write."""
    with planner.Workspace() as workspace:
        rows = workspace.sql(query)
    if as_json:
        say_json(rows)
    elif not rows:
        remark("No rows.")
    else:
        cells = [[round(c, 6) if isinstance(c, float) else c for c in r.values()] for r in rows]
        texts = {n for row in cells for n, cell in enumerate(row) if isinstance(cell, str)}
        say_table(list(rows[0]), cells, right=set(range(len(rows[0]))) - texts)


@db.command()
def upgrade(as_json: o.AsJson = False) -> None:
    """Make the schema, or bring it up to this release. Any other command does so too."""
    from planner.store.upgrade import VERSIONS

    with planner.Workspace() as workspace:
        name, upgraded = workspace.database.name, workspace.database.open()
    if as_json:
        say_json({"database": name, "schema": VERSIONS[-1], "upgraded": upgraded})
    else:
        say(f"{name} {'was upgraded to' if upgraded else 'is already at'} schema {VERSIONS[-1]}.")


@db.command()
def backup(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="The file to make. By default it is named by date."),
    ] = None,
    as_json: o.AsJson = False,
) -> None:
    """Copy the whole database into one SQLite file, while work goes on."""
    file = file or Path(f"planner-backup-{datetime.now():%Y-%m-%d-%H%M%S}.db")
    with planner.Workspace() as workspace:
        rows = workspace.backup(file)
    if as_json:
        say_json({"file": str(file), "rows": rows})
    else:
        say(f"Wrote {file}, with {rows:,} rows. `planner db restore` brings them back.")


@db.command()
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="What `db backup` wrote.")],
    as_json: o.AsJson = False,
) -> None:
    """Fill an empty database, SQLite or PostgreSQL, from a backup."""
    with planner.Workspace() as workspace:
        name, rows = workspace.database.name, workspace.restore(file)
    if as_json:
        say_json({"database": name, "rows": rows})
    else:
        say(f"Restored {rows:,} rows into {name}.")
