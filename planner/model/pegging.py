"""Matches what each step needs with stock, orders and purchases, before any search.

The outcome depends on the tables alone, and not on when the plan begins.
"""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple

from planner.model import limits
from planner.model.errors import Fault, InputError
from planner.model.plan import Shortage
from planner.model.plant import Plant
from planner.model.tables import Component, Order

#: Quantities are kept to this many decimals, so that ten tenths are one.
PLACES = 6


class Supply(NamedTuple):
    """What covers a need, or a share of it. Times are in milliseconds."""

    component: str
    quantity: float
    kind: Literal["stock", "order", "purchase"]
    order: str | None = None
    #: When a delivery is due, or a purchase's lead time.
    time: int = 0

    def due_in(self, now: int) -> int:
        """When it is there at the soonest. An order's completion is for the plan to say."""
        return now + self.time if self.kind == "purchase" else max(now, self.time)


class Standing(NamedTuple):
    """How far an order is reported to be. An instant is None where no report gives it."""

    #: The steps that have begun, each with its start.
    begun: Mapping[int, int | None]
    is_finished: bool = False
    end: int | None = None


@dataclass(frozen=True)
class Pegging:
    #: The table's orders and the generated ones, each after those that supply it.
    orders: list[Order]
    #: By order and step.
    supplies: dict[str, dict[int, list[Supply]]] = field(default_factory=dict)
    shortages: list[Shortage] = field(default_factory=list)
    #: The order whose turn each order's needs were served in.
    tops: dict[str, Order] = field(default_factory=dict)
    #: PARENT/PART for each component that a begun step has taken.
    taken: set[str] = field(default_factory=set)

    def suppliers(self, order: str) -> list[str]:
        found = (each.order for step in self.supplies.get(order, {}).values() for each in step)
        return list(dict.fromkeys(filter(None, found)))

    def is_taken(self, name: str) -> bool:
        """Whether what a generated order of this name made has gone into a begun step."""
        while name and name not in self.taken:
            name = name.rpartition("/")[0]
        return bool(name)


class ExplosionError(InputError):
    """An order's components go past a limit."""

    def __init__(self, cause: str, top: Order) -> None:
        super().__init__(Fault(f"{cause} Check the components.", f"orders {top.order}"))
        self.top = top


def peg(plant: Plant, standing: Callable[[Order], Standing]) -> Pegging:
    if not plant.components and all(order.for_order is None for order in plant.orders):
        return Pegging(list(plant.orders))
    return _Pegger(plant, standing).pegging()


@dataclass(slots=True)
class _Heap:
    """What is left of one row of stock, or of one order."""

    quantity: float
    order: Order | None = None
    time: int = 0


