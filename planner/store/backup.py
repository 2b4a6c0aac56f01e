"""Copies a whole database. A backup is an SQLite file, whichever database it was taken from."""

import sqlalchemy as sa

from planner.model.errors import InputError
from planner.store.database import Database
from planner.store.schema import METADATA
from planner.store.schema.plants import plants
from planner.store.schema.workers import workers

_ROWS_AT_ONCE = 5_000


def copy_database(source: Database, target: Database) -> int:
    """Copies the rows of one instant into an empty database, all or none. Gives their number."""
    with source.reading() as reader, target.writing() as writer:
        if not source.is_sqlite:
            reader.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        if writer.scalar(sa.select(plants.c.id).limit(1)) is not None:
            raise InputError(
                f"The database {target.name} holds plants, and was left untouched. "
                "Name an empty one in PLANNER_DATABASE_URL."
            )
        tables = [table for table in METADATA.sorted_tables if table is not workers]
        return sum(_copy_table(reader, writer, table) for table in tables)


def _copy_table(reader: sa.Connection, writer: sa.Connection, table: sa.Table) -> int:
    # In the order of their keys, a scenario's parent comes before it.
    query = table.select().order_by(*table.primary_key).execution_options(yield_per=_ROWS_AT_ONCE)
    count = 0
    for rows in reader.execute(query).mappings().partitions():
        writer.execute(table.insert(), list(map(dict, rows)))
        count += len(rows)
    if "id" in table.c:
        _set_last_id(writer, table, _last_id(reader, table))
    return count


def _last_id(connection: sa.Connection, table: sa.Table) -> int:
    """The highest id ever given out, which may be that of a run that has been pruned."""
    if connection.dialect.name == "sqlite":
        counter = "SELECT seq FROM sqlite_sequence WHERE name = :name"
    else:
        counter = "SELECT pg_sequence_last_value(pg_get_serial_sequence(:name, 'id'))"
    counted = connection.scalar(sa.text(counter), {"name": table.name})
    return max(counted or 0, connection.scalar(sa.select(sa.func.max(table.c.id))) or 0)


def _set_last_id(connection: sa.Connection, table: sa.Table, last: int) -> None:
    if connection.dialect.name != "sqlite":
        statements = ["SELECT setval(pg_get_serial_sequence(:name, 'id'), :last)"]
    elif table.kwargs.get("sqlite_autoincrement"):
        statements = [
            "DELETE FROM sqlite_sequence WHERE name = :name",
            "INSERT INTO sqlite_sequence (name, seq) VALUES (:name, :last)",
        ]
    else:
        return
    for statement in statements if last else ():
        connection.execute(sa.text(statement), {"name": table.name, "last": last})
