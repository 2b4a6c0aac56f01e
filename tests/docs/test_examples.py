"""Runs each page's shell examples in order, in one shell and an empty folder.

The shell's `planner` is a function that has this process run the command, which saves loading the
solvers for every line.
"""

import os
import re
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

import pytest

from planner.cli import app
from tests.docs.pages import PAGES, blocks

ITERATIONS = "500"
SOLVING = (["solve"], ["sweep"], ["demo"], ["job", "add"])
SERVERS = ("serve", "worker", "scheduler")

PRELUDE = """
set -e -o pipefail
planner() {{
    env -0 > "{box}/environment"
    printf '%s\\0' "$@" > "{box}/arguments"
    echo "$PWD" >&{requests}
    local status
    read -r status <&{replies}
    cat "{box}/out"
    cat "{box}/err" >&2
    return "$status"
}}
"""
#: Lines that install, build, measure or go to the network.
LEFT_OUT = re.compile(
    r"^\s*(\S*/)?(make|pip|pipx|uv|git|docker|curl|source|\.|python3? -m \S+)( (.*\\\n)*.*)?$",
    re.MULTILINE,
)


def script_of(page):
    return LEFT_OUT.sub("", "\n".join(blocks(page.read_text("utf-8"), "sh")))


def quick(arguments):
    """The command with a few iterations in place of its time limit. A server shows its help."""
    if arguments[0] in SERVERS:
        return [*arguments, "--help"]
    if not any(arguments[: len(words)] == words for words in SOLVING):
        return arguments
    if "--time-limit" in arguments:
        at = arguments.index("--time-limit")
        arguments = arguments[:at] + arguments[at + 2 :]
    return arguments if "--iterations" in arguments else [*arguments, "--iterations", ITERATIONS]


def answer(box, folder):
    arguments, variables = (
        (box / name).read_text().split("\0")[:-1] for name in ("arguments", "environment")
    )
    environment = dict(variable.split("=", 1) for variable in variables)
    assert "PLANNER_BROKER_URL" not in environment, "An example that needs a server is ```text."
    assert not environment.get("PLANNER_DATABASE_URL", "").startswith("postgres"), "So is this."
    with (
        mock.patch.dict(os.environ, environment, clear=True),
        chdir(folder),
        (box / "out").open("w") as out,
        (box / "err").open("w") as err,
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        return app.run(quick(arguments))


def run_script(script, folder, box):
    """The shell's exit status, and all that it printed."""
    (hear, requests), (replies, tell) = os.pipe(), os.pipe()
    prelude = PRELUDE.format(box=box, requests=requests, replies=replies)
    path = os.pathsep.join((str(Path(sys.executable).parent), os.environ["PATH"]))
    with (
        (box / "log").open("w") as log,
        subprocess.Popen(
            ["bash", "-c", prelude + script],
            cwd=folder,
            env=os.environ | {"PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            pass_fds=(requests, replies),
        ) as shell,
        os.fdopen(hear) as asked,
        os.fdopen(tell, "w") as told,
    ):
        os.close(requests)
        os.close(replies)
        for line in asked:
            print(answer(box, line.rstrip("\n")), file=told, flush=True)
    return shell.returncode, (box / "log").read_text()


@pytest.mark.parametrize("page", [p for p in PAGES if script_of(p).strip()], ids=lambda p: p.stem)
def test_the_pages_commands_run(page, tmp_path, tmp_path_factory):
    status, printed = run_script(script_of(page), tmp_path, tmp_path_factory.mktemp("box"))
    assert status == 0, printed[-3000:]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p.read_text("utf-8"), "python")], ids=lambda p: p.stem
)
def test_the_pages_python_runs(page, tmp_path, capsys):
    with chdir(tmp_path):
        for code in blocks(page.read_text("utf-8"), "python"):
            exec(code, {})
    assert capsys.readouterr().out or any(tmp_path.iterdir())


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.stem)
def test_the_pages_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_a_command_that_fails_fails_its_page(tmp_path, tmp_path_factory):
    script = "planner --version | cut -c 1-7\nplanner show 1\necho reached"
    status, printed = run_script(script, tmp_path, tmp_path_factory.mktemp("box"))
    assert status == 2
    assert printed.startswith("planner\nThere is no run 1.")
    assert "reached" not in printed
