import os
import shutil
from contextlib import closing
from uuid import uuid4

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from tests.servers import private_postgresql

# Hypothesis mixes in the literals of whichever modules are loaded, so a test's examples would
# depend on the tests before it.
providers._get_local_constants = providers.Constants
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def postgresql():
    """A private server for this process, so that parallel test workers share nothing."""
    with private_postgresql() as server:
        _administer(server, "ALTER SYSTEM SET fsync = off", "SELECT pg_reload_conf()")
        yield server


@pytest.fixture(scope="session")
def postgresql_template(postgresql):
    """The name of a migrated database, which is quicker to copy than to migrate again."""
    _administer(postgresql, "CREATE DATABASE migrated")
    _migrate(postgresql.get_uri("migrated"))
    return "migrated"


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    file = tmp_path_factory.mktemp("template") / "planner.db"
    _migrate(str(file))
    return file


@pytest.fixture(params=["sqlite", "postgresql"])
def backend(request):
    """Runs a test on each database. `parametrize("backend", ["sqlite"])` narrows it to one."""
    return request.param


@pytest.fixture
def blank_url(backend, request, tmp_path):
    """The URL of a database with no schema."""
    if backend == "sqlite":
        yield f"sqlite:///{tmp_path / 'blank.db'}"
    else:
        yield from _postgresql_copy(request.getfixturevalue("postgresql"), "template0")


@pytest.fixture
def database_url(backend, request, tmp_path):
    """The URL of a database with the schema and no rows."""
    template = request.getfixturevalue(f"{backend}_template")
    if backend == "sqlite":
        yield f"sqlite:///{shutil.copy(template, tmp_path / 'planner.db')}"
    else:
        yield from _postgresql_copy(request.getfixturevalue("postgresql"), template)


@pytest.fixture
def database(database_url):
    from planner.store.database import Database

    with closing(Database(database_url)) as opened:
        yield opened


@pytest.fixture
def workspace(database_url):
    from planner import Workspace

    with Workspace(database_url) as opened:
        yield opened


@pytest.fixture(autouse=True, scope="session")
def no_outside_services():
    """Keeps the tests away from the database and the broker of whoever runs them."""
    os.environ.pop("PLANNER_DATABASE_URL", None)
    os.environ.pop("PLANNER_BROKER_URL", None)


def _migrate(url):
    from planner.store.database import Database

    with closing(Database(url)) as database:
        database.open()


def _postgresql_copy(server, template):
    name = f"test_{uuid4().hex}"
    _administer(server, f"CREATE DATABASE {name} TEMPLATE {template}")
    yield server.get_uri(name)
    _administer(server, f"DROP DATABASE {name} WITH (FORCE)")


def _administer(server, *statements):
    import psycopg

    with psycopg.connect(server.get_uri(), autocommit=True) as connection:
        for statement in statements:
            connection.execute(statement)
