"""The search for shops that are disjunctive graphs."""

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.jit import Ints
from planner.schedule.graph.evolution import Evolution
from planner.schedule.graph.graph import Graph
from planner.schedule.graph.reduction import is_graph, network_of, timetable_of
from planner.schedule.shop import Shop
from planner.schedule.timetable import Timetable, offer


def applies(shop: Shop) -> bool:
    return is_graph(shop)


def search(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Breeds plans until the budget is spent. An iteration is one move of a tabu search."""
    if attempt.budget.spent and attempt.best.solution:
        return
    network = network_of(shop)

    def report(graph: Graph) -> None:
        offer(shop, attempt, timetable_of(shop, network, graph))

    given = []
    if known := attempt.best.solution:
        given.append((_order_of(shop, known), known.option))
    evolution = Evolution(network, attempt.budget, report, given)
    attempt.on_threads(lambda thread: evolution.breed(attempt.generator(thread)))


def _order_of(shop: Shop, timetable: Timetable) -> Ints:
    """The steps by their start. Those of one order that share an instant are put in turn."""
    steps = timetable.steps_in_order(shop)
    steps = steps[np.argsort(timetable.start[steps], kind="stable")]
    steps[np.argsort(shop.steps["order"][steps], kind="stable")] = np.arange(len(steps))
    return steps
