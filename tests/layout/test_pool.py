import math

from planner.layout.pool import Pool


def pool_of(*values):
    pool = Pool()
    for number, value in enumerate(values):
        pool.add(number, f"layout {number}", value)
    return pool


def test_alternatives_are_near_the_chosen_layout_and_best_first():
    pool = pool_of(150, 110, 100, 100)
    assert pool.alternatives(2, 100) == [(100, "layout 3"), (110, "layout 1")]


def test_a_layout_counts_once():
    pool = pool_of(100, 101)
    pool.add(1, "its mirror image", 101)
    assert pool.alternatives(0, 100) == [(101, "layout 1")]


def test_a_full_pool_only_takes_better_layouts():
    assert pool_of().cutoff == math.inf
    assert pool_of(*range(109, 99, -1)).cutoff == 105
