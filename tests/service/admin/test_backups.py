import sqlite3
from contextlib import closing

import pytest

from planner import Workspace
from planner.model.errors import InputError, PlannerError
from planner.store.schema import METADATA
from tests.service.canned import PLANT, use_method
from tests.workers.runs import change

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])


@pytest.fixture
def backup(workspace, monkeypatch, tmp_path):
    use_method(monkeypatch)
    workspace.solve(PLANT, problem="line")
    workspace.add_scenario("shop", "rush", ["set orders.007.weight=5"])
    workspace.add_job("nightly", plant="shop", cron="0 6 * * *", scenarios=["rush"])
    workspace.run_job("nightly")
    change(workspace, f"DELETE FROM runs WHERE id = {workspace.solve('shop').id}")
    workspace.backup(tmp_path / "backup.db")
    return tmp_path / "backup.db"


def contents(workspace):
    with workspace.database.reading() as connection:
        return {
            table.name: connection.execute(table.select().order_by(*table.primary_key)).all()
            for table in METADATA.sorted_tables
        }


def test_a_restored_database_has_every_row_and_goes_on_working(workspace, backup, blank_url):
    before = backup.read_bytes()
    with Workspace(blank_url) as restored:
        restored.restore(backup)
        assert contents(restored) == contents(workspace)
        assert restored.run_job("nightly").outcomes[0].run.id == 4
    assert backup.read_bytes() == before


@on_sqlite
def test_nothing_is_overwritten(workspace, backup):
    with pytest.raises(InputError, match="exists"):
        workspace.backup(backup)
    with pytest.raises(InputError, match="holds plants"):
        workspace.restore(backup)


@on_sqlite
@pytest.mark.parametrize("length", [0, 10, 100_000])
def test_a_backup_that_was_cut_short_is_refused(backup, blank_url, length):
    backup.write_bytes(backup.read_bytes()[:length])
    with Workspace(blank_url) as empty, pytest.raises(InputError, match="not a whole backup"):
        empty.restore(backup)


@on_sqlite
def test_a_newer_releases_file_is_refused_unharmed(backup, blank_url, tmp_path):
    with closing(sqlite3.connect(backup)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    before = backup.read_bytes()
    with Workspace(blank_url) as empty, pytest.raises(InputError, match="newer release"):
        empty.restore(backup)
    with Workspace(backup) as newer, pytest.raises(PlannerError, match="newer release"):
        newer.backup(tmp_path / "second.db")
    assert backup.read_bytes() == before and not (tmp_path / "second.db").exists()
