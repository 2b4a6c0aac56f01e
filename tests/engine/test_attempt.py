import pytest

from planner.engine.attempt import Attempt, Best, FalseBoundWarning
from planner.engine.budget import Budget


def test_the_lower_value_wins_and_then_the_lower_tie():
    best = Best(Budget())
    offers = [("a", 5, 9), ("b", 6, 0), ("c", 5, 9), ("d", 5, 3), ("e", 4, 20)]
    assert [best.offer(*offer) for offer in offers] == [True, False, False, True, True]
    assert best.solution == "e"


def test_the_budget_stops_only_once_the_tie_is_proved_too():
    budget = Budget()
    best = Best(budget)
    best.offer("plan", 0, tie=12)
    best.raise_bound(0)
    assert best.proved
    assert not budget.stopped
    best.raise_bound(tie=12)
    assert budget.stopped


def test_a_bound_just_short_of_the_value_proves_nothing():
    best = Best(Budget())
    best.offer("plan", 608_215_054)
    best.raise_bound(608_215_053)
    assert not best.proved


def test_a_bound_above_a_plan_fails_a_test():
    best = Best(Budget())
    best.offer("plan", 10)
    with pytest.raises(FalseBoundWarning):
        best.raise_bound(11)


def test_once_a_plan_beats_the_bound_nothing_is_claimed():
    budget = Budget()
    best = Best(budget)
    best.raise_bound(11)
    with pytest.warns(FalseBoundWarning):
        best.offer("plan", 10)
    best.raise_bound(10)
    assert not best.proved and not budget.stopped
    assert {point.bound for point in (*best.curve, best.standing())} == {None}


def test_a_bound_that_only_rounding_puts_above_a_plan_proves_it():
    best = Best(Budget())
    best.offer("plan", 0.3)
    best.raise_bound(0.1 + 0.2)
    assert best.proved and best.standing().bound == 0.3


def test_a_thread_that_fails_stops_the_others():
    budget = Budget()

    def work(thread):
        if thread == 1:
            raise ZeroDivisionError
        while budget.take():
            pass

    with pytest.raises(ZeroDivisionError):
        Attempt(budget, Best(budget), threads=2).on_threads(work)
