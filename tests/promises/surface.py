"""Lists what programs may rely on, a line for each promise, so that a new one only adds lines.

`python -m tests.promises.surface` adds the new lines to surface.txt.
"""

import dataclasses
import inspect
import tempfile
from pathlib import Path
from typing import get_args, get_type_hints, is_typeddict

import sqlalchemy as sa
import typer

import planner
from planner.cli.app import app
from planner.examples import example
from planner.report import export
from planner.web.access import Access
from planner.web.app import create_app

SNAPSHOT = Path(__file__).with_name("surface.txt")


def surface(workspace):
    return {
        *python_names(),
        *commands(typer.main.get_command(app)),
        *routes(create_app(workspace, Access()).openapi()),
        *views(workspace.database),
    }


def python_names():
    public = {f"planner.{name}": getattr(planner, name) for name in planner.__all__}
    public |= {"planner.examples.example": example, "planner.report.export": export}
    public |= {
        f"planner.Workspace.{name}": method
        for name, method in vars(planner.Workspace).items()
        if not name.startswith("_") or name == "__init__"
    }
    reached = [planner.Plant, planner.Result, type(planner.InputError("").faults[0])]
    for name, value in public.items():
        yield f"python {name}"
        if inspect.isfunction(value):
            yield from (f"python {name}({each})" for each in parameters(value))
            reached += dataclasses_in(get_type_hints(value).get("return"))
    for holder in reached:
        for field in dataclasses.fields(holder):
            if field.compare:
                yield f"python {holder.__name__}.{field.name}"
                inside = dataclasses_in(get_type_hints(holder)[field.name])
                reached += [each for each in inside if each not in reached]


def parameters(function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.VAR_KEYWORD:
            (keywords,) = filter(is_typeddict, get_args(get_type_hints(function)[parameter.name]))
            yield from (f"{name}=..." for name in keywords.__annotations__)
        else:
            bare = parameter.replace(annotation=parameter.empty)
            yield str(bare) if parameter.kind is parameter.KEYWORD_ONLY else f"{place}: {bare}"


def dataclasses_in(hint):
    if dataclasses.is_dataclass(hint):
        return [hint]
    return [found for argument in get_args(hint) for found in dataclasses_in(argument)]


def commands(command, words="planner"):
    yield f"command {words}"
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for parameter in command.params:
        is_argument = parameter in arguments
        for name in [f"<{arguments.index(parameter) + 1}>"] if is_argument else parameter.opts:
            yield f"command {words} {name}" + " required" * parameter.required
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{words} {name}")


def routes(document):
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            route = f"route {method.upper()} {path}"
            yield from (f"{route} gives {code}" for code in operation["responses"] if code < "4")
            for parameter in operation.get("parameters", ()):
                required = " required" * parameter.get("required", False)
                yield f"{route} {parameter['in']} {parameter['name']}{required}"
    for name, schema in document["components"]["schemas"].items():
        yield from (f"json {name}.{field}" for field in schema.get("properties", ()))


def views(database):
    with database.reading() as connection:
        inspector = sa.inspect(connection)
        for view in inspector.get_view_names():
            yield from (f"view {view}.{column['name']}" for column in inspector.get_columns(view))


def promised():
    return set(SNAPSHOT.read_text("utf-8").splitlines())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, planner.Workspace(f"{folder}/new.db") as new:
        SNAPSHOT.write_text("\n".join(sorted(promised() | surface(new))) + "\n", "utf-8")
