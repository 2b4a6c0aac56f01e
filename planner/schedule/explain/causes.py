"""What an explanation is made of. Times are in the plant's unit, and count from time zero."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from math import fsum

from planner.model.plan import Completion

_NAMED_ORDERS = 4


class Cause(StrEnum):
    """What an order is doing, or why it is not."""

    WORK = "work"
    SETUP = "setup"
    TRANSPORT = "transport"
    WAIT_TIME = "wait_time"
    QUEUE = "queue"
    CLOSED = "closed"
    VEHICLE = "vehicle"
    OPERATOR = "operator"
    BUFFER = "buffer"
    MATERIAL = "material"
    BEFORE_NOW = "before_now"
    #: Nothing is in the way, but the plan starts the work later, as it may for frozen work.
    HELD = "held"


_PHRASES = {
    Cause.WORK: "Work",
    Cause.SETUP: "Set-up",
    Cause.TRANSPORT: "Transport",
    Cause.WAIT_TIME: "Wait time after {}",
    Cause.QUEUE: "Queue at {}",
    Cause.CLOSED: "{} closed",
    Cause.VEHICLE: "Waiting for {}",
    Cause.OPERATOR: "Waiting for {}",
    Cause.BUFFER: "Full buffer at {}",
    Cause.MATERIAL: "Waits for {}",
    Cause.BEFORE_NOW: "Before the plan begins",
    Cause.HELD: "Held back before {}",
}
#: The causes that are the order's own content. The others are time lost.
_NEEDED = (Cause.WORK, Cause.SETUP, Cause.TRANSPORT)


@dataclass(frozen=True, slots=True)
class Stretch:
    """A part of an order's time that has one cause.

    `behind` is the order that it queues behind, or that makes the component which it waits for. In
    a wait for material, `resource` is that component, and `detail` follows it down to the cause.
    """

    order: str
    step: int | None
    start: float
    end: float
    cause: Cause
    resource: str | None
    behind: str | None
    detail: str | None = None

    @property
    def label(self) -> str:
        if self.cause in _NEEDED and self.resource is not None:
            joint = "by" if self.cause is Cause.TRANSPORT else "on"
            return f"{_PHRASES[self.cause]} {joint} {self.resource}"
        behind = () if self.behind is None else (self.behind,)
        return _label(self.cause, self.resource, behind, self.detail)


@dataclass(frozen=True, slots=True)
class Share:
    """The time that goes to one cause at one resource. `behind` has the longest wait first."""

    cause: Cause
    resource: str | None
    behind: tuple[str, ...]
    time: float
    #: That of the longest stretch.
    detail: str | None = None

    @property
    def label(self) -> str:
        return _label(self.cause, self.resource, self.behind, self.detail)

    @property
    def lost(self) -> bool:
        """Whether this is waiting that the order's routing does not ask for."""
        return self.cause not in (*_NEEDED, Cause.WAIT_TIME)


@dataclass(frozen=True)
class Explanation:
    """An order's time. The stretches run from its release to its end, with no gap or overlap."""

    completion: Completion
    stretches: tuple[Stretch, ...]

    @property
    def flow_time(self) -> float:
        return max(self.completion.end - self.completion.release, 0.0)

    @property
    def shares(self) -> list[Share]:
        return shares(self.stretches)


def shares(stretches: Iterable[Stretch]) -> list[Share]:
    """The stretches added up by cause and resource, largest first."""
    groups: dict[tuple[Cause, str | None], list[Stretch]] = {}
    for stretch in stretches:
        resource = None if stretch.cause in _NEEDED else stretch.resource
        groups.setdefault((stretch.cause, resource), []).append(stretch)
    found = (
        Share(
            cause,
            resource,
            _ahead(group),
            fsum(each.end - each.start for each in group),
            max(group, key=lambda each: each.end - each.start).detail,
        )
        for (cause, resource), group in groups.items()
    )
    return sorted(found, key=lambda share: -share.time)


def _ahead(stretches: list[Stretch]) -> tuple[str, ...]:
    waits: dict[str, float] = {}
    for stretch in stretches:
        if stretch.behind is not None:
            waits[stretch.behind] = waits.get(stretch.behind, 0.0) + stretch.end - stretch.start
    return tuple(sorted(waits, key=lambda order: -waits[order]))


def _label(cause: Cause, resource: str | None, behind: tuple[str, ...], detail: str | None) -> str:
    if detail is not None:
        return _PHRASES[cause].format(detail)
    label = _PHRASES[cause].format(resource)
    if behind:
        label += f" behind {', '.join(behind[:_NAMED_ORDERS])}"
    if len(behind) > _NAMED_ORDERS:
        label += f" and {len(behind) - _NAMED_ORDERS} more"
    return label
