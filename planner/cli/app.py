"""Gathers the commands, and turns whatever goes wrong into a message and an exit status."""

import json
import os
import sys
from collections.abc import Sequence
from dataclasses import asdict
from typing import Annotated

import typer

import planner
from planner.cli.commands import (
    database,
    jobs,
    operating,
    plants,
    questions,
    runs,
    scenarios,
    serving,
    solving,
    sweeps,
)
from planner.cli.rendering.output import say
from planner.model.errors import Fault, InputError, PlannerError

# What Typer turns a KeyboardInterrupt into.
_INTERRUPTED = 130

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
_GROUPS = (solving, plants, runs, scenarios, sweeps, questions, jobs, serving, operating, database)
for group in _GROUPS:
    app.add_typer(group.commands)


@app.callback(invoke_without_command=True)
def planner_command(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Schedules and layouts for machine shops. Begin with `planner demo`.

    Plants and plans are kept in planner.db, or in the database that PLANNER_DATABASE_URL names.

    Exit status: 0 done, 2 bad input or usage, 3 no valid plan, 1 anything else.
    """
    if version:
        print(f"planner {planner.__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def run(arguments: Sequence[str], began: float | None = None) -> int:
    """Runs one command line, and gives its exit status. A time limit counts from `began`."""
    as_json = "--json" in arguments
    try:
        status = app(arguments, prog_name="planner", standalone_mode=False, obj=began) or 0
        return _report("Stopped.", 1, as_json) if status == _INTERRUPTED else status
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        hint = f"\nSee `{context.command_path} --help`." if context else ""
        return _report(error.format_message() + hint, error.exit_code, as_json)
    except InputError as error:
        return _report(str(error), error.exit_status, as_json, error.faults, error.advice)
    except PlannerError as error:
        return _report(str(error), error.exit_status, as_json)
    except typer.Abort:
        return _report("Stopped.", 1, as_json)
    except (OSError, MemoryError) as error:
        return _report(str(error) or "There is not enough memory.", 1, as_json)
    except Exception as error:
        if os.environ.get("PLANNER_DEBUG"):
            raise
        hint = "This is a bug in planner. PLANNER_DEBUG=1 shows where it is."
        return _report(f"{type(error).__name__}: {error}\n{hint}", 1, as_json)


def _report(
    message: str,
    status: int,
    as_json: bool,
    faults: Sequence[Fault] = (),
    advice: str | None = None,
) -> int:
    from planner.report.notes.advice import advised

    say(advised(message, advice, "terminal"), sys.stderr)
    if as_json:
        print(json.dumps({"error": message, "faults": [asdict(fault) for fault in faults]}))
    return status
