import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from planner.model.errors import InputError, PlannerError
from planner.store import upgrade
from planner.store.database import Database, DatabaseError
from planner.store.revisions import plant_names, save_revision
from planner.store.schema import METADATA
from tests.service.canned import PLANT

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])


def open_once(url):
    with closing(Database(url)) as database:
        return database.open()


def test_the_migrations_make_what_the_models_declare(database):
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), METADATA) == []
        keys = sa.inspect(connection).get_multi_pk_constraint()
    for table in METADATA.tables.values():
        assert keys[None, table.name]["constrained_columns"] == table.primary_key.columns.keys()


def test_of_several_first_users_one_makes_the_schema(blank_url):
    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(open_once, [blank_url] * 4)) == [False, False, False, True]


def test_a_failed_upgrade_leaves_nothing(blank_url, monkeypatch):
    migrate = upgrade._migrate
    monkeypatch.setattr(upgrade, "_migrate", lambda connection: (migrate(connection), 1 / 0))
    with closing(Database(blank_url)) as database:
        with pytest.raises(ZeroDivisionError):
            database.open()
        assert sa.inspect(database.engine).get_table_names() == []


@on_sqlite
def test_a_current_database_is_opened_without_alembic(database_url):
    script = (
        "import sys; from planner.store.database import Database; "
        f"Database({database_url!r}).open(); sys.exit('alembic' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_newer_database_is_refused_unharmed(database, database_url):
    with database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(PlannerError, match="newer release"):
        open_once(database_url)
    with database.reading() as connection:
        assert connection.scalar(sa.text("SELECT version_num FROM alembic_version")) == "9999"
        assert connection.scalar(sa.text("SELECT count(*) FROM v_runs")) == 0


def test_an_error_undoes_the_transaction(database):
    with pytest.raises(DatabaseError, match=r"(?i)foreign key"), database.writing() as connection:
        save_revision(connection, PLANT)
        connection.exec_driver_sql(
            "INSERT INTO notes (run_id, number, note) VALUES (99, 1, 'Lost')"
        )
    with database.reading() as connection:
        assert plant_names(connection) == []


@on_sqlite
def test_readers_and_a_writer_do_not_wait_for_each_other(database):
    with closing(sqlite3.connect(database.url.database, timeout=0)) as dashboard:
        dashboard.execute("BEGIN")
        assert dashboard.execute("SELECT count(*) FROM plants").fetchone() == (0,)
        with database.writing() as writer:
            save_revision(writer, PLANT)
            with database.reading() as reader:
                assert plant_names(reader) == []
        assert dashboard.execute("SELECT count(*) FROM plants").fetchone() == (0,)


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://planner:hunter2@/plans?host={folder}",
        "postgres://planner@/plans?host={folder}&password=hunter2",
        "postgresql://planner:x@hunter2@/plans?host={folder}",
        "postgresql://planner:hunter2/plans?host={folder}",
        "mysql://planner:hunter2@/plans",
        "host={folder} password=hunter2",
    ],
)
def test_no_error_shows_the_password(url, tmp_path):
    with pytest.raises(PlannerError, match="database") as caught:
        open_once(url.format(folder=tmp_path))
    assert "hunter2" not in str(caught.value)


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    file = tmp_path / "orders.csv"
    file.write_text("order,part\n" * 50)
    with pytest.raises(DatabaseError, match="not a database"):
        open_once(str(file))
    assert Path(file).read_text() == "order,part\n" * 50


def test_sqlite_needs_a_file():
    with pytest.raises(InputError, match="must be a file"):
        Database("sqlite:///:memory:")
