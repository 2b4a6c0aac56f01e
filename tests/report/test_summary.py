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
