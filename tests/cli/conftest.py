import json
from types import SimpleNamespace

import pytest

import planner
from planner.cli import app
from tests.service.canned import PLANT, use_method


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs a command line in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PLANNER_DEBUG", raising=False)

    def run(*arguments, status=0):
        ended = app.run([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert ended == status, err
        return json.loads(out) if "--json" in arguments else SimpleNamespace(out=out, err=err)

    return run


@pytest.fixture
def shop(command, monkeypatch):
    use_method(monkeypatch)
    with planner.Workspace() as workspace:
        workspace.import_plant(PLANT)
