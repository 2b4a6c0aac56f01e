"""Backs a database up while it is in use, and restores a backup into an empty one."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from planner.model.errors import InputError, PlannerError
from planner.store.backup import copy_database
from planner.store.database import Database


def back_up(database: Database, file: Path) -> int:
    """Gives the number of rows. The file appears whole or not at all."""
    if file.exists():
        raise InputError(f"{file} exists, and may be an earlier backup. Choose another name.")
    if not file.parent.is_dir():
        raise InputError(f"There is no folder {file.parent}.")
    if database.is_sqlite and not Path(database.name).exists():
        raise InputError(f"There is no database {database.name}. PLANNER_DATABASE_URL names it.")
    with TemporaryDirectory(dir=file.parent, prefix=".backup-") as folder:
        draft = Path(folder, "draft.db")
        with closing(Database(str(draft))) as copy:
            rows = copy_database(database, copy)
        # Without a write-ahead log it is one file, which can be read from a read-only disk.
        with closing(sqlite3.connect(draft)) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")
        draft.rename(file)
    return rows


def restore(database: Database, file: Path) -> int:
    """Gives the number of rows. An older release's backup is upgraded as a copy."""
    _require_backup(file)
    with TemporaryDirectory() as folder:
        copy = Path(shutil.copyfile(file, Path(folder, "backup.db")))
        with closing(Database(str(copy))) as backup:
            try:
                backup.open()
            except PlannerError as error:
                raise InputError(str(error).replace(str(copy), str(file))) from None
            return copy_database(backup, database)


def _require_backup(file: Path) -> None:
    if not file.is_file():
        raise InputError(f"There is no file {file}.")
    if Path(f"{file}-wal").exists():
        raise InputError(f"{file} is in use. Copy it with `planner db backup`, and restore that.")
    try:
        address = f"{file.absolute().as_uri()}?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as connection:
            connection.execute("SELECT version_num FROM alembic_version")
            (verdict, *_), *_ = connection.execute("PRAGMA quick_check")
    except sqlite3.Error as error:
        verdict = str(error)
    if verdict != "ok":
        raise InputError(f"{file} is not a whole backup of planner's: {verdict}.")
