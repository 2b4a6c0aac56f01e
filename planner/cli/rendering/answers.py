"""Prints an answer as tables or as JSON, and writes it as a page."""

from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from planner.cli.rendering.output import remark, say, say_json, say_table
from planner.model.errors import InputError, sentence

if TYPE_CHECKING:
    from planner.report.answers.digest import Digest, Section

_SHORT_TABLE = 15


class Answer(Protocol):
    def digest(self) -> "Digest": ...


def require_page(to: Path | None) -> None:
    """Refuses a name that cannot be written, before the work and not after it."""
    if to is not None and to.suffix.lower() != ".html":
        raise InputError(f"--to writes a page, so the name must end in .html: {to}")
    if to is not None and not to.parent.is_dir():
        raise InputError(f"Cannot write {to}: there is no folder {to.parent}.")


def give(answer: Answer, to: Path | None, *, as_json: bool, all_rows: bool = False) -> None:
    from planner.report.exporting import write_whole
    from planner.service.documents import document

    require_page(to)
    if as_json:
        say_json(document(answer))
    else:
        _say_digest(answer.digest(), all_rows)
    if to is not None:
        write_whole(to, answer.digest().html().encode())
        remark(f"Wrote {to}")


def say_section(section: "Section", all_rows: bool) -> None:
    say(f"\n{section.heading}. {section.lead}" if section.lead else f"\n{section.heading}")
    _say_table(section, None if all_rows or section.whole else _SHORT_TABLE, "which --all prints")


def say_rows(section: "Section", most: int | None = None, rest: str = "") -> None:
    """A table with no heading, if it has rows. `rest` says where those past `most` are."""
    if section.rows:
        say()
        _say_table(section, most, rest)


def _say_table(section: "Section", most: int | None, rest: str) -> None:
    if shown := section.rows[:most]:
        say_table(section.columns, shown, section.numbers)
    if len(shown) < len(section.rows):
        say(f"and {len(section.rows) - len(shown):,} more, {rest}")


def _say_digest(digest: "Digest", all_rows: bool) -> None:
    say(f"{sentence(digest.title)} {digest.subtitle}" if digest.subtitle else digest.title)
    if digest.facts:
        say()
        say_table(None, [(fact.label, fact.value, fact.detail) for fact in digest.facts])
    if digest.notes:
        say("\n" + "\n".join(f"Note: {note}" for note in digest.notes))
    for section in digest.sections:
        say_section(section, all_rows)
