from dataclasses import replace

from planner.report.summary import Fact, headline
from tests.report.runs import MARKUP, small_run


def test_the_headline_answers_a_planners_first_questions():
    assert headline(*small_run()) == [
        Fact("All done", "Sun 28 Mar 09:00", "10 h after the first release"),
        Fact("Late orders", "1 of 2", f"{MARKUP} by 2 h", alarm=True),
        Fact("Bottleneck", "Lathe", "Busy for 60% of its open time"),
        Fact("Status", "Valid, not proved best", "Makespan 10 h; no plan is below 5 h (gap 50.0%)"),
    ]


def test_only_a_proof_is_called_optimal():
    plant, result = small_run()
    assert headline(plant, replace(result, bound=None))[-1].value == "Valid, not proved best"
    assert headline(plant, replace(result, status="optimal"))[-1].value == "Proved optimal"


def test_with_no_order_late_the_status_says_so_and_not_optimal():
    plant, result = small_run()
    result = replace(result, objective_name="tardiness", objective=0, bound=0, status="optimal")
    on_time = replace(result, orders=tuple(replace(row, tardiness=0) for row in result.orders))
    assert headline(plant, on_time)[-1].value == "All on time"
    # The late order has no weight.
    assert headline(plant, result)[-1].value == "Proved optimal"


def test_a_bound_that_says_nothing_shows_no_gap():
    plant, result = small_run()
    for bound in (None, 0):
        assert headline(plant, replace(result, bound=bound))[-1].detail == "Makespan 10 h"
