"""Reads a plant from wherever a caller has it."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

from planner.formats import Reading, Source, Upload, read_plant
from planner.model.plant import Plant
from planner.model.validate import validated
from planner.service.collector import collector_paused


@collector_paused()
def read_source(
    source: Source | Plant,
    *,
    format: str | None = None,
    name: str | None = None,
    reading: Mapping[str, str] | None = None,
) -> Reading:
    """A valid plant, and notes on how it was read. A Plant may have been put together by hand."""
    if not isinstance(source, Plant):
        return read_plant(source, format=format, name=name, reading=reading)
    if name is not None:
        source = replace(source, settings=replace(source.settings, name=name))
    return Reading(validated(source), ())


def source_name(source: Source | Plant) -> str | None:
    """Where a revision came from, if that has a name."""
    if isinstance(source, str | PathLike):
        return str(Path(source).absolute()).encode(errors="replace").decode()
    return source.name if isinstance(source, Upload) else None
