"""Makes and finds sweeps. Their runs name them."""

from collections.abc import Sequence
from typing import NamedTuple

import sqlalchemy as sa

from planner.model import limits
from planner.model.errors import NotFoundError
from planner.store.database import database_time
from planner.store.revisions import plant_id
from planner.store.scenarios import scenario_id
from planner.store.schema.plants import plants
from planner.store.schema.scenarios import scenarios, sweeps


class StoredSweep(NamedTuple):
    id: int
    plant: str
    scenario: str
    varied: tuple[str, ...]


_SWEEPS = (
    sa.select(sweeps.c.id, plants.c.name, scenarios.c.name, sweeps.c.varied)
    .join_from(sweeps, scenarios)
    .join(plants)
)


def add_sweep(connection: sa.Connection, plant: str, scenario: str, varied: Sequence[str]) -> int:
    made = sweeps.insert().values(
        scenario_id=scenario_id(connection, plant, scenario),
        varied=varied,
        created_at=database_time(connection),
    )
    return int(connection.execute(made.returning(sweeps.c.id)).scalar_one())


def get_sweep(connection: sa.Connection, sweep: int) -> StoredSweep:
    in_range = 0 < sweep <= limits.WHOLE_NUMBER
    row = connection.execute(_SWEEPS.where(sweeps.c.id == sweep)).first() if in_range else None
    if row is None:
        raise NotFoundError(f"There is no sweep {sweep}.", advice="list_sweeps")
    return StoredSweep(*row)


def list_sweeps(connection: sa.Connection, plant: str | None = None) -> list[StoredSweep]:
    """Newest first."""
    query = _SWEEPS.order_by(sweeps.c.id.desc())
    if plant is not None:
        query = query.where(plants.c.id == plant_id(connection, plant))
    return [StoredSweep(*row) for row in connection.execute(query)]
