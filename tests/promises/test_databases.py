import gzip
import json
from contextlib import closing

import pytest
import sqlalchemy as sa

import planner
from planner.model.request import PROBLEMS
from planner.store import upgrade
from planner.store.backup import _set_last_id
from planner.store.database import Database
from tests.promises.saving import DATABASES, everything


def unpacked(version, suffix):
    return gzip.decompress((DATABASES / f"{version}.{suffix}.gz").read_bytes())


def copy_as_it_was(file, url, version):
    """Gives PostgreSQL the old schema and the old rows, so that the upgrade happens there."""
    source, old, new = sa.create_engine(f"sqlite:///{file}"), sa.MetaData(), sa.MetaData()
    with (
        closing(Database(url)) as target,
        target.engine.begin() as writer,
        source.connect() as reader,
    ):
        upgrade._migrate(writer, version)
        old.reflect(reader)
        new.reflect(writer)
        for table in old.sorted_tables:
            rows = reader.execute(table.select().order_by(*table.primary_key)).mappings().all()
            if rows and table.name != "alembic_version":
                writer.execute(new.tables[table.name].insert(), list(map(dict, rows)))
                if "id" in table.c:
                    _set_last_id(writer, table, rows[-1]["id"])
    source.dispose()


def assert_holds(found, saved, place=""):
    """Later releases may add fields, but may lose or change none."""
    if isinstance(saved, dict):
        for key, value in saved.items():
            assert_holds(found[key], value, f"{place}/{key}")
    elif isinstance(saved, list):
        assert len(found) == len(saved), place
        for one, other in zip(found, saved, strict=True):
            assert_holds(one, other, place)
    else:
        assert found == saved, place


def in_order(rows, columns):
    return sorted(rows, key=lambda row: [(row[name] is None, row[name]) for name in columns])


@pytest.fixture(params=upgrade.VERSIONS)
def version(request):
    return request.param


@pytest.fixture
def upgraded(version, backend, blank_url, tmp_path):
    file = tmp_path / "saved.db"
    file.write_bytes(unpacked(version, "db"))
    if backend == "postgresql":
        copy_as_it_was(file, blank_url, version)
    with planner.Workspace(file if backend == "sqlite" else blank_url) as workspace:
        yield workspace


def test_a_saved_database_reads_whole(upgraded, version):
    found, saved = everything(upgraded), json.loads(unpacked(version, "json"))
    assert {row["problem"] for row in saved["views"]["v_runs"]} >= set(PROBLEMS)
    for view, rows in saved["views"].items():
        assert rows, view
        for contents in (found, saved):
            contents["views"][view] = in_order(contents["views"][view], rows[0])
    assert_holds(found, saved)


def test_work_goes_on_in_a_saved_database(upgraded):
    firing = upgraded.run_job("nightly", now="2027-03-26 08:00")
    assert firing.cause is None
    assert upgraded.run(firing.outcomes[0].run).published
    assert upgraded.solve("shop", scenario="Busy, moved", iterations=50).has_plan
