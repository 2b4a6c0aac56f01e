"""The completions, the objective, the bound and the metrics agree with the rows."""

import math
from collections.abc import Iterator

from planner.model.notes import left_out_by
from planner.model.plan import Result
from planner.model.request import Request
from planner.model.tables import Order
from planner.schedule.checker.moves import completion
from planner.schedule.checker.rows import Rows
from planner.schedule.checker.rulebook import Rulebook
from planner.schedule.metrics import measure


def faults(book: Rulebook, rows: Rows, request: Request, result: Result) -> Iterator[str]:
    ends: dict[str, int] = {}
    for move in rows.moves:
        if move.target is None:
            end = completion(book, move)
            ends[move.order.order] = max(end, ends.get(move.order.order, end))
    stated = {row.order: book.milliseconds(row.end) for row in result.orders}
    for order, end in ends.items():
        if stated.get(order) != end:
            yield f"Order {order}: its completion should be given as {book.show(end)}."
    finishes = [(order, ends[order.order]) for order, _ in rows.left.orders]
    value = _objective(book, request.objective or result.objective_name, finishes)
    yield from _standing(result, value / book.plant.clock.unit)
    yield from _measures(book, rows, result)


def _objective(book: Rulebook, objective: str, finishes: list[tuple[Order, int]]) -> float:
    if not finishes:
        return 0.0
    if objective == "tardiness":
        return sum(
            order.weight * max(0, end - book.milliseconds(order.due))
            for order, end in finishes
            if order.due is not None
        )
    releases = [book.milliseconds(order.release or 0.0) for order, _ in finishes]
    if objective == "makespan":
        return max(end for _, end in finishes) - min(releases)
    flow_times = [end - release for (_, end), release in zip(finishes, releases, strict=True)]
    return sum(flow_times) / len(flow_times) if objective == "flow-time" else max(flow_times)


def _standing(result: Result, value: float) -> Iterator[str]:
    if not _same(result.objective, value):
        yield f"The objective is given as {result.objective}, but the rows make it {value}."
    if not _same(result.bound, value):
        if result.bound is not None and result.bound > value:
            yield f"The lower bound of {result.bound} is above the plan's own {value}."
        elif result.status == "optimal":
            yield "The plan is called optimal, but no bound proves it."


def _measures(book: Rulebook, rows: Rows, result: Result) -> Iterator[str]:
    measured = measure(book.plant, book.basis, rows.left, result.operations, result.tasks)
    for metric, value in measured.metrics.items():
        if not _same(stated := result.metrics.get(metric), value):
            yield f"The metric {metric} is given as {stated}, but the rows make it {value}."
    if result.orders != measured.orders:
        yield "The table of orders does not follow from the rows."
    if (result.pegging, result.shortages) != (measured.pegging, measured.shortages):
        yield "The pegging and the shortages do not follow from the tables and the rows."
    if result.left_out != left_out_by(rows.left.warnings):
        yield "The notes do not name the orders that are left out."
    if result.resources != measured.resources:
        yield "The table of resources does not follow from the rows."


def _same(stated: float | None, value: float) -> bool:
    return stated is not None and math.isclose(stated, value, rel_tol=1e-9, abs_tol=1e-7)
