from planner.engine.budget import Budget


class Clock:
    time = 0.0

    def __call__(self):
        return self.time


def test_iterations_are_granted_until_none_are_left():
    budget = Budget(iterations=25)
    assert [budget.take(10) for _ in range(4)] == [10, 10, 5, 0]
    assert budget.spent


def test_seconds_run_out():
    clock = Clock()
    budget = Budget(seconds=4, clock=clock)
    clock.time = 1
    assert (budget.used, budget.take(7)) == (0.25, 7)
    clock.time = 4
    assert budget.take() == 0


def test_progress_follows_the_iterations_and_not_the_clock():
    clock = Clock()
    budget = Budget(seconds=10, iterations=100, clock=clock)
    clock.time = 9
    budget.take(20)
    assert budget.used == 0.2


def test_a_share_spends_from_the_whole():
    whole = Budget(iterations=100)
    share = whole.share(0.3)
    assert (share.take(50), share.take(), whole.iterations_left) == (30, 0, 70)


def test_a_share_of_time_is_of_what_is_left_and_may_be_capped():
    clock = Clock()
    whole = Budget(seconds=10, clock=clock)
    clock.time = 2
    assert (whole.share(0.5).seconds, whole.share(0.5, most_seconds=1).seconds) == (4, 1)


def test_stopping_the_whole_stops_its_shares_but_not_the_other_way_round():
    whole = Budget()
    first, second = whole.share(0.5), whole.share(0.5)
    first.stop()
    assert not whole.spent
    whole.stop()
    assert second.take() == 0


def test_a_share_is_spent_once_the_whole_is():
    whole = Budget(iterations=10)
    one, other = whole.share(1.0), whole.share(1.0)
    one.take(10)
    assert other.spent
