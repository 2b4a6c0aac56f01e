"""The first schema. Columns are written `name:type`, with `?` on those that may be null."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TYPES: dict[str, Any] = {
    "text": sa.Text,
    "int": sa.Integer,
    "big": sa.BigInteger,
    "real": sa.Double,
    "flag": sa.Boolean,
    "stamp": sa.DateTime,
}

INPUT_TABLES = {
    "settings": """
        name:text timezone:text start_time:real? start_at:stamp? start_offset:int? time_unit:text
        raw_store:text? finished_store:text? conveyor_speed:real? forward_cost:real
        backward_cost:real loop_length:real? cost_within_cell:real cost_between_cells:real
        block_size:real distance:text
    """,
    "facilities": """
        facility:text group_name:text? calendar:text? buffer:big? out_buffer:big? attended:text?
        x:real? y:real? width:real depth:real position:big? location:text? cell:text? shape:text?
        turns:text region:text? place_cost:real move_cost:real
    """,
    "parts": "part:text family:text? pickup_time:real dropoff_time:real",
    "routings": """
        part:text route:text? step:big facility:text setup_time:real load_time:real run_time:real
        unload_time:real wait_time:real
    """,
    "setups": "facility:text? from_name:text? to_name:text time:real",
    "vehicles": "vehicle:text home:text? speed:real? attended:text? calendar:text?",
    "hauls": """
        vehicle:text part:text? from_name:text? to_name:text? time:real? pickup_time:real?
        dropoff_time:real?
    """,
    "operators": "operator:text home:text? speed:real? calendar:text?",
    "skills": "operator:text resource:text",
    "travel": "mover:text from_name:text to_name:text time:real",
    "shifts": "calendar:text days:text start_seconds:big end_seconds:big",
    "downtime": """
        resource:text? start_time:real? start_at:stamp? start_offset:int? end_time:real?
        end_at:stamp? end_offset:int?
    """,
    "orders": """
        order_name:text part:text quantity:big release_time:real? release_at:stamp?
        release_offset:int? due_time:real? due_at:stamp? due_offset:int? weight:real route:text?
        transfer_batch:big?
    """,
    "progress": """
        order_name:text step:big facility:text? started_time:real? started_at:stamp?
        started_offset:int? finished_time:real? finished_at:stamp? finished_offset:int?
        quantity_done:big?
    """,
    "demand": "part:text quantity:real forecast:text?",
    "forecasts": "forecast:text probability:real",
    "flows": "from_name:text to_name:text amount:real cost:real forecast:text?",
    "locations": "location:text x:real? y:real? position:real?",
    "distances": "from_name:text to_name:text distance:real",
    "floor": "blocks:text use:text",
    "sites": "facility:text blocks:text point:text? cost:real",
}

PLAN_TABLES = {
    "operations": """
        order_name:text part:text step:big batch:big quantity:big facility:text arrive_time:real
        start_time:real end_time:real leave_time:real arrive_at:stamp? start_at:stamp? end_at:stamp?
        leave_at:stamp?
    """,
    "tasks": """
        order_name:text step:big? batch:big? activity:text from_name:text? facility:text
        vehicle:text? operator:text? start_time:real end_time:real start_at:stamp? end_at:stamp?
    """,
    "completions": """
        order_name:text part:text quantity:big release_time:real due_time:real? weight:real
        start_time:real end_time:real tardiness:real release_at:stamp? due_at:stamp? start_at:stamp?
        end_at:stamp?
    """,
    "resource_loads": """
        resource:text kind:text open_time:real busy_time:real setup_time:real blocked_time:real
        utilisation:real
    """,
    "regrets": "best_for:text? facilities:text forecast:text cost:real regret:real exact:flag",
    "family_members": "part:text cell:text",
    "curve_points": "seconds:real objective:real? bound:real?",
    "placements": """
        alternative:int facility:text position:big? location:text? cell:text? x:real? y:real?
        turn:big? blocks:text? moved:flag?
    """,
    "chosen_routes": "alternative:int part:text route:text? facilities:text",
    "alternatives": "objective:real",
    "metrics": "metric:text value:real",
    "notes": "note:text",
}

REQUEST = """
    problem:text method:text objective_name:text? options:text time_limit:real? iterations:int?
    threads:int? seed:int
