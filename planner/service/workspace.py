"""What the command line does, for Python. Each method hands on to one service module."""

import os
from collections.abc import Collection, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Self, Unpack

from planner.formats import Source
from planner.model.plan import Result
from planner.model.plant import Plant
from planner.report.answers.comparison import Comparison
from planner.report.answers.differences import RevisionDifferences
from planner.report.answers.explanation import OrderExplanation, RunExplanation
from planner.report.answers.history import History
from planner.report.answers.sweep import Sweep
from planner.service import documents, exports
from planner.service.admin import backups, health
from planner.service.analysis import comparing, explaining, history
from planner.service.documents import Document
from planner.service.jobs import by_hand
from planner.service.jobs import managing as jobs
from planner.service.plants import importing, revisions, sources
from planner.service.plants.importing import Imported
from planner.service.requests import Choices, make_request
from planner.service.runs import handover, inputs, queueing
from planner.service.runs import managing as runs
from planner.service.runs.documents import run_document
from planner.service.runs.submitting import submit
from planner.service.scenarios import managing as scenarios
from planner.service.scenarios import sweeps
from planner.service.scenarios.changes import read_change
from planner.service.scenarios.managing import Scenario
from planner.store.database import Database
from planner.store.firings import Firing
from planner.store.jobs import Job
from planner.store.query import read_only
from planner.store.revisions import BASE, Revision
from planner.store.runs import Run


