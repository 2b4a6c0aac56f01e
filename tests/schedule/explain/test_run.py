from planner.model import tables as t
from planner.schedule.explain import Explainer, bottlenecks, critical_path
from tests.schedule.explain.plans import plant_of, result_of, task

PLANT = plant_of(
    {"A": ["M", "N"], "B": ["N", "P"], "C": ["P"]}, operators=(t.Operator(operator="Setter"),)
)
PLAN = result_of(
    PLANT,
    [
        task("A", 1, "M", 0, 2),
        task("A", 2, "N", 2, 6),
        task("B", 1, "N", 6, 7, "setup", operator="Setter"),
        task("B", 1, "N", 7, 9),
        task("B", 2, "P", 9, 10),
        task("C", 1, "P", 0, 3),
    ],
)


def test_bottlenecks_count_set_ups_and_rank_every_kind_of_resource():
    ranked = [(each.resource, each.load) for each in bottlenecks(PLAN)]
    assert ranked == [("N", 70), ("P", 40), ("M", 20), ("Setter", 10)]


def test_the_critical_path_passes_from_a_queue_to_the_order_ahead():
    path = critical_path(Explainer(PLANT, PLAN))
    assert [(each.order, each.label, each.start, each.end) for each in path] == [
        ("A", "Work on M", 0, 2),
        ("A", "Work on N", 2, 6),
        ("B", "Set-up on N", 6, 7),
        ("B", "Work on N", 7, 9),
        ("B", "Work on P", 9, 10),
    ]


def test_any_order_has_a_critical_path():
    assert [each.label for each in critical_path(Explainer(PLANT, PLAN), "C")] == ["Work on P"]
