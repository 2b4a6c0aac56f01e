"""Every step has its components before it starts, and nothing is given out twice.

It reads the plan's pegging against the tables, and does not ask how it was made.
"""

from collections import defaultdict
from collections.abc import Iterator

from planner.model.plan import Peg, Result
from planner.model.tables import Component, Order
from planner.schedule.checker.rows import Lot, Rows, name
from planner.schedule.checker.rulebook import Rulebook

_ROUNDING = 1e-5


def faults(book: Rulebook, rows: Rows, result: Result) -> Iterator[str]:
    if not (book.plant.components or result.pegging):
        return
    lots = {(lot.order.order, lot.step.number): lot for lot in rows.lots}
    for peg in result.pegging:
        lot = lots.get((peg.order, peg.step))
        if lot is None:
            yield f"{name(peg.order, peg.step)}: it is given {peg.component}, but is not planned."
        elif lot.visits[0].start < book.milliseconds(peg.ready):
            yield f"{lot}: it starts before its {peg.component} is there."
    yield from _uncovered(book, rows.lots, result.pegging)
    yield from _sources(book, {row.order: row for row in rows.left.pegging.orders}, result)


def _uncovered(book: Rulebook, lots: list[Lot], pegging: tuple[Peg, ...]) -> Iterator[str]:
    bills: dict[str, list[Component]] = defaultdict(list)
    for row in book.plant.components:
        bills[row.part].append(row)
    reported = {row.order: row.step for row in sorted(book.plant.progress, key=lambda r: r.step)}
    lacking: dict[tuple[str, int, str], float] = defaultdict(float)
    for order in dict.fromkeys(lot.order for lot in lots):
        first, *later = (next(iter(step.values())).step for step in book.plant.steps(order))
        for row in bills[order.part]:
            step = [first, *(n for n in later if row.step is not None and n <= row.step)][-1]
            # Only a report on that step or a later one can show that it has taken its material.
            if step > reported.get(order.order, -1):
                lacking[order.order, step, row.component] += row.quantity * order.quantity
    for peg in pegging:
        lacking[peg.order, peg.step, peg.component] -= peg.quantity
    for (order_name, step, component), quantity in lacking.items():
        if quantity > _ROUNDING:
            yield f"{name(order_name, step)}: it lacks {quantity:g} of {component}."


def _sources(book: Rulebook, orders: dict[str, Order], result: Result) -> Iterator[str]:
    """`orders` has the finished ones too. The completions are checked with the figures."""
    plant, milliseconds = book.plant, book.milliseconds
    ends = {row.order: milliseconds(row.end) for row in result.orders}
    reported = {row.order for row in plant.progress}
    lead_times = {row.part: row.lead_time for row in plant.parts if row.part not in plant.routes}
    made: dict[str, float] = {order.order: order.quantity for order in orders.values()}
    #: By part: the instants at which stock comes, and then at which it is said to be there.
    changes: dict[str, list[tuple[int, float]]] = defaultdict(list)
    for row in plant.stock:
        changes[row.part].append((milliseconds(row.available or 0.0), -row.quantity))
    for peg in result.pegging:
        ready, source = milliseconds(peg.ready), orders.get(peg.supply)
        if source is not None and source.part == peg.component:
            made[source.order] -= peg.quantity
            is_done = (
                ends[source.order] <= ready if source.order in ends else source.order in reported
            )
            holds = is_done and made[source.order] > -_ROUNDING and _may_go(orders, source, peg)
        elif peg.supply == "purchase":
            lead_time = lead_times.get(peg.component)
            holds = lead_time is not None and ready >= book.now + milliseconds(lead_time)
        else:
            changes[peg.component].append((ready, peg.quantity))
            holds = peg.supply == "stock"
        if not holds:
            what = f"{peg.quantity:g} of {peg.component} by {book.show(ready)}"
            yield f"{name(peg.order, peg.step)}: {peg.supply} cannot give it {what}."
    for part, found in changes.items():
        overdrawn = 0.0
        for instant, change in sorted(found):
            if (overdrawn := overdrawn + change) > _ROUNDING:
                yield f"More of {part} is taken from stock by {book.show(instant)} than there is."
                break


def _may_go(orders: dict[str, Order], source: Order, peg: Peg) -> bool:
    """An order that is made for another goes into that one. One with a due date is sold."""
    user = orders.get(peg.order)
    while user is not None and user.order != source.for_order:
        user = orders.get(user.for_order or "")
    return source.due is None if source.for_order is None else user is not None