class Workspace:
    """The plants, scenarios and runs in one database, which is made when it is first used.

    The URL defaults to `PLANNER_DATABASE_URL`, and then to `planner.db` in the current folder.
    """

    def __init__(self, url: str | PathLike[str] | None = None) -> None:
        address = url or os.environ.get("PLANNER_DATABASE_URL") or "planner.db"
        self.database = Database(os.fspath(address))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Workspace {self.database.name}>"

    def close(self) -> None:
        self.database.close()

    def import_plant(
        self,
        source: Source | Plant,
        *,
        name: str | None = None,
        format: str | None = None,
        reading: Mapping[str, str] | None = None,
    ) -> Imported:
        """Stores the source as its plant's next revision, unless nothing has changed."""
        read = sources.read_source(source, format=format, name=name, reading=reading)
        return importing.import_plant(self.database, read, sources.source_name(source))

    def plants(self) -> list[str]:
        return importing.plant_names(self.database)

    def plant(self, name: str, *, scenario: str = BASE, revision: int | None = None) -> Plant:
        """A stored plant as a scenario sees it, by default at its newest revision."""
        pinned = inputs.pin(self.database, name, scenario, revision, archived=True)
        return inputs.plant_of(self.database, pinned)

    def revisions(self, plant: str) -> list[Revision]:
        """Newest first."""
        return revisions.list_revisions(self.database, plant)

    def diff(
        self, plant: str, before: int | None = None, after: int | None = None
    ) -> RevisionDifferences:
        """What changed between two revisions, by default the last two."""
        return revisions.revision_differences(self.database, plant, before, after)

    def add_scenario(
        self, plant: str, name: str, changes: Sequence[str] = (), *, parent: str = BASE
    ) -> Scenario:
        """Each change is a line such as `set orders.A17.due=2027-01-15` or `layout 12`."""
        read = list(map(read_change, changes))
        return scenarios.add_scenario(self.database, plant, name, read, parent)

    def change_scenario(
        self, plant: str, name: str, changes: Sequence[str] = (), *, drop: Collection[int] = ()
    ) -> Scenario:
        """Takes back the changes whose numbers, from 1, are in `drop`, and appends the others."""
        read = list(map(read_change, changes))
        return scenarios.change_scenario(self.database, plant, name, read, drop=drop)

    def archive_scenario(self, plant: str, name: str, *, archived: bool = True) -> Scenario:
        return scenarios.archive_scenario(self.database, plant, name, archived)

    def scenario(self, plant: str, name: str) -> Scenario:
        return scenarios.show_scenario(self.database, plant, name)

    def scenarios(self, plant: str | None = None, *, archived: bool = False) -> list[Scenario]:
        return scenarios.list_scenarios(self.database, plant, archived=archived)

    def solve(
        self,
        target: Source | Plant,
        *,
        scenario: str = BASE,
        format: str | None = None,
        now: str | None = None,
        queue: bool = False,
        **choices: Unpack[Choices],
    ) -> Run:
        """Plans a stored plant, or imports a source and plans that.

        It takes the keywords of `planner.solve`. With `queue` it returns the queued run at once.
        """
        request = make_request(choices, format)
        run = submit(self.database, target, request, scenario=scenario, format=format, now=now).run
        if queue:
            handover.hand_over(self.database, [run.id])
            return run
        return handover.see_through(self.database, run.id)[0]

    def runs(
        self,
        *,
        plant: str | None = None,
        scenario: str | None = None,
        problem: str | None = None,
        state: str | None = None,
        limit: int | None = None,
    ) -> list[Run]:
        """The runs that match every filter given, newest first."""
        return runs.find_runs(
            self.database, plant=plant, scenario=scenario, problem=problem, state=state, limit=limit
        )

    def run(self, run: int | Run) -> Run:
        return runs.get_run(self.database, _number(run))

    def result(self, run: int | Run) -> Result:
        return inputs.result_of(self.database, _number(run))

    def show(self, run: int | Run) -> Document:
        """The run's JSON document."""
        return run_document(self.run(run), self.result(run))

    def export(
        self, run: int | Run, to: str | PathLike[str], *, content: str | None = None
    ) -> None:
        """Writes the run as the type of file that the name ends in."""
        exports.export_run(self.database, _number(run), Path(to), content)

    def export_plant(
        self,
        name: str,
        to: str | PathLike[str],
        *,
        scenario: str = BASE,
        revision: int | None = None,
    ) -> None:
        """Writes a stored plant as a workbook that imports to the same plant."""
        plant = self.plant(name, scenario=scenario, revision=revision)
        exports.export_plant(self.database, plant, Path(to))

    def repeat(self, run: int | Run) -> Run:
        """Solves again, on exactly the inputs that the run had."""
        queued = runs.repeat_run(self.database, _number(run))
        return handover.see_through(self.database, queued.id)[0]

    def sweep(
        self, plant: str, *vary: str, scenario: str = BASE, **choices: Unpack[Choices]
    ) -> Sweep:
        """One run for each combination of values, given as in `vehicles.*.count=1,2,3`."""
        started = sweeps.start_sweep(self.database, plant, vary, make_request(choices), scenario)
        list(handover.see_all_through(self.database, [each.run for each in started.runs]))
        return sweeps.get_sweep(self.database, started.sweep)

    def compare(self, *runs: int | Run) -> Comparison:
        """Sets each run against the first."""
        return comparing.compare(self.database, list(map(_number, runs)))

    def history(
        self, plant: str, *, scenario: str | None = None, problem: str | None = None
    ) -> History:
        return history.history(self.database, plant, scenario, problem)

    def explain(
        self, run: int | Run, order: str | None = None
    ) -> OrderExplanation | RunExplanation:
        """One order's time by cause, or else the bottlenecks, critical path and every order."""
        return explaining.explain(self.database, _number(run), order)

    def publish(self, run: int | Run) -> Run:
        return runs.publish(self.database, _number(run))

    def cancel(self, run: int | Run) -> Run:
        return queueing.cancel(self.database, _number(run))

    def add_job(
        self,
        name: str,
        *,
        plant: str,
        cron: str,
        scenarios: Sequence[str] = (),
        source: str | PathLike[str] | None = None,
        format: str | None = None,
        reading: Mapping[str, str] | None = None,
        freeze: str | float | None = None,
        **choices: Unpack[Choices],
    ) -> Job:
        """Plans and publishes at set times. It takes the keywords of `planner.solve`."""
        return jobs.add_job(
            self.database,
            name,
            plant=plant,
            cron=cron,
            request=make_request(choices, format),
            scenarios=scenarios,
            source=source,
            format=format,
            reading=reading,
            freeze=freeze,
        )

    def jobs(self, plant: str | None = None) -> list[Job]:
        return jobs.list_jobs(self.database, plant)

    def run_job(self, name: str, *, now: str | None = None) -> Firing:
        """Fires a job and waits. A firing that has failed has its `cause`."""
        return by_hand.run_job(self.database, name, now)

    def pause_job(self, name: str) -> Job:
        return jobs.pause_job(self.database, name)

    def resume_job(self, name: str) -> Job:
        return jobs.resume_job(self.database, name)

    def remove_job(self, name: str) -> None:
        jobs.remove_job(self.database, name)

    def status(self) -> health.Health:
        return health.check_health(self.database)

    def backup(self, to: str | PathLike[str]) -> int:
        """Copies the database into a new SQLite file, and gives the number of rows."""
        return backups.back_up(self.database, Path(to))

    def restore(self, backup: str | PathLike[str]) -> int:
        """Fills this database, which must hold no plant, and gives the number of rows."""
        return backups.restore(self.database, Path(backup))

    def sql(self, query: str) -> list[Document]:
        """The rows of one query, which cannot write."""
        return documents.answer_rows(read_only(self.database, query))


def _number(run: int | Run) -> int:
    return run.id if isinstance(run, Run) else run
