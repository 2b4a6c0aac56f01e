"""Keeps each note's data beside its sentence. A note of the first release has only the sentence."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for name in ("kind", "severity", "row_keys", "facts"):
        op.add_column("notes", sa.Column(name, sa.Text))
