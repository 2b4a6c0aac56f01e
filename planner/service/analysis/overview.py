"""What each plant works to, and what needs attention there."""

from dataclasses import dataclass
from functools import lru_cache

from planner.model.request import PROBLEMS
from planner.report.answers.digest import Section
from planner.report.details import late_orders
from planner.report.summary import Fact, headline
from planner.report.wording import Wording
from planner.service.jobs.managing import last_firing, list_jobs
from planner.service.runs.inputs import inputs_of, pin, plant_of, result_of
from planner.service.runs.managing import find_runs
from planner.store.database import Database
from planner.store.firings import Firing
from planner.store.jobs import Job
from planner.store.revisions import BASE
from planner.store.runs import Run


@dataclass(frozen=True)
class Brief:
    """A plan's headline, and its late orders with the latest first."""

    facts: list[Fact]
    late: Section


@dataclass(frozen=True)
class Overview:
    """`published` begins with the plans of `base`, and among them with the schedule."""

    plant: str
    revision: int
    published: list[tuple[Run, Brief]]
    newest: Run | None
    jobs: list[tuple[Job, Firing | None]]


def overview(database: Database, plant: str) -> Overview:
    published = sorted(
        find_runs(database, plant=plant, published=True),
        key=lambda run: (run.scenario != BASE, PROBLEMS.index(run.request.problem)),
    )
    return Overview(
        plant,
        pin(database, plant).revision,
        [(run, _brief(database, run.id)) for run in published],
        next(iter(find_runs(database, plant=plant, limit=1)), None),
        [(job, last_firing(database, job)) for job in list_jobs(database, plant)],
    )


# A plan never changes, and screens ask for the same few all day.
@lru_cache(maxsize=64)
def _brief(database: Database, run_id: int) -> Brief:
    plant, result = plant_of(database, inputs_of(database, run_id)), result_of(database, run_id)
    return Brief(headline(plant, result), late_orders(result, Wording(plant)))
