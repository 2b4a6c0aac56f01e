"""The connection to SQLite or PostgreSQL, and the transactions on it."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from planner.model.errors import PlannerError
from planner.store.address import parse_address, public_name
from planner.store.upgrade import upgrade

#: How long an SQLite writer waits for its turn. The largest import takes a fraction of it.
BUSY_SECONDS = 300
_CONNECT_SECONDS = 10


class DatabaseError(PlannerError):
    """The database could not be reached, or refused a statement. Nothing was half stored."""


class Database:
    """Connects when first used, and then brings the schema up to date. Threads may share it."""

    def __init__(self, address: str) -> None:
        self.url = parse_address(address)
        self.name = public_name(self.url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.engine = _sqlite_engine(self.url) if self.is_sqlite else _postgresql_engine(self.url)
        self._ready = False
        self._opening = threading.Lock()

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """A transaction that never waits for a writer, and is rolled back."""
        self.open()
        with self._connection() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction that is committed if its block ends without an error."""
        self.open()
        with self._connection() as connection:
            # SQLite waits for the write lock at the start, but fails if it needs it halfway.
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
            connection.commit()

    def open(self) -> bool:
        """Makes or upgrades the schema, and says whether it had to."""
        with self._opening:
            if self._ready:
                return False
            with self._connection() as connection:
                upgraded = upgrade(connection, self.name)
                if self.is_sqlite:
                    _use_write_ahead_log(connection)
            self._ready = True
            return upgraded

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _connection(self) -> Iterator[sa.Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except (sa.exc.DBAPIError, self.engine.dialect.loaded_dbapi.Error) as error:
            cause = str(getattr(error, "orig", error)).strip().partition("\n")[0].rstrip(".")
            raise DatabaseError(
                f"The database {self.name} cannot be used: {cause}. "
                "PLANNER_DATABASE_URL chooses the database."
            ) from error


def database_time(connection: sa.Connection) -> datetime:
    """The time by the database's clock, which is the one that all machines agree on."""
    if connection.dialect.name == "sqlite":
        return datetime.now(UTC)
    moment: datetime = connection.execute(sa.select(sa.func.clock_timestamp())).scalar_one()
    return moment.astimezone(UTC)


def _sqlite_engine(url: sa.URL) -> sa.Engine:
    # With no isolation level the driver leaves BEGIN to us, and DDL can be rolled back.
    options = {"timeout": BUSY_SECONDS, "isolation_level": None}
    engine = sa.create_engine(url, connect_args=options, max_overflow=-1)

    @sa.event.listens_for(engine, "connect")
    def enforce_foreign_keys(connection: sqlite3.Connection, _: Any) -> None:
        connection.execute("PRAGMA foreign_keys = ON")

    return engine


def _postgresql_engine(url: sa.URL) -> sa.Engine:
    defaults = {"connect_timeout": _CONNECT_SECONDS, "application_name": "planner"}
    # A connection that the network has silently dropped must fail well within a lease.
    defaults |= {"keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 30_000}
    options = {key: value for key, value in defaults.items() if key not in url.query}
    return sa.create_engine(url, connect_args=options, pool_pre_ping=True)


def _use_write_ahead_log(connection: sa.Connection) -> None:
    """Lets readers work beside a writer. The switch ignores the busy timeout, hence the loop."""
    for _ in range(100):
        with suppress(sa.exc.OperationalError):
            connection.exec_driver_sql("PRAGMA journal_mode = WAL").close()
            return
        time.sleep(0.02)
