"""What the command line does, for Python. Each method hands on to one service module."""

import os
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Self, Unpack

from planner.formats import Source
from planner.model.plan import Result
from planner.model.plant import Plant
from planner.service import documents, execution, exports, inputs, plants, runs, sources
from planner.service.documents import Document
from planner.service.plants import Imported
from planner.service.requests import Choices, make_request
from planner.service.submitting import submit
from planner.store.database import Database
from planner.store.query import read_only
from planner.store.revisions import BASE
from planner.store.runs import Run, list_runs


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
        return plants.import_plant(self.database, read, sources.source_name(source))

    def plants(self) -> list[str]:
        return plants.plant_names(self.database)

    def plant(self, name: str, *, scenario: str = BASE, revision: int | None = None) -> Plant:
        """A stored plant as a scenario sees it, by default at its newest revision."""
        return inputs.plant_of(self.database, inputs.pin(self.database, name, scenario, revision))

    def solve(
        self,
        target: Source | Plant,
        *,
        scenario: str = BASE,
        format: str | None = None,
        queue: bool = False,
        **choices: Unpack[Choices],
    ) -> Run:
        """Plans a stored plant, or imports a source and plans that.

        It takes the keywords of `planner.solve`. With `queue` it returns the queued run at once.
        """
        request = make_request(choices, format)
        run = submit(self.database, target, request, scenario=scenario, format=format).run
        if queue:
            return run
        execution.execute_run(self.database, run.id)
        return execution.wait_for(self.database, run.id)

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
        with self.database.reading() as connection:
            return list_runs(
                connection,
                plant=plant,
                scenario=scenario,
                problem=problem,
                state=state,
                limit=limit,
            )

    def run(self, run: int | Run) -> Run:
        return runs.get_run(self.database, _number(run))

    def result(self, run: int | Run) -> Result:
        return inputs.result_of(self.database, _number(run))

    def show(self, run: int | Run) -> Document:
        """The run's JSON document."""
        return documents.run_document(self.run(run), self.result(run))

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
        exports.export_plant(self.plant(name, scenario=scenario, revision=revision), Path(to))

    def publish(self, run: int | Run) -> Run:
        return runs.publish(self.database, _number(run))

    def sql(self, query: str) -> list[Document]:
        """The rows of one query, which cannot write."""
        return documents.answer_rows(read_only(self.database, query))


def _number(run: int | Run) -> int:
    return run.id if isinstance(run, Run) else run
