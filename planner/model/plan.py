"""What a solve gives: a plan's rows, and the facts of the solve that found it.

Times are in the plant's unit, and instants count from its time zero.
"""

from dataclasses import dataclass, field
from typing import Literal

from planner.model.notes import Note, left_out_by

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, slots=True)
class Operation:
    """One transfer batch at one step."""

    order: str
    part: str
    step: int
    batch: int
    quantity: int
    facility: str
    arrive: float
    start: float
    end: float
    leave: float


@dataclass(frozen=True, slots=True)
class Task:
    """An unbroken stretch of one activity.

    A set-up has no batch, and the trip to the finished store has no step. All the tasks of a trip
    have its origin in `from_` and its destination in `facility`. A conveyor ride is a haul with no
    vehicle.
    """

    order: str
    step: int | None
    batch: int | None
    activity: str
    from_: str | None
    facility: str
    vehicle: str | None
    operator: str | None
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Completion:
    """When an order is done. Its tardiness is not weighted."""

    order: str
    part: str
    quantity: int
    release: float
    due: float | None
    weight: float
    start: float
    end: float
    tardiness: float


@dataclass(frozen=True, slots=True)
class Peg:
    """What a step takes of a component from one supply: an order's name, `stock` or `purchase`."""

    order: str
    step: int
    component: str
    quantity: float
    supply: str
    ready: float


@dataclass(frozen=True, slots=True)
class Shortage:
    """What an order lacks of a component that is neither made nor has a lead time."""

    order: str
    component: str
    quantity: float


@dataclass(frozen=True, slots=True)
class ResourceLoad:
    """How a machine, vehicle or operator spends the makespan. Utilisation is a percentage."""

    resource: str
    kind: Literal["machine", "vehicle", "operator"]
    open_time: float
    busy_time: float
    setup_time: float
    blocked_time: float
    utilisation: float


@dataclass(frozen=True, slots=True)
class Placement:
    """Where a facility stands. `moved` is from its place today, and None if it has none."""

    facility: str
    position: int | None = None
    location: str | None = None
    cell: str | None = None
    x: float | None = None
    y: float | None = None
    turn: int | None = None
    blocks: str | None = None
    moved: bool | None = None


@dataclass(frozen=True, slots=True)
class Route:
    """The way that a layout sends a part."""

    part: str
    route: str | None
    facilities: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Alternative:
    """Another layout that is as good, or nearly."""

    objective: float
    placements: tuple[Placement, ...]
    routes: tuple[Route, ...] = ()


@dataclass(frozen=True, slots=True)
class Regret:
    """What one layout costs in one forecast. `best_for` is None for the chosen layout."""

    best_for: str | None
    facilities: tuple[str, ...]
    forecast: str
    cost: float
    regret: float
    exact: bool


@dataclass(frozen=True, slots=True)
class FamilyMember:
    """The cell whose family a part belongs to."""

    part: str
    cell: str


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A schedule or a layout. The lists that its problem does not have are empty."""

    metrics: dict[str, float] = field(default_factory=dict)
    #: The sentence for each of `note_data`. A solver leaves this to the solve, which words them.
    notes: tuple[str, ...] = ()
    #: Warnings and explanations for the planner.
    note_data: tuple[Note, ...] = field(default=(), repr=False)
    operations: tuple[Operation, ...] = field(default=(), repr=False)
    tasks: tuple[Task, ...] = field(default=(), repr=False)
    orders: tuple[Completion, ...] = field(default=(), repr=False)
    resources: tuple[ResourceLoad, ...] = field(default=(), repr=False)
    pegging: tuple[Peg, ...] = field(default=(), repr=False)
    shortages: tuple[Shortage, ...] = field(default=(), repr=False)
    placements: tuple[Placement, ...] = field(default=(), repr=False)
    routes: tuple[Route, ...] = field(default=(), repr=False)
    alternatives: tuple[Alternative, ...] = field(default=(), repr=False)
    regrets: tuple[Regret, ...] = field(default=(), repr=False)
    families: tuple[FamilyMember, ...] = field(default=(), repr=False)

    @property
    def left_out(self) -> tuple[str, ...]:
        """The orders that could not be planned. The notes say why."""
        return left_out_by(self.note_data)


@dataclass(frozen=True, slots=True)
class CurvePoint:
    """The best objective and bound after some seconds of solving."""

    seconds: float
    objective: float | None
    bound: float | None


@dataclass(frozen=True, kw_only=True)
class Result(Plan):
    """A checked plan and how good it is. With no plan, `objective` is None and `notes` say why."""

    problem: str
    method: str
    objective_name: str
    status: Status
    objective: float | None
    bound: float | None
    seconds: float
    curve: tuple[CurvePoint, ...] = field(default=(), repr=False)
