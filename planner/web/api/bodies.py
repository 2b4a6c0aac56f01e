"""What the API's writing routes take. A field that is not here is an error."""

from typing import Annotated, cast

from fastapi import UploadFile
from pydantic import BaseModel, ConfigDict, Field

from planner.model import limits
from planner.model.errors import InputError
from planner.model.request import DEFAULT_TIME_LIMIT, PROBLEMS
from planner.service.plants.importing import Imported
from planner.service.records import BASE, FORMATS, Upload
from planner.service.requests import Choices
from planner.service.workspace import Workspace

Text = Annotated[str, Field(pattern=r"^[^\x00]*$", max_length=limits.CELL_LENGTH)]
Changes = Annotated[
    list[Text],
    Field(description="One change each.", examples=[["set orders.*.quantity=+20%", "layout 12"]]),
]
Format = Annotated[Text | None, Field(description=f"A benchmark format: {', '.join(FORMATS)}.")]
Now = Annotated[
    Text | float | None, Field(description="Plan from this date and time, or this number, on.")
]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class _Solving(Body):
    plant: Text
    problem: Text | None = Field(None, description=f"One of {', '.join(PROBLEMS)}.")
    method: Text | None = None
    objective: Text | None = None
    options: dict[Text, Text | int | bool] | None = None
    time_limit: float | None = Field(None, description=f"{DEFAULT_TIME_LIMIT:g} s by default.")
    iterations: int | None = None
    threads: int | None = None
    seed: int | None = None

    def choices(self) -> Choices:
        return cast(Choices, self.model_dump(include=set(Choices.__annotations__)))


class NewRun(_Solving):
    scenario: Text = BASE
    now: Now = None


class NewSweep(_Solving):
    scenario: Text = BASE
    vary: list[Text] = Field(examples=[["vehicles.*.count=1,2,3"]])


class NewJob(_Solving):
    name: Text
    cron: Text = Field(description="In the plant's time zone.", examples=["0 6 * * MON-FRI"])
    scenarios: list[Text] = Field([BASE], min_length=1)
    source: Text | None = Field(
        None, min_length=1, description="A file or folder in PLANNER_SOURCES."
    )
    format: Format = None
    reading: dict[Text, Text] | None = None
    freeze: Text | float | None = Field(None, description="A duration, such as 8h.")


class NewFiring(Body):
    now: Now = None


class NewScenario(Body):
    name: Text
    parent: Text = BASE
    changes: Changes = []


class ScenarioEdit(Body):
    """Takes back the changes whose numbers, from 1, are in `drop`, and appends `changes`."""

    changes: Changes = []
    drop: list[int] = []


class PlantFiles(BaseModel):
    """A workbook, a zip or several CSV files. The last four fields settle an ambiguous source."""

    model_config = ConfigDict(extra="forbid")

    files: list[UploadFile]
    plant: Text | None = Field(None, description="Store the source under this name.")
    format: Format = None
    encoding: Text | None = None
    decimal_mark: Text | None = None
    date_order: Text | None = None
    repeated_hour: Text | None = None

    def import_into(self, work: Workspace) -> Imported:
        uploads = [Upload(each.filename or "", each.file.read()) for each in self.files]
        if not any(each.name for each in uploads):
            raise InputError("Choose a workbook, a zip or CSV files.")
        reading = self.model_dump(exclude={"files", "plant", "format"})
        return work.import_plant(
            uploads,
            name=self.plant or None,
            format=self.format or None,
            reading={name: value for name, value in reading.items() if value},
        )


def text_of(now: str | float | None) -> str | None:
    return None if now is None else str(now)
