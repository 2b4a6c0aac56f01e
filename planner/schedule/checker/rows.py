"""Matches a plan's rows with the work that the plant asks for. Times become milliseconds."""

from bisect import insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter

from planner.model.plan import Operation, Plan, Task
from planner.model.plant import Plant
from planner.model.progress import Batch, Begun, OpenStep, remaining
from planner.model.request import Basis
from planner.model.tables import MACHINE_WORK, VEHICLE_WORK, Order, Routing


@dataclass(slots=True)
class Piece:
    """A task."""

    start: int
    end: int
    row: Task


#: The tasks of one activity, in time order. An activity of no time has none.
Pieces = Sequence[Piece]

# The stage that each activity belongs to, and its place there.
_STAGES = ("setup",), MACHINE_WORK[1:], VEHICLE_WORK
_PLACES = {work: (stage[0], place) for stage in _STAGES for place, work in enumerate(stage)}
_START = attrgetter("start")
_NO_TASKS: Sequence[Pieces] = ((), (), ())


def name(order: str, step: int | None, batch: int | None = None) -> str:
    stage = "delivery" if step is None else f"step {step}"
    return f"Order {order}, {stage}" + ("" if batch is None else f", batch {batch}")


def length(pieces: Pieces) -> int:
    total = 0
    for piece in pieces:
        total += piece.end - piece.start
    return total


@dataclass(slots=True, eq=False)
class Visit:
    """One batch at one step."""

    row: Operation
    batch: Batch
    routing: Routing
    arrive: int
    start: int
    end: int
    leave: int
    #: The load, the run and the unload.
    work: Sequence[Pieces]
    #: Whether it comes from another facility, and so needs an input place.
    travels: bool = False
    #: When its drop-off is over.
    dropped: int = 0

    def __str__(self) -> str:
        return name(self.row.order, self.row.step, self.row.batch)

    @property
    def worked(self) -> int:
        """When the machine has done with it."""
        load, run, unload = self.work
        return max(
            self.start,
            self.dropped,
            last[-1].end if (last := unload or run or load) else self.start,
        )


@dataclass(slots=True, eq=False)
class Lot:
    """One order at one step."""

    order: Order
    step: OpenStep
    facility: str
    setup: Pieces
    visits: list[Visit]
    routing: Routing
    #: From when to when it has the machine.
    held: tuple[int, int]

    def __str__(self) -> str:
        return name(self.order.order, self.step.number)

    @property
    def begun(self) -> Begun | None:
        """How far it has come, if the plan leaves it on the machine that it is on."""
        begun = self.step.begun
        return begun if begun and begun.facility == self.facility else None


@dataclass(slots=True)
class Move:
    """How a batch comes to a step, or leaves its last one. It may need no trip."""

    order: Order
    batch: Batch
    #: None if the batch has no earlier step in the plan, or no later one.
    source: Visit | None
    target: Visit | None
    origin: str
    destination: str
    #: The pick-up, the haul and the drop-off.
    work: Sequence[Pieces]

    def __str__(self) -> str:
        return str(self.target or name(self.order.order, None, self.batch.number))

    @property
    def pieces(self) -> list[Piece]:
        return [*self.work[0], *self.work[1], *self.work[2]]


class Rows:
    """The plan as lots and moves. They are whole only if there are no `faults`."""

    def __init__(self, plant: Plant, basis: Basis, plan: Plan) -> None:
        self.left = remaining(plant, basis)
        self.lots: list[Lot] = []
        self.moves: list[Move] = []
        self.faults: list[str] = []
        self._unit = unit = plant.clock.unit
        self._operations: dict[tuple[str, int, int], Operation] = {}
        #: By order, step, batch and stage, which is named after its first activity.
        self._tasks: dict[tuple[str, int | None, int | None, str], list[list[Piece]]] = {}
        for row in plan.operations:
            if (key := (row.order, row.step, row.batch)) in self._operations:
                self.faults.append(f"{name(*key)}: it is planned twice.")
            self._operations[key] = row
        for task in plan.tasks:
            stage, place = _PLACES.get(task.activity) or (task.activity, 0)
            found = self._tasks.setdefault((task.order, task.step, task.batch, stage), [[], [], []])
            piece = Piece(round(task.start * unit), round(task.end * unit), task)
            insort(found[place], piece, key=_START)
        self.horizon = round(max([basis.now, *map(attrgetter("end"), plan.tasks)]) * unit)
        for order, steps in self.left.orders:
            lots = [lot for step in steps if (lot := self._lot(order, step))]
            if len(lots) == len(steps):
                self.lots += lots
                self.moves += self._moves(lots, plant.settings.finished_store)
        if not self.faults:
            self.faults += (f"{name(*key)}: it is not work to be done." for key in self._operations)
            self.faults += (
                f"{name(order, step, batch)}: it has no activity {pieces[0].row.activity}."
                for (order, step, batch, _), stage in self._tasks.items()
                for pieces in filter(None, stage)
            )

    def _lot(self, order: Order, step: OpenStep) -> Lot | None:
        visits = []
        for batch in step.batches:
            if visit := self._visit(order, step, batch):
                visits.append(visit)
        if len(visits) < len(step.batches):
            return None
        first = visits[0]
        setup = self._tasks.pop((order.order, step.number, None, "setup"), _NO_TASKS)[0]
        held = setup[0].start if setup else first.start, visits[-1].end
        lot = Lot(order, step, first.row.facility, setup, visits, first.routing, held)
        if len(visits) > 1 and any(visit.row.facility != lot.facility for visit in visits):
            self.faults.append(f"{lot}: its batches are on several facilities.")
        return lot

    def _visit(self, order: Order, step: OpenStep, batch: Batch) -> Visit | None:
        key = order.order, step.number, batch.number
        row = self._operations.pop(key, None)
        if row is None:
            fault = "it is not planned"
        elif row.facility not in step.alternatives:
            fault = f"{row.facility} is not one of its facilities"
        elif (row.part, row.quantity) != (order.part, batch.pieces):
            fault = f"it should be {batch.pieces} of {order.part}, not {row.quantity} of {row.part}"
        else:
            unit = self._unit
            return Visit(
                row,
                batch,
                step.alternatives[row.facility],
                round(row.arrive * unit),
                round(row.start * unit),
                round(row.end * unit),
                round(row.leave * unit),
                self._tasks.pop((*key, "load"), _NO_TASKS),
            )
        self.faults.append(f"{name(*key)}: {fault}.")
        return None

    def _moves(self, lots: list[Lot], store: str | None) -> Iterator[Move]:
        order = lots[0].order
        latest: dict[int, Visit] = {}
        for lot in lots:
            for visit in lot.visits:
                batch = visit.batch
                source = latest[batch.number] if batch.follows else None
                origin = source.row.facility if source else batch.origin or lot.facility
                work = self._trip(order, lot.step.number, batch)
                visit.travels = origin != lot.facility
                visit.dropped = work[2][-1].end if work[2] else visit.arrive
                latest[batch.number] = visit
                yield Move(order, batch, source, visit, origin, lot.facility, work)
        last = lots[-1].facility
        for visit in lots[-1].visits:
            work = self._trip(order, None, visit.batch)
            yield Move(order, visit.batch, visit, None, last, store or last, work)

    def _trip(self, order: Order, step: int | None, batch: Batch) -> Sequence[Pieces]:
        return self._tasks.pop((order.order, step, batch.number, "pickup"), _NO_TASKS)
