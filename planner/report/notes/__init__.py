"""Words notes.

A sentence is a format string. Its fields are the note's facts, the key cells of its first row,
`names`, which has the first key cell of every row, and `others`, which leaves out the first row.
A tuple is written as a short list, whose format may say how long, or whole by the formats `and`,
`or` and `clauses`. The formats `instant` and `duration` write a time as the plant's reports do,
and `counted NOUN` an amount.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from string import Formatter
from typing import Any, NamedTuple, TypeVar

from planner.model.errors import listed
from planner.model.notes import Note, Severity, as_text
from planner.model.plan import Plan
from planner.model.plant import Plant
from planner.report.notes import layouts, progress, schedules, service
from planner.report.notes.advice import Medium, advised
from planner.report.wording import Wording, count

SENTENCES = {
    "text": "{text}",
    **layouts.SENTENCES,
    **progress.SENTENCES,
    **schedules.SENTENCES,
    **service.SENTENCES,
}
_JOINTS = {"and": " and ", "or": " or ", "clauses": "; "}

P = TypeVar("P", bound=Plan)


class Said(NamedTuple):
    severity: Severity
    text: str


def noted(plan: P, notes: Iterable[Note], words: Wording) -> P:
    """The plan with these notes after its own, each with its sentence."""
    added = tuple(notes)
    sentences = (*plan.notes, *worded(added, words))
    return replace(plan, notes=sentences, note_data=(*plan.note_data, *added))


def said(sentences: Sequence[str], notes: Sequence[Note], medium: Medium) -> list[Said]:
    """Worded notes with the advice that suits their reader. A caller's own have only a sentence."""
    paired = notes if len(notes) == len(sentences) else map(as_text, sentences)
    return [
        Said(note.severity, advised(sentence, note.kind, medium))
        for sentence, note in zip(sentences, paired, strict=True)
    ]


def told(notes: Sequence[Note], medium: Medium) -> list[Said]:
    """The same for notes that are about no one plant."""
    return said(worded(notes, Wording(Plant())), notes, medium)


def worded(notes: Iterable[Note], words: Wording) -> tuple[str, ...]:
    """A sentence that begins in lower case is about one step, which is named before it."""
    return tuple(_subject(note) + remark(note, words) for note in notes)


def _subject(note: Note) -> str:
    if note.step is None or SENTENCES[note.kind][0].isupper():
        return ""
    return "Order {}, step {}: ".format(*note.step)


def remark(note: Note, words: Wording) -> str:
    """The sentence alone, for a reader who already knows which step it is about."""
    names = tuple(str(next(iter(row.key.values()))) for row in note.rows)
    fields = {
        "names": names,
        "others": names[1:],
        **(note.rows[0].key if note.rows else {}),
        **note.facts,
    }
    return _Writer(words).vformat(SENTENCES[note.kind], (), fields)


class _Writer(Formatter):
    def __init__(self, words: Wording) -> None:
        self._times = {"instant": words.instant, "duration": words.duration}

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec in self._times:
            return self._times[format_spec](value)
        if format_spec in _JOINTS:
            return _JOINTS[format_spec].join(value)
        if format_spec.startswith("counted "):
            return count(value, format_spec.removeprefix("counted "))
        if isinstance(value, tuple):
            return listed(value, int(format_spec)) if format_spec else listed(value)
        return format(value, format_spec)
