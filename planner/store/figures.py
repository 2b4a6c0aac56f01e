"""Reads the outcome and metrics of many runs at once, without their plans."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from planner.store.revisions import plant_id
from planner.store.scenarios import scenario_id
from planner.store.schema.plans import metrics
from planner.store.schema.plants import plants
from planner.store.schema.runs import publications, runs
from planner.store.schema.scenarios import scenarios

Row = dict[str, Any]

EVER_PUBLISHED = sa.exists().where(publications.c.run_id == runs.c.id)
_FIGURES = (
    sa.select(
        runs.c.id.label("run"),
        plants.c.name.label("plant"),
        scenarios.c.name.label("scenario"),
        *runs.c["revision", "problem", "state", "status", "objective_name", "objective", "bound"],
        *runs.c["cause", "time_unit", "finished_at"],
        EVER_PUBLISHED.label("published"),
        runs.c.sweep_values.label("values"),
    )
    .join_from(runs, scenarios)
    .join(plants)
    .order_by(runs.c.id)
)


def of_runs(connection: sa.Connection, run_ids: Sequence[int]) -> list[Row]:
    found = {row["run"]: row for row in _figures(connection, runs.c.id.in_(run_ids))}
    return [found[run_id] for run_id in run_ids]


def of_sweep(connection: sa.Connection, sweep: int) -> list[Row]:
    return _figures(connection, runs.c.sweep_id == sweep)


def of_history(
    connection: sa.Connection, plant: str, scenario: str | None, problem: str | None
) -> list[Row]:
    """The runs of `v_history`. A sweep's run is not its scenario's plan, unless it is published."""
    wanted = [
        runs.c.plant_id == plant_id(connection, plant),
        runs.c.state.in_(("done", "cancelled")),
        runs.c.objective.is_not(None),
        runs.c.sweep_values.is_(None) | EVER_PUBLISHED,
    ]
    if scenario is not None:
        wanted.append(runs.c.scenario_id == scenario_id(connection, plant, scenario))
    if problem is not None:
        wanted.append(runs.c.problem == problem)
    return _figures(connection, *wanted)


def _figures(connection: sa.Connection, *wanted: sa.ColumnElement[bool]) -> list[Row]:
    rows = connection.execute(_FIGURES.where(*wanted)).mappings()
    found: dict[int, Row] = {row["run"]: {**row, "metrics": {}} for row in rows}
    values = sa.select(*metrics.c["run_id", "metric", "value"]).join_from(metrics, runs)
    for run_id, metric, value in connection.execute(
        values.where(*wanted).order_by(metrics.c.run_id, metrics.c.number)
    ):
        # On PostgreSQL a run may have ended between the two queries.
        if run_id in found:
            found[run_id]["metrics"][metric] = value
    return list(found.values())