class _Pegger:
    def __init__(self, plant: Plant, standing: Callable[[Order], Standing]) -> None:
        self._plant, self._standing = plant, cache(standing)
        self._found = Pegging([])
        self._orders = {order.order: order for order in plant.orders}
        self._lead_times = {row.part: row.lead_time for row in plant.parts}
        self._reported = {row.order for row in plant.progress}
        self._below = cache(self._parts_below)
        self._bills: dict[str, list[Component]] = defaultdict(list)
        for row in plant.components:
            self._bills[row.part].append(row)
        #: The orders with a `for_order`, by that, and their pieces by that and their part.
        self._children: dict[str, list[Order]] = defaultdict(list)
        self._reserved: dict[tuple[str, str], deque[_Heap]] = defaultdict(deque)
        #: By part, in the order in which they are taken.
        self._free: dict[str, deque[_Heap]] = defaultdict(deque)
        #: The orders whose needs are being served, and the levels below those that have been.
        self._path: list[str] = []
        self._levels: dict[str, int] = {}
        self._pile_up()

    def pegging(self) -> Pegging:
        clock = self._plant.clock

        def urgency(order: Order) -> tuple[float, float, str]:
            due = math.inf if order.due is None else clock.milliseconds(order.due)
            return due, -order.weight, order.order

        tops = [order for order in self._plant.orders if order.for_order not in self._orders]
        for top in sorted(tops, key=urgency):
            self._serve(top, top)
        listed: dict[str, Order] = {}
        for order in self._plant.orders:
            self._list(order.order, listed)
        self._found.orders.extend(listed.values())
        return self._found

    def _pile_up(self) -> None:
        plant, milliseconds = self._plant, self._plant.clock.milliseconds
        for row in sorted(plant.stock, key=lambda row: milliseconds(row.available or 0.0)):
            due = milliseconds(row.available or 0.0)
            self._free[row.part].append(_Heap(row.quantity, time=due))
        finished: dict[str, list[_Heap]] = defaultdict(list)
        for order in sorted(plant.orders, key=lambda order: not self._standing(order).is_finished):
            heap = _Heap(order.quantity, order)
            if order.for_order is not None:
                self._children[order.for_order].append(order)
                self._reserved[order.for_order, order.part].append(heap)
            elif order.due is None:
                self._free[order.part].append(heap)
                if self._standing(order).is_finished:
                    finished[order.part].append(heap)
        for order in plant.orders if finished else ():
            self._use_up(order, finished)

    def _use_up(self, order: Order, finished: Mapping[str, list[_Heap]]) -> None:
        """A finished order no longer has the pieces that a step which began later has taken."""
        begun = self._standing(order).begun
        for (step, part), quantity in self._needs(order).items() if begun else ():
            if step not in begun or f"{order.order}/{part}" in self._reported:
                continue
            quantity -= sum(heap.quantity for heap in self._reserved.get((order.order, part), ()))
            for heap in finished.get(part, ()):
                assert heap.order is not None
                start, end = begun[step], self._standing(heap.order).end
                if quantity > 0 and (start is None or end is None or end <= start):
                    used = min(quantity, heap.quantity)
                    quantity, heap.quantity = quantity - used, round(heap.quantity - used, PLACES)

    def _serve(self, order: Order, top: Order) -> None:
        """Serves an order's own needs, and then those of the orders that supply it."""
        name, found = order.order, self._found
        if name in found.tops:
            return
        found.tops[name] = top
        self._check_depth(len(self._path), top)
        self._path.append(name)
        if steps := self._cover(order, top):
            found.supplies[name] = steps
        suppliers = found.suppliers(name)
        for other in (*map(self._orders.__getitem__, suppliers), *self._children.get(name, ())):
            self._serve(other, top)
        self._path.pop()
        self._levels[name] = max((self._levels[other] + 1 for other in suppliers), default=0)
        self._check_depth(self._levels[name], top)

    def _cover(self, order: Order, top: Order) -> dict[int, list[Supply]]:
        steps: dict[int, list[Supply]] = {}
        lacking: dict[str, dict[int, float]] = defaultdict(dict)
        begun = self._standing(order).begun
        for (step, part), quantity in self._needs(order).items():
            if step in begun:
                self._found.taken.add(f"{order.order}/{part}")
                self._take(self._reserved[order.order, part], part, quantity, [])
                continue
            supplies = steps.setdefault(step, [])
            for heaps in (*self._kept_for(order, part), self._free[part]):
                quantity = self._take(heaps, part, quantity, supplies)
            if quantity:
                lacking[part][step] = quantity
        for part, by_step in lacking.items():
            total, lead_time = round(sum(by_step.values()), PLACES), self._lead_times.get(part)
            if part in self._plant.routes:
                supply = Supply(part, total, "order", self._generate(order, part, total, top))
            elif lead_time is not None:
                supply = Supply(
                    part, total, "purchase", time=self._plant.clock.milliseconds(lead_time)
                )
            else:
                self._found.shortages.append(Shortage(order.order, part, total))
                continue
            for step, quantity in by_step.items():
                steps[step].append(supply._replace(quantity=quantity))
        return steps

    def _needs(self, order: Order) -> dict[tuple[int, str], float]:
        """By step, in rising order, and component."""
        numbers = [next(iter(step.values())).step for step in self._plant.steps(order)]
        needs: dict[tuple[int, str], float] = defaultdict(float)
        for row in self._bills.get(order.part, ()):
            # A route without that step needs it at the one before.
            step = max((n for n in numbers if n <= (row.step or 0)), default=numbers[0])
            needs[step, row.component] += row.quantity * order.quantity
        for child in self._children.get(order.order, ()):
            if child.part not in self._below(order.part):
                needs[numbers[0], child.part] += child.quantity
        by_step = sorted(needs.items(), key=lambda need: need[0][0])
        return {key: round(quantity, PLACES) for key, quantity in by_step}

    def _parts_below(self, part: str) -> set[str]:
        below, waiting = set[str](), [part]
        while waiting:
            fresh = {row.component for row in self._bills.get(waiting.pop(), ())} - below
            below |= fresh
            waiting += fresh
        return below

    def _kept_for(self, order: Order | None, part: str) -> Iterator[deque[_Heap]]:
        """What is made for this order, or for one that it goes into."""
        while order is not None:
            if heaps := self._reserved.get((order.order, part)):
                yield heaps
            order = self._orders.get(order.for_order or "")

    def _take(self, heaps: deque[_Heap], part: str, wanted: float, into: list[Supply]) -> float:
        """Gives what is still missing. No order supplies one that it waits for."""
        for heap in heaps:
            if not wanted:
                break
            name = None if heap.order is None else heap.order.order
            if heap.quantity and name not in self._path:
                used = float(min(wanted, heap.quantity))
                into.append(Supply(part, used, "order" if name else "stock", name, heap.time))
                wanted = round(wanted - used, PLACES)
                heap.quantity = round(heap.quantity - used, PLACES)
        while heaps and not heaps[0].quantity:
            heaps.popleft()
        return wanted

    def _generate(self, parent: Order, part: str, quantity: float, top: Order) -> str:
        if len(self._orders) - len(self._plant.orders) >= limits.COMPONENT_ORDERS:
            most = f"{limits.COMPONENT_ORDERS:,} new orders, which is the limit"
            raise ExplosionError(f"With this order, components need more than {most}.", top)
        if quantity > limits.WHOLE_NUMBER:
            most = f'{limits.WHOLE_NUMBER:,} of "{part}", which is the limit'
            raise ExplosionError(f"It needs more than {most}.", top)
        name, count = f"{parent.order}/{part}", 1
        while name in self._orders:
            count += 1
            name = f"{parent.order}/{part} ({count})"
        self._orders[name] = Order(
            order=name,
            part=part,
            quantity=math.ceil(quantity),
            weight=parent.weight,
            for_order=parent.order,
        )
        return name

    def _check_depth(self, levels: int, top: Order) -> None:
        if levels > limits.COMPONENT_LEVELS:
            most = f"{limits.COMPONENT_LEVELS} levels deep, which is the limit"
            raise ExplosionError(f"Its components go more than {most}.", top)

    def _list(self, name: str, listed: dict[str, Order]) -> None:
        if name not in listed:
            for supplier in self._found.suppliers(name):
                self._list(supplier, listed)
            listed[name] = self._orders[name]
