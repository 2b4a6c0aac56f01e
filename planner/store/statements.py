"""The two ways of inserting that each database needs to be asked for differently."""

from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa


def insert_columns(
    connection: sa.Connection, table: sa.Table, columns: Mapping[str, Sequence[Any]]
) -> None:
    """Inserts many rows straight through the driver, which is several times faster."""
    dialect = connection.dialect
    converted = []
    for name, values in columns.items():
        convert = table.c[name].type.dialect_impl(dialect).bind_processor(dialect)
        converted.append(values if convert is None else map(convert, values))
    rows = zip(*converted, strict=True)
    target = f"{table.name} ({', '.join(columns)})"
    driver: Any = connection.connection.driver_connection
    if dialect.name == "sqlite":
        driver.executemany(f"INSERT INTO {target} VALUES ({', '.join('?' * len(columns))})", rows)
        return
    with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


def insert_unless_present(connection: sa.Connection, table: sa.Table, **values: Any) -> int | None:
    """The new row's id, or None if a row with the same unique values exists or is being made."""
    statement: Any
    if connection.dialect.name == "sqlite":
        from sqlalchemy.dialects import sqlite

        statement = sqlite.insert(table)
    else:
        from sqlalchemy.dialects import postgresql

        statement = postgresql.insert(table)
    made: int | None = connection.scalar(
        statement.values(values).on_conflict_do_nothing().returning(table.c.id)
    )
    return made
