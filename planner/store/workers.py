"""Which background processes are alive."""

from dataclasses import asdict, dataclass
from datetime import timedelta

import sqlalchemy as sa

from planner.store.database import database_time
from planner.store.schema.workers import workers


@dataclass(frozen=True)
class Worker:
    """A process that executes up to `slots` runs at once. A scheduler has no slot."""

    name: str
    machine: str
    slots: int
    fires_jobs: bool


def check_in(connection: sa.Connection, worker: Worker, lease: timedelta) -> None:
    """Also forgets the workers that have been silent for longer than their lease."""
    now = database_time(connection)
    check_out(connection, worker)
    silent = sa.select(workers.c.name).where(workers.c.lease_until < now)
    connection.execute(
        workers.delete().where(workers.c.name.in_(silent.with_for_update(skip_locked=True)))
    )
    connection.execute(workers.insert().values(**asdict(worker), lease_until=now + lease))


def check_out(connection: sa.Connection, worker: Worker) -> None:
    connection.execute(workers.delete().filter_by(name=worker.name))


def live_workers(connection: sa.Connection) -> list[Worker]:
    query = sa.select(*workers.c["name", "machine", "slots", "fires_jobs"])
    live = query.where(workers.c.lease_until > database_time(connection))
    return [Worker(*row) for row in connection.execute(live.order_by(workers.c.name))]
