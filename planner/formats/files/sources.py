"""Finds the would-be tables in a folder, a zip, a workbook, an upload or a mapping."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from planner.formats.files.archives import Archive, undamaged
from planner.formats.files.benchmarks import FORMATS, benchmark_sheets
from planner.formats.files.frames import frame_sheet
from planner.formats.files.text import TextFiles
from planner.formats.files.workbooks import (
    WORKBOOK_SUFFIXES,
    XLS_MARK,
    ZIP_MARK,
    is_workbook,
    workbook_entries,
)
from planner.formats.headings import table_named
from planner.formats.sheets import Entry, Findings, LimitError, Sheet
from planner.formats.values.words import shown
from planner.model import limits
from planner.model.errors import Fault, InputError, did_you_mean, not_one_of

_TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")


@dataclass(frozen=True)
class Upload:
    """A file's name and bytes. The name is never used as a path."""

    name: str
    data: bytes


Source = str | os.PathLike[str] | Upload | Sequence[Upload] | Mapping[str, Any]


def open_source(source: Source, format: str | None, findings: Findings) -> tuple[str, list[Entry]]:
    """The name that the source gives its plant, and its entries."""
    if format is not None and format not in FORMATS:
        raise InputError(not_one_of(format, "a format", FORMATS))
    name = ""
    if isinstance(source, str | os.PathLike):
        name, source = _from_disk(Path(source))
    elif isinstance(source, Sequence) and len(source) == 1:
        source = source[0]
    if isinstance(source, Upload):
        file = _base_name(source.name)
        _check_size(file, 1, len(source.data))
        return PurePosixPath(file).stem, _file_entries(file, source.data, format, findings)
    if format is not None:
        raise InputError(f"The format {format} is for one file, and not for a set of tables.")
    if isinstance(source, Mapping):
        return name, [
            Entry(
                shown(key), str(key), _ignoring_encoding(frame_sheet, shown(key), table, findings)
            )
            for key, table in source.items()
            if table is not None
        ]
    uploads = list(source) if isinstance(source, Sequence) else [None]
    files = {_base_name(u.name): u.data for u in uploads if isinstance(u, Upload)}
    if len(files) < len(uploads):
        raise InputError("A plant is a path, a mapping of tables, or files with different names.")
    _check_size(name, len(files), sum(map(len, files.values())))
    return name, _folder_entries(files, findings)


def _ignoring_encoding(
    load: Callable[..., Sheet], *arguments: Any
) -> Callable[[str | None], Sheet]:
    return lambda encoding: load(*arguments)


def _base_name(path: str) -> str:
    return shown(path.replace("\\", "/").rpartition("/")[2], limits.NAME_LENGTH)


def _suffix(file: str) -> str:
    return PurePosixPath(file).suffix.lower()


def _is_clutter(path: str) -> bool:
    """What operating systems and open spreadsheets leave lying about."""
    parts = PurePosixPath(path.replace("\\", "/")).parts
    return any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in parts) or (
        _base_name(path).lower() in ("", "thumbs.db", "desktop.ini")
    )


def _may_hold_tables(file: str) -> bool:
    return _suffix(file) in (*_TEXT_SUFFIXES, *WORKBOOK_SUFFIXES)


def _check_size(name: str, files: int, size: int) -> None:
    for count, things, most in ((files, "files", limits.FILES), (size, "bytes", limits.FILE_BYTES)):
        if count > most:
            cause = f"{limits.too_many(count, things, most)} Leave out what is not planned."
            raise LimitError(Fault(cause, name or None))


def _from_disk(path: Path) -> tuple[str, Upload | list[Upload]]:
    try:
        if path.is_file():
            _check_size(path.name, 1, path.stat().st_size)
            return "", Upload(path.name, path.read_bytes())
        if not path.is_dir():
            hint = did_you_mean(path.name, os.listdir(path.parent)) if path.parent.is_dir() else ""  # noqa: PTH208
            raise InputError(Fault(f"There is no such file or folder.{hint}", str(path)))
        files = sorted(f for f in path.iterdir() if f.is_file() and not _is_clutter(f.name))
        wanted = {file for file in files if _may_hold_tables(file.name)}
        _check_size(path.name, len(files), sum(file.stat().st_size for file in wanted))
        uploads = [Upload(f.name, f.read_bytes() if f in wanted else b"") for f in files]
        return path.resolve().name, uploads
    except (OSError, ValueError) as error:
        cause = f"It cannot be read: {getattr(error, 'strerror', None) or error}."
        raise InputError(Fault(cause, str(getattr(error, "filename", None) or path))) from None


