import pytest

from planner.engine.budget import Budget
from planner.engine.cooling import coolings


@pytest.mark.parametrize("iterations", [300, 5_000, 77_777, 1_000_000])
def test_every_cooling_gets_cold_and_together_they_spend_the_budget(iterations):
    stages = [list(cooling) for cooling in coolings(Budget(None, iterations), 1000, 50_000, 500)]
    assert sum(moves for cooling in stages for _, moves in cooling) == iterations
    for cooling in stages:
        progress = [progress for progress, _ in cooling]
        assert progress == sorted(progress)
        assert (progress[0], progress[-1]) == (0, pytest.approx(1, abs=0.03))
        assert max(moves for _, moves in cooling) <= 500
