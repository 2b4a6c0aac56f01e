"""Reads a database URL, and names the database without giving its password away."""

from pathlib import Path

import sqlalchemy as sa

from planner.model.errors import InputError

_FORMS = "Write sqlite:///planner.db, or postgresql://user:password@host/database."


def parse_address(address: str) -> sa.URL:
    """The URL with its driver chosen. Anything without a scheme is the path of an SQLite file."""
    if "://" not in address:
        if "password=" in address:
            raise InputError(f"The database must be given as a URL. {_FORMS}")
        return _sqlite(sa.URL.create("sqlite", database=address))
    try:
        url = sa.make_url(address)
    except (sa.exc.ArgumentError, ValueError):
        raise InputError(f"The database URL cannot be read. {_FORMS}") from None
    backend = url.get_backend_name()
    if backend == "sqlite":
        return _sqlite(url)
    if backend not in ("postgresql", "postgres"):
        raise InputError(f'"{backend}" is not a database that planner can use. {_FORMS}')
    if "@" in f"{url.host}{url.database}":
        raise InputError("The database URL has more than one @. In a password, write it as %40.")
    return url.set(drivername="postgresql+psycopg")


def public_name(url: sa.URL) -> str:
    if url.get_backend_name() == "sqlite":
        return str(url.database)
    secrets = [key for key in url.query if "password" in key]
    return url.difference_update_query(secrets).set(drivername="postgresql").render_as_string()


def _sqlite(url: sa.URL) -> sa.URL:
    if not url.database or url.database == ":memory:":
        raise InputError(f"An SQLite database must be a file. {_FORMS}")
    return sa.URL.create("sqlite", database=str(Path(url.database).expanduser().absolute()))
