"""Adds each note's data beside its sentence, and material. Columns are written as in 0001."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

TYPES: dict[str, Any] = {
    "text": sa.Text,
    "int": sa.Integer,
    "big": sa.BigInteger,
    "real": sa.Double,
    "stamp": sa.DateTime,
}

ADDED_COLUMNS = {
    "notes": "kind:text? severity:text? row_keys:text? facts:text?",
    "parts": "lead_time:real?",
    "orders": "for_order:text?",
}

INPUT_TABLES = {
    "components": "part:text component:text quantity:real step:big?",
    "stock": """
        part:text quantity:real available_time:real? available_at:stamp? available_offset:int?
    """,
}

PLAN_TABLES = {
    "pegs": """
        order_name:text step:big component:text quantity:real supply:text ready_time:real
        ready_at:stamp?
    """,
    "shortages": "order_name:text component:text quantity:real",
}


def upgrade() -> None:
    for table, columns in ADDED_COLUMNS.items():
        for column in _columns(columns):
            op.add_column(table, column)
    for table, columns in INPUT_TABLES.items():
        op.create_table(
            table,
            *_columns(f"id:int plant_id:int added_in:int removed_in:int? sort_key:real {columns}"),
            sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
            *(
                sa.ForeignKeyConstraint(
                    ["plant_id", edge],
                    ["revisions.plant_id", "revisions.number"],
                    f"fk_{table}_plant_id_{edge}",
                )
                for edge in ("added_in", "removed_in")
            ),
        )
        op.create_index(f"ix_{table}_plant_id_removed_in", table, ["plant_id", "removed_in"])
    for table, columns in PLAN_TABLES.items():
        op.create_table(
            table,
            *_columns(f"run_id:int number:int {columns}"),
            sa.PrimaryKeyConstraint("run_id", "number", name=f"pk_{table}"),
            sa.ForeignKeyConstraint(
                ["run_id"], ["runs.id"], f"fk_{table}_run_id", ondelete="CASCADE"
            ),
            sqlite_with_rowid=False,
        )


def _columns(written: str) -> list[sa.Column[Any]]:
    return [
        sa.Column(name, TYPES[kind.rstrip("?")], nullable=kind.endswith("?"))
        for name, kind in (column.split(":") for column in written.split())
    ]
