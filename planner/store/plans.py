"""Stores a run's result as rows, and reads it back."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache
from operator import attrgetter
from typing import Any

import sqlalchemy as sa

from planner.model.clock import Clock
from planner.model.notes import Note, RowKey, as_text
from planner.model.plan import Alternative, Result
from planner.store.runs import Run
from planner.store.schema.plans import (
    LAYOUT_ROWS,
    PLAN_ROWS,
    PlanTable,
    alternatives,
    metrics,
    notes,
)
from planner.store.statements import insert_columns

Columns = dict[str, Sequence[Any]]


def save_plan(connection: sa.Connection, run_id: int, result: Result, clock: Clock) -> None:
    def insert(table: sa.Table, columns: Columns) -> None:
        if count := len(next(iter(columns.values()))):
            key: Columns = {"run_id": [run_id] * count, "number": range(1, count + 1)}
            insert_columns(connection, table, key | columns)

    for attribute, table in PLAN_ROWS.items():
        insert(table.sql, _columns(table, getattr(result, attribute), clock))
    for attribute, table in LAYOUT_ROWS.items():
        layouts = [getattr(layout, attribute) for layout in (result, *result.alternatives)]
        owners = [number for number, rows in enumerate(layouts) for _ in rows]
        columns = _columns(table, [row for rows in layouts for row in rows], clock)
        insert(table.sql, columns | {"alternative": owners})
    insert(alternatives, {"objective": [float(other.objective) for other in result.alternatives]})
    insert(metrics, {"metric": [*result.metrics], "value": [*map(float, result.metrics.values())]})
    insert(notes, _note_columns(result))


def load_result(connection: sa.Connection, run: Run) -> Result:
    """The run's result. One that has not ended, or that failed, has no rows."""

    def select(table: sa.Table, *columns: sa.Column[Any]) -> Sequence[Any]:
        query = sa.select(*columns).where(table.c.run_id == run.id).order_by(table.c.number)
        return connection.execute(query).all() if run.ended else ()

    lists: dict[str, Any] = {
        attribute: tuple(table.row_type(*row) for row in select(table.sql, *table.cells.values()))
        for attribute, table in PLAN_ROWS.items()
    }
    objectives = [objective for (objective,) in select(alternatives, alternatives.c.objective)]
    others: list[dict[str, Any]] = [{} for _ in objectives]
    for attribute, table in LAYOUT_ROWS.items():
        rows: dict[int, list[Any]] = {}
        for owner, *cells in select(table.sql, table.sql.c.alternative, *table.cells.values()):
            rows.setdefault(owner, []).append(table.row_type(*cells))
        for number, layout in enumerate((lists, *others)):
            layout[attribute] = tuple(rows.get(number, ()))
    note_rows = select(notes, *notes.c)
    return Result(
        **lists,
        alternatives=tuple(
            Alternative(objective, **layout)
            for objective, layout in zip(objectives, others, strict=True)
        ),
        metrics=dict(select(metrics, metrics.c.metric, metrics.c.value)),
        notes=tuple(row.note for row in note_rows),
        note_data=tuple(map(_note, note_rows)),
        problem=run.request.problem,
        method=run.request.method,
        objective_name=run.request.objective or "",
        status=run.status or "unknown",
        objective=run.objective,
        bound=run.bound,
        seconds=run.seconds or 0.0,
    )


def moment_of(clock: Clock, instant: float | None) -> datetime | None:
    """An instant's date and time, if it has one. A due date of "never" may lie past year 9999."""
    try:
        return None if instant is None else clock.moment(instant)
    except OverflowError:
        return None


def _note_columns(result: Result) -> Columns:
    data = result.note_data
    return {
        "note": result.notes,
        "kind": [note.kind for note in data],
        "severity": [note.severity for note in data],
        "row_keys": [[[row.table, row.key] for row in note.rows] for note in data],
        "facts": [note.facts for note in data],
    }


def _note(row: Any) -> Note:
    if row.kind is None:
        return as_text(row.note)
    return Note(row.kind, row.severity, tuple(RowKey(*key) for key in row.row_keys), row.facts)


def _columns(table: PlanTable, rows: Sequence[object], clock: Clock) -> Columns:
    @cache
    def wall_clock(instant: float | None) -> datetime | None:
        moment = moment_of(clock, instant)
        return moment and moment.replace(tzinfo=None)

    columns: Columns = {}
    for attribute, cell in table.cells.items():
        values = list(map(attrgetter(attribute), rows))
        # SQLite's driver would store a NumPy integer as bytes.
        if isinstance(cell.type, sa.Integer):
            values = [None if value is None else int(value) for value in values]
        elif isinstance(cell.type, sa.Double):
            values = [None if value is None else float(value) for value in values]
        columns[cell.name] = values
        if attribute in table.instants:
            columns[f"{attribute}_at"] = list(map(wall_clock, values))
    return columns
