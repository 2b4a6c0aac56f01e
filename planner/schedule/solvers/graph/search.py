"""The search for shops that are disjunctive graphs."""

from planner.engine.attempt import Attempt
from planner.schedule.shop import Shop
from planner.schedule.solvers.graph.evolution import Evolution
from planner.schedule.solvers.graph.graph import Graph
from planner.schedule.solvers.graph.reduction import is_graph, network_of, timetable_of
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
        given.append((known.steps_by_start(shop), known.option))
    evolution = Evolution(network, attempt.budget, report, given)
    attempt.on_threads(lambda thread: evolution.breed(attempt.generator(thread)))
