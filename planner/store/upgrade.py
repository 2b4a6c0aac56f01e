"""Brings a database to this release's schema. Alembic is imported only if there is work for it."""

import threading
from importlib.resources import files
from pathlib import Path

import sqlalchemy as sa

from planner.model.errors import PlannerError

MIGRATIONS = Path(str(files("planner.migrations")))
#: Each migration's file name begins with its version, and the versions rise.
VERSIONS = sorted(path.name[:4] for path in MIGRATIONS.glob("versions/[0-9]*.py"))

_ADVISORY_LOCK = int.from_bytes(b"planner")
# Alembic keeps the running migration in module globals.
_ALEMBIC = threading.Lock()


def upgrade(connection: sa.Connection, name: str) -> bool:
    """Migrates in one transaction, one process at a time. Says whether this call did so."""
    if _is_current(connection, name):
        return False
    try:
        _lock(connection)
        if _is_current(connection, name):
            return False
        _migrate(connection)
        connection.commit()
        return True
    finally:
        connection.rollback()
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql("PRAGMA foreign_keys = ON")


def _is_current(connection: sa.Connection, name: str) -> bool:
    if not sa.inspect(connection).has_table("alembic_version"):
        return False
    version = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    if version is not None and version not in VERSIONS:
        raise PlannerError(
            f"The database {name} was made by a newer release of planner: its schema is "
            f"{version}, and this release knows up to {VERSIONS[-1]}. It was left untouched. "
            "Upgrade planner, or choose another database with PLANNER_DATABASE_URL."
        )
    return bool(version == VERSIONS[-1])


def _lock(connection: sa.Connection) -> None:
    # A new transaction, so that the second look sees what the lock's last holder did.
    connection.rollback()
    if connection.dialect.name == "sqlite":
        # With foreign keys on, rebuilding a table would delete the rows that depend on it.
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_ADVISORY_LOCK)))


def _migrate(connection: sa.Connection, to: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _ALEMBIC:
        command.upgrade(config, to)
    is_sqlite = connection.dialect.name == "sqlite"
    if is_sqlite and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        raise PlannerError("The upgrade would break a foreign key, so nothing was changed.")