"""


def upgrade() -> None:
    _plants()
    _scenarios()
    _runs()
    _changes()
    _plans()
    _jobs()


def _plants() -> None:
    _create("plants", "id:int name:text created_at:stamp", unique="name")
    _create(
        "revisions",
        """
        plant_id:int number:int created_at:stamp source:text? implied:text rows_added:int
        rows_removed:int
        """,
        key="plant_id number",
        refers={"plant_id": "plants"},
    )
    for name, columns in INPUT_TABLES.items():
        _create(
            name,
            f"id:int plant_id:int added_in:int removed_in:int? sort_key:real {columns}",
            refers={"plant_id added_in": "revisions", "plant_id removed_in": "revisions"},
            indexes=("plant_id removed_in",),
        )


def _scenarios() -> None:
    _create(
        "scenarios",
        "id:int plant_id:int name:text parent_id:int? created_at:stamp archived_at:stamp?",
        refers={"plant_id": "plants", "parent_id": "scenarios"},
        unique="plant_id name",
    )
    _create(
        "sweeps",
        "id:int scenario_id:int varied:text created_at:stamp",
        refers={"scenario_id": "scenarios"},
        sqlite_autoincrement=True,
    )


def _runs() -> None:
    _create(
        "runs",
        f"""
        id:int plant_id:int revision:int scenario_id:int {REQUEST} version:text
        now_time:real freeze_time:real? time_unit:text timezone:text time_zero:stamp?
        sweep_id:int? sweep_values:text?
        state:text priority:int idempotency_key:text? claim:text? worker:text? lease_until:stamp?
        machine:text? cores:int? attempts:int cancel_requested:flag
        created_at:stamp way_made_at:stamp? started_at:stamp? finished_at:stamp?
        status:text? objective:real? bound:real? seconds:real? cause:text? exit_status:int?
        """,
        refers={"plant_id revision": "revisions", "scenario_id": "scenarios", "sweep_id": "sweeps"},
        unique="idempotency_key",
        indexes=("scenario_id", "sweep_id", "state"),
        sqlite_autoincrement=True,
    )
    _create(
        "run_links",
        "run_id:int role:text source_run_id:int",
        key="run_id role",
        owners={"run_id": "runs"},
        refers={"source_run_id": "runs"},
        indexes=("source_run_id",),
    )
    _create(
        "saved_plans",
        "run_id:int plan:text saved_at:stamp",
        key="run_id",
        owners={"run_id": "runs"},
    )
    _create(
        "publications",
        "id:int run_id:int scenario_id:int problem:text published_at:stamp",
        refers={"run_id": "runs", "scenario_id": "scenarios"},
        indexes=("run_id", "scenario_id problem id"),
    )


def _changes() -> None:
    for owner in ("scenario", "run"):
        _create(
            f"{owner}_changes",
            f"""
            {owner}_id:int number:int action:text table_name:text? row_key:text cells:text
            layout_run_id:int?
            """,
            key=f"{owner}_id number",
            owners={f"{owner}_id": f"{owner}s"},
            refers={"layout_run_id": "runs"},
        )


def _plans() -> None:
    for name, columns in PLAN_TABLES.items():
        _create(
            name,
            f"run_id:int number:int {columns}",
            key="run_id number",
            owners={"run_id": "runs"},
            sqlite_with_rowid=False,
        )


def _jobs() -> None:
    _create(
        "jobs",
        f"""
        id:int name:text plant_id:int cron:text source:text? source_format:text? reading:text
        freeze_seconds:real {REQUEST} next_due_at:stamp? created_at:stamp listed:flag?
        """,
        refers={"plant_id": "plants"},
        unique="name listed",
    )
    _create(
        "job_scenarios",
        "job_id:int scenario_id:int",
        key="job_id scenario_id",
        owners={"job_id": "jobs"},
        refers={"scenario_id": "scenarios"},
    )
    _create(
        "firings",
        """
        id:int job_id:int due_at:stamp asked_now:text? state:text cause:text? attempts:int
        lease_until:stamp? started_at:stamp finished_at:stamp?
        """,
        refers={"job_id": "jobs"},
        unique="job_id due_at",
        indexes=("state",),
    )
    _create(
        "firing_runs",
        """
        firing_id:int run_id:int report:text? new_orders:int? finished_orders:int?
        newly_late_orders:int? moves:int?
        """,
        key="firing_id run_id",
        owners={"firing_id": "firings", "run_id": "runs"},
    )
    _create(
        "workers",
        "name:text machine:text slots:int fires_jobs:flag lease_until:stamp",
        key="name",
    )


def _create(
    table: str,
    columns: str,
    *,
    key: str = "id",
    refers: dict[str, str] | None = None,
    owners: dict[str, str] | None = None,
    unique: str | None = None,
    indexes: tuple[str, ...] = (),
    **options: Any,
) -> None:
    """`refers` and `owners` map columns to their parent table. Owners' deletions cascade."""

    def named(prefix: str, names: str) -> str:
        return "_".join((prefix, table, *names.split()))

    items: list[Any] = [
        sa.Column(name, TYPES[kind.rstrip("?")], nullable=kind.endswith("?"))
        for name, kind in (column.split(":") for column in columns.split())
    ]
    items.append(sa.PrimaryKeyConstraint(*key.split(), name=named("pk", "")))
    for links, on_delete in ((refers, None), (owners, "CASCADE")):
        for names, parent in (links or {}).items():
            parent_key = ("plant_id", "number") if parent == "revisions" else ("id",)
            targets = [f"{parent}.{name}" for name in parent_key]
            items.append(
                sa.ForeignKeyConstraint(
                    names.split(), targets, named("fk", names), ondelete=on_delete
                )
            )
    if unique:
        items.append(sa.UniqueConstraint(*unique.split(), name=named("uq", unique)))
    op.create_table(table, *items, **options)
    for names in indexes:
        op.create_index(named("ix", names), table, names.split())
