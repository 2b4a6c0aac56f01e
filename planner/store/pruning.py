"""Finds and deletes the runs that nothing needs."""

from collections.abc import Collection
from datetime import timedelta

import sqlalchemy as sa

from planner.store.database import database_time
from planner.store.figures import EVER_PUBLISHED
from planner.store.revisions import plant_id
from planner.store.schema.jobs import firing_runs, firings
from planner.store.schema.runs import run_changes, run_links, runs
from planner.store.schema.scenarios import scenario_changes, sweeps

_UNNEEDED = (
    runs.c.state.not_in(("queued", "running")),
    ~EVER_PUBLISHED,
    runs.c.id.not_in(sa.select(firing_runs.c.run_id).join(firings).filter_by(finished_at=None)),
    *(
        runs.c.id.not_in(sa.select(column).where(column.is_not(None)))
        for column in (
            run_links.c.source_run_id,
            run_changes.c.layout_run_id,
            scenario_changes.c.layout_run_id,
        )
    ),
)


def old_runs(
    connection: sa.Connection, age: timedelta, keep: int, plant: str | None = None
) -> list[int]:
    """Unneeded runs of that age, but for the newest `keep` of each scenario and problem."""
    # A sweep's runs are counted apart, or they would push out their scenario's own plans.
    alike = runs.c.scenario_id, runs.c.problem, runs.c.sweep_values.is_(None)
    rank = sa.func.row_number().over(partition_by=alike, order_by=runs.c.id.desc())
    ranked = sa.select(runs.c.id, rank.label("rank")).subquery()
    query = sa.select(runs.c.id).where(
        *_UNNEEDED,
        runs.c.created_at <= database_time(connection) - age,
        runs.c.id.in_(sa.select(ranked.c.id).where(ranked.c.rank > keep)),
    )
    if plant is not None:
        query = query.where(runs.c.plant_id == plant_id(connection, plant))
    return list(connection.scalars(query.order_by(runs.c.id)))


def delete_runs(connection: sa.Connection, run_ids: Collection[int]) -> list[int]:
    """Deletes those that are still unneeded, with their plans and any sweep left empty."""
    deleted = runs.delete().where(runs.c.id.in_(run_ids), *_UNNEEDED)
    rows = connection.execute(deleted.returning(runs.c.id, runs.c.sweep_id)).all()
    thinned = sweeps.c.id.in_({sweep for _, sweep in rows if sweep is not None})
    is_empty = ~sa.exists().where(runs.c.sweep_id == sweeps.c.id)
    connection.execute(sweeps.delete().where(thinned, is_empty))
    return sorted(run_id for run_id, _ in rows)
