from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime, timedelta, timezone

import pytest
import sqlalchemy as sa

from planner import load
from planner.examples import example
from planner.model import tables as t
from planner.model.errors import NotFoundError
from planner.store.revisions import get_revision, load_revision, save_revision
from planner.store.schema.plants import INPUTS
from tests.service.canned import PLANT


def save(database, plant):
    with database.writing() as connection:
        return save_revision(connection, plant)


def read(database, revision):
    with database.reading() as connection:
        return load_revision(connection, revision.plant, revision.number)


def stored_rows(database):
    with database.reading() as connection:
        counts = (sa.select(sa.func.count()).select_from(each.sql) for each in INPUTS.values())
        return sum(map(connection.scalar, counts))


def test_every_example_comes_back_as_it_went_in(database):
    for name in ("demo", "job-shop", "conveyor", "floor", "exchange", "line-forecasts", "loop"):
        plant = load(example(name))
        back = read(database, save(database, plant)[0])
        assert (back, back.implied) == (plant, plant.implied)
        assert not save(database, back)[1]


def test_awkward_values_come_back(database):
    repeated_hour = datetime(2027, 10, 31, 2, 30, tzinfo=timezone(timedelta(hours=1)))
    plant = replace(
        PLANT,
        facilities=(t.Facility(facility="a\tb\\N\n'旋盤'", attended=(), position=-1, x=0.1 + 0.2),),
        orders=(
            t.Order(order="", part="Shaft", release=-2.5, due=repeated_hour, quantity=2**40),
            t.Order(order="B", part="Shaft", due=datetime(9999, 12, 31, 23, 59, 59, 999000)),
        ),
        flows=(t.Flow(from_="A", to="B", amount=1.0),) * 3,
    )
    assert read(database, save(database, plant)[0]) == plant


def test_storage_grows_with_the_changed_rows_only(database):
    rows = [t.Routing(part="Shaft", step=step, facility="Saw") for step in range(0, 400, 2)]
    first = replace(PLANT, routings=tuple(rows))
    old, _ = save(database, first)
    before = stored_rows(database)
    rows[20] = replace(rows[20], run_time=4.5)
    rows.insert(100, t.Routing(part="Shaft", step=199, facility="Saw"))
    del rows[150]
    second = replace(PLANT, routings=tuple(rows))
    new, is_new = save(database, second)
    assert (is_new, new.number, new.rows_added, new.rows_removed) == (True, 2, 2, 2)
    assert stored_rows(database) == before + 2
    assert (read(database, old), read(database, new)) == (first, second)


def test_leaving_a_table_out_is_a_change(database):
    save(database, PLANT)
    revision, is_new = save(database, replace(PLANT, implied=frozenset({"parts"})))
    assert is_new
    assert read(database, revision).implied == {"parts"}


def test_imports_at_the_same_time_each_get_a_revision(database):
    plants = [replace(PLANT, orders=(t.Order(order=str(n), part="Shaft"),)) for n in range(4)]
    with ThreadPoolExecutor(4) as pool:
        revisions = [revision for revision, _ in pool.map(lambda p: save(database, p), plants)]
    assert sorted(revision.number for revision in revisions) == [1, 2, 3, 4]
    assert [read(database, revision) for revision in revisions] == plants


def test_unknown_plants_and_revisions_are_named(database):
    save(database, PLANT)
    with database.reading() as connection:
        with pytest.raises(NotFoundError, match='Did you mean "shop"'):
            get_revision(connection, "shpo")
        with pytest.raises(NotFoundError, match="revisions 1 to 1"):
            get_revision(connection, "shop", 2)
