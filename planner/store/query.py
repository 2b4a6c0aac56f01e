"""Runs a user's own SQL, in a way that cannot write."""

import re
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import sqlalchemy as sa

from planner.model.errors import InputError, not_one_of
from planner.store.database import BUSY_SECONDS, Database

_ONLY_READS = "planner sql only reads. Give it one query that begins with SELECT or WITH."
_FIRST_WORD = re.compile(r"(?:\s|\(|--[^\n]*+|/\*.*?\*/)*+(\w*)", re.DOTALL)
_QUERY_WORDS = ("select", "with", "values", "table", "pragma")
_UNKNOWN_TABLE = re.compile(r'no such table: (\S+)|^relation "(.+)" does not exist')

_SQLITE_READS = (
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
)
_SQLITE_LISTINGS = ("table_list", "table_info", "index_list", "index_info", "foreign_key_list")


class Answer(NamedTuple):
    columns: list[str]
    rows: Sequence[tuple[Any, ...]]


def read_only(database: Database, query: str) -> Answer:
    # This look is for the sake of a clear message. What prevents writing is the database itself.
    first = _FIRST_WORD.match(query)
    if first is None or first[1].lower() not in _QUERY_WORDS:
        raise InputError(_ONLY_READS)
    with database.reading() as connection:
        try:
            if database.is_sqlite:
                return _ask_sqlite(Path(str(database.url.database)), query)
            return _ask_postgresql(connection, query)
        except connection.dialect.loaded_dbapi.Error as error:
            cause = str(error).partition("\n")[0].rstrip(".")
    raise InputError(_explained(database, cause))


def _ask_sqlite(file: Path, query: str) -> Answer:
    address = f"{file.as_uri()}?mode=ro"
    with closing(sqlite3.connect(address, uri=True, timeout=BUSY_SECONDS)) as connection:
        # A read-only file can still attach, and so create, another one.
        connection.set_authorizer(_authorise)
        return _answer(connection.execute(query))


def _authorise(action: int, subject: str | None, *_: str | None) -> int:
    allowed = (
        action in _SQLITE_READS
        or (action == sqlite3.SQLITE_PRAGMA and (subject or "").lower() in _SQLITE_LISTINGS)
        # Table-valued functions such as json_each ask for this, though they write nothing.
        or (action == sqlite3.SQLITE_UPDATE and subject == "sqlite_master")
    )
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


def _ask_postgresql(connection: sa.Connection, query: str) -> Answer:
    connection.exec_driver_sql("SET TRANSACTION READ ONLY")
    # A superuser's functions can write files, even in a read-only transaction.
    if connection.exec_driver_sql("SHOW is_superuser").scalar() == "on":
        connection.exec_driver_sql("SET LOCAL ROLE pg_read_all_data")
    driver: Any = connection.connection.driver_connection
    try:
        # A named cursor takes one statement, which must be a query with no writing part.
        with driver.cursor("answer") as cursor:
            return _answer(cursor.execute(query))
    finally:
        # The query may have taken session locks, so the connection is not used again.
        connection.invalidate()


def _answer(cursor: Any) -> Answer:
    return Answer([column[0] for column in cursor.description or ()], cursor.fetchall())


def _explained(database: Database, cause: str) -> str:
    if unknown := _UNKNOWN_TABLE.search(cause):
        with database.reading() as connection:
            views = sorted(sa.inspect(connection).get_view_names())
        return not_one_of(unknown[1] or unknown[2], "a view", views)
    if re.search("authoriz|read-only|one statement|multiple commands|DECLARE CURSOR", cause):
        return _ONLY_READS
    return f"The query failed: {cause}."
