"""Chooses a document by its file's suffix, and writes it whole or not at all."""

from os import PathLike
from pathlib import Path
from secrets import token_hex

from planner.model.errors import InputError, not_one_of
from planner.model.plan import Result
from planner.model.plant import Plant
from planner.model.request import Basis


def suffixes(result: Result) -> tuple[str, ...]:
    """The file types that a result can become."""
    pictures = () if result.problem == "schedule" else (".svg", ".dxf")
    return ".html", ".xlsx", ".csv", *pictures


def export(
    plant: Plant,
    result: Result,
    path: str | PathLike[str],
    *,
    title: str | None = None,
    content: str | None = None,
) -> None:
    """Writes what `render` gives for the path's suffix."""
    target = Path(path)
    data = render(plant, result, target.suffix, title=title, content=content)
    write_whole(target, data)


def render(
    plant: Plant,
    result: Result,
    suffix: str,
    *,
    title: str | None = None,
    content: str | None = None,
    basis: Basis | None = None,
) -> bytes:
    """A document's bytes.

    `content` is `report` or `dispatch` for HTML, and a table's name for CSV. `basis` is what the
    run built on.
    """
    suffix = suffix.lower()
    _check(result, suffix, content)
    title = title or f"{plant.name}: {result.problem}"
    # Each writer's library is imported only when it is used, to keep the command line quick.
    if suffix == ".html":
        from planner.report.documents import run_report, work_lists_page

        if content == "dispatch":
            return work_lists_page(plant, result, title).encode()
        return run_report(plant, result, title, basis).encode()
    if suffix == ".xlsx":
        from planner.report.workbook import workbook

        return workbook(plant, result, title)
    if suffix == ".csv":
        from planner.report.sheets import csv_file

        return csv_file(plant, result, content)
    from planner.report.layout import dxf, svg

    flows = basis.flows if basis else None
    return (svg if suffix == ".svg" else dxf)(plant, result, flows).encode()


def write_whole(path: Path, data: bytes) -> None:
    """Replaces a file in one step, so that a failure leaves the old one as it was."""
    draft = path.parent / f".{token_hex(8)}.draft"
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
    try:
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


def _check(result: Result, suffix: str, content: str | None) -> None:
    if suffix not in suffixes(result):
        raise InputError(
            f"A {'schedule' if result.problem == 'schedule' else 'layout'} cannot be exported as "
            f"{suffix or 'a file with no suffix'}. End the name with one of: "
            f"{', '.join(suffixes(result))}."
        )
    if result.objective is None and (suffix != ".html" or content == "dispatch"):
        raise InputError(" ".join(["The run has no plan to export.", *result.notes]))
    pages = ("report", "dispatch") if result.problem == "schedule" else ("report",)
    if content is None or suffix == ".csv":
        return
    if suffix != ".html":
        raise InputError(f'"{content}" can only be chosen for an .html or .csv file.')
    if content not in pages:
        raise InputError(not_one_of(content, "a page of this run", pages))
