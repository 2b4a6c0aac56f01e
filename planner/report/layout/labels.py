"""Fits a facility's name into its outline, clear of the point where its flows meet."""

import re
import unicodedata
from dataclasses import dataclass

from planner.report.layout.scene import Body, Box

#: Font sizes in pixels.
_LARGEST, _SMALLEST = 13.0, 8.0
LINE_SPACING = 1.1
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Label:
    """Lines of text around a centre. `size` is in pixels, and an upright label reads upwards."""

    lines: tuple[str, ...]
    centre: complex
    size: float
    upright: bool = False


def printable(text: str) -> str:
    """The text on one line, without the characters that XML and DXF cannot hold."""
    return _UNPRINTABLE.sub(" ", text)


def text_width(text: str) -> float:
    """A generous guess, in units of the font size."""
    wide = sum(
        unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw@%" for letter in text
    )
    narrow = sum(letter in "fijlrtI .,:'-" for letter in text)
    return 0.62 * len(text) + 0.36 * wide - 0.26 * narrow


def labels_of(body: Body, pixel: float, whole: bool = False) -> list[Label]:
    """The name, and the detail if there is space. A `whole` name is never wrapped or cut short."""
    room, name = body.room, printable(body.name)
    above, below = room._replace(bottom=body.port.imag), room._replace(top=body.port.imag)
    in_the_way = (
        room.left < body.port.real < room.right
        and min(above.height, below.height) > room.height / 4
    )
    if in_the_way and above.height >= 13 * pixel:
        main, rest = above._replace(bottom=above.bottom - 2 * pixel), below
    elif body.detail and room.height >= 28 * pixel:
        split = room.top + 0.58 * room.height
        main, rest = room._replace(bottom=split), room._replace(top=split)
    else:
        main, rest = room, None
    label = _fitted(name, main, pixel, whole)
    if (
        label.size < _SMALLEST + 1
        and (roomier := _fitted(name, room, pixel, whole)).size > label.size
    ):
        label, rest = roomier, None
    if label.size < _SMALLEST and not whole:
        label = _shortened(label, room, pixel)
    if rest is None or not body.detail or body.detail == body.name:
        return [label]
    detail = _fitted(printable(body.detail), rest, pixel, True)
    size = min(detail.size, 0.8 * label.size)
    legible = size >= _SMALLEST - 1 and not detail.upright
    return [label, Label(detail.lines, detail.centre, size)] if legible else [label]


def _fitted(text: str, room: Box, pixel: float, whole: bool) -> Label:
    """The largest lettering. Wrapping and turning must gain enough to be worth it."""
    breaks = [] if whole else [gap.start() for gap in re.finditer(" ", text)]
    wraps = [(text,), *((text[:at], text[at + 1 :]) for at in breaks)]
    candidates = []
    for upright in (False, True):
        along, across = (room.height, room.width) if upright else (room.width, room.height)
        for lines in wraps:
            longest = max(*map(text_width, lines), 0.1)
            size = min(0.88 * along / longest, 0.9 * across / len(lines) / LINE_SPACING) / pixel
            merit = min(size, 11) * (0.75 if upright else 1) * (0.9 if len(lines) > 1 else 1)
            candidates.append((merit, Label(lines, room.centre, min(size, _LARGEST), upright)))
    return max(candidates, key=lambda candidate: candidate[0])[1]


def _shortened(label: Label, room: Box, pixel: float) -> Label:
    """Cuts out the middle, because names that begin alike mostly differ at the end."""
    along = (room.height if label.upright else room.width) / pixel / _SMALLEST
    lines = []
    for line in label.lines:
        kept, short = len(line), line
        while kept > 4 and text_width(short) > along:
            kept -= 1
            short = f"{line[: (kept + 1) // 2]}…{line[-(kept // 2) :]}"
        lines.append(short if len(short) < len(line) else line)
    longest = max(*map(text_width, lines), 0.1)
    across = (room.width if label.upright else room.height) / pixel / len(lines)
    size = min(_SMALLEST, _SMALLEST * along / longest, across)
    return Label(tuple(lines), label.centre, size, label.upright)
