"""Words a run's notes.

A sentence is a format string. Its fields are the note's facts, the key cells of its first row, and
`names`, which has the first key cell of every row. A tuple is written as a short list, and the
formats `instant` and `duration` write a time as the plant's reports do.
"""

from collections.abc import Iterable
from string import Formatter
from typing import Any

from planner.model.notes import Note
from planner.report.notes import progress, schedules
from planner.report.wording import Wording, listed

SENTENCES = {"text": "{text}", **progress.SENTENCES, **schedules.SENTENCES}


def worded(notes: Iterable[Note], words: Wording) -> tuple[str, ...]:
    """A note about one step begins by naming it."""
    return tuple(
        "Order {}, step {}: ".format(*note.step) + remark(note, words)
        if note.step
        else remark(note, words)
        for note in notes
    )


def remark(note: Note, words: Wording) -> str:
    """The sentence alone, for a reader who already knows which step it is about."""
    names = tuple(str(next(iter(row.key.values()))) for row in note.rows)
    fields = {"names": names, **(note.rows[0].key if note.rows else {}), **note.facts}
    return _Writer(words).vformat(SENTENCES[note.kind], (), fields)


class _Writer(Formatter):
    def __init__(self, words: Wording) -> None:
        self._times = {"instant": words.instant, "duration": words.duration}

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec in self._times:
            return self._times[format_spec](value)
        return listed(value) if isinstance(value, tuple) else format(value, format_spec)