def _file_entries(file: str, data: bytes, format: str | None, findings: Findings) -> list[Entry]:
    if format is not None:
        sheets = benchmark_sheets(
            file, TextFiles({file: data}, findings).text(file, "latin-1"), format
        )
        findings.count(file, rows=sum(len(sheet.rows) for sheet in sheets.values()))
        return [
            Entry(sheet.file, name, _ignoring_encoding(sheets.__getitem__, name))
            for name, sheet in sheets.items()
        ]
    if data.startswith(ZIP_MARK) or _suffix(file) == ".zip":
        with undamaged(file):
            archive = Archive(file, data)
            files = None if is_workbook(archive) else _unpacked(file, archive)
        if files is not None:
            return _folder_entries(files, findings)
    if data.startswith((ZIP_MARK, XLS_MARK)) or _suffix(file) in WORKBOOK_SUFFIXES:
        return _lone_workbook(file, data, findings)
    if _suffix(file) in _TEXT_SUFFIXES and table_named(PurePosixPath(file).stem):
        return _folder_entries({file: data}, findings)
    cause = (
        "A plant is a workbook, or a folder or zip of CSV files that are named after their tables. "
        f"For a benchmark file, give its format: {', '.join(FORMATS)}."
    )
    raise InputError(Fault(cause, file))


def _unpacked(file: str, archive: Archive) -> dict[str, bytes]:
    """The files of a zip, by their paths from the folder that holds all of its tables."""
    members = [member for member in archive.members if not _is_clutter(member)]
    wanted = {member for member in members if _may_hold_tables(member)}
    _check_size(file, len(members), sum(archive.members[member].file_size for member in wanted))
    depth = min((member.replace("\\", "/").count("/") for member in wanted), default=0)
    paths = {member: member.replace("\\", "/").split("/") for member in members}
    if len({tuple(paths[member][:depth]) for member in wanted}) > 1:
        depth = 0
    return {
        shown("/".join(parts[depth:] or parts), limits.NAME_LENGTH): (
            b"".join(archive.chunks(member)) if member in wanted else b""
        )
        for member, parts in paths.items()
    }


def _folder_entries(files: dict[str, bytes], findings: Findings) -> list[Entry]:
    texts = {file: data for file, data in files.items() if _suffix(file) in _TEXT_SUFFIXES}
    workbooks = [file for file in files if _suffix(file) in WORKBOOK_SUFFIXES]
    alone = len(workbooks) == 1 and not any(table_named(PurePosixPath(f).stem) for f in texts)
    reader = TextFiles(texts, findings)
    entries = []
    for file, data in files.items():
        name = PurePosixPath(file).stem
        if file in texts:
            entries.append(Entry(file, name, partial(reader.sheet, file), is_text=True))
        elif file not in workbooks:
            findings.note("Not read, as it is not a CSV file or a workbook.", file)
        elif alone:
            entries += _lone_workbook(file, data, findings)
        else:
            entries.append(Entry(file, name, partial(_one_sheet, file, data, findings)))
    return entries


def _lone_workbook(file: str, data: bytes, findings: Findings) -> list[Entry]:
    entries = workbook_entries(file, data, findings)
    _check_size(file, len(entries), 0)
    if len(entries) == 1 and not table_named(entries[0].name):
        return [Entry(entries[0].file, PurePosixPath(file).stem, entries[0].load)]
    return entries


def _one_sheet(file: str, data: bytes, findings: Findings, encoding: str | None) -> Sheet:
    """The table in a workbook that stands among other files: its namesake, or its first sheet."""
    entries = workbook_entries(file, data, findings)
    if not entries:
        return Sheet(file, [])
    table = table_named(PurePosixPath(file).stem)
    chosen = next((e for e in entries if table and table_named(e.name) == table), entries[0])
    for entry in entries:
        if entry is not chosen:
            findings.note("Not read, as a workbook among other files gives one table.", entry.file)
    return chosen.load(encoding)
