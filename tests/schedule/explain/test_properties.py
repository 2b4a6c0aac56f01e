from itertools import pairwise

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from planner.model.request import Basis
from planner.schedule.builder import offer_decisions
from planner.schedule.explain import Cause, Explainer, critical_path
from planner.schedule.solvers.rules import dispatched, rule_named
from planner.schedule.solvers.start_plan import held_first
from tests.schedule.plants import shops, solved


def by_rule(shop, attempt):
    """The rule alone. A shop in which it gets stuck has no plan to explain."""
    decisions, held = held_first(shop)
    offer_decisions(shop, attempt, dispatched(shop, rule_named(shop, "efta"), decisions, held))


def explained(plant, now):
    result = solved(by_rule, plant, basis=Basis(now=now))
    assume(result.orders)
    return result, Explainer(plant, result, now)


@settings(max_examples=150)
@given(shops(), st.sampled_from([0.0, 3.0]))
def test_every_orders_causes_add_up_to_its_flow_time(plant, now):
    result, explainer = explained(plant, now)
    for row in result.orders:
        explanation = explainer.order(row.order)
        edges = [row.release, *(each.end for each in explanation.stretches)]
        assert [(each.start, each.end) for each in explanation.stretches] == list(pairwise(edges))
        assert edges[-1] == max(row.end, row.release)
        total = sum(share.time for share in explanation.shares)
        assert total == pytest.approx(explanation.flow_time)


@given(shops())
def test_the_orders_that_a_queue_names_do_use_that_machine(plant):
    result, explainer = explained(plant, 0.0)
    users = {(row.order, row.facility) for row in result.operations}
    for row in result.orders:
        for stretch in explainer.order(row.order).stretches:
            if stretch.cause is Cause.QUEUE:
                assert stretch.behind != row.order
                assert {(stretch.behind, stretch.resource), (row.order, stretch.resource)} <= users


@given(shops())
def test_the_critical_path_is_unbroken_from_a_release_to_the_last_completion(plant):
    result, explainer = explained(plant, 0.0)
    path = critical_path(explainer)
    assume(path)
    assert all(before.end == after.start for before, after in pairwise(path))
    assert path[0].start in {row.release for row in result.orders}
    assert path[-1].end == max(row.end for row in result.orders)
