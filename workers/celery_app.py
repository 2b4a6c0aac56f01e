"""Celery on Redis. Claims, leases, attempts and priorities are the database's, not Celery's."""

from typing import Any, ClassVar

from celery import Celery, bootsteps, signals

from planner.model.errors import InputError
from planner.service.workers import broker
from planner.service.workers.background import Background, Duties
from planner.service.workers.logs import LOG_FORMAT, log_to_stderr
from planner.service.workspace import Workspace

_HUB_SECONDS = 0.1

app = Celery("planner", broker=broker.broker_url())
app.conf.update(
    task_default_queue=broker.QUEUE,
    task_ignore_result=True,
    # A message only wakes a worker, so one that is lost or repeated does no harm.
    task_acks_late=False,
    worker_disable_prefetch=True,
    worker_prefetch_multiplier=1,
    # The threads only wait: each slot solves in a child process of its own.
    worker_pool="threads",
    worker_concurrency=1,
    worker_log_format=LOG_FORMAT,
    worker_redirect_stdouts=False,
    # It concerns only tasks with late acks. Left off, it is warned about at each lost connection.
    worker_cancel_long_running_tasks_on_connection_loss=True,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    beat_scheduler="planner.workers.scheduler:Scheduler",
)


def start_background(duties: Duties) -> Background:
    if broker.broker_url() is None:
        raise InputError("Celery needs PLANNER_BROKER_URL. `planner worker` works without it.")
    log_to_stderr()
    background = Background(Workspace().database, duties)
    background.start()
    return background


class Slots(bootsteps.StartStopStep):  # type: ignore[misc]
    """Gives a worker a slot for each of its threads, before it has reached the broker."""

    requires = ("celery.worker.components:Pool",)
    background: ClassVar[Background | None] = None

    def start(self, worker: Any) -> None:
        Slots.background = start_background(Duties(slots=worker.concurrency, fires_jobs=False))
        # Celery notices that a thread is free only when its event loop next wakes.
        worker.timer.call_repeatedly(_HUB_SECONDS, lambda: None)

    def close(self, worker: Any) -> None:
        """Comes before the pool stops, which would otherwise wait for the runs to end."""
        hand_back()

    def stop(self, worker: Any) -> None:
        hand_back()


@signals.worker_shutting_down.connect  # type: ignore[untyped-decorator]
def hand_back(**_: object) -> None:
    if Slots.background is not None:
        Slots.background.close()


@app.task(name=broker.TASK)  # type: ignore[untyped-decorator]
def execute(run_id: int) -> None:
    """Executes the run, after any that are more urgent, and then whatever else is queued."""
    assert Slots.background is not None
    Slots.background.work_for(run_id)


app.steps["worker"].add(Slots)
