"""Supplies and lags of any kind, on shops whose arrays are given them here."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from planner.model.errors import InputError
from planner.model.request import Basis, Request
from planner.schedule.arcs import with_arcs
from planner.schedule.bounds import raise_bounds
from planner.schedule.builder import offer_decisions
from planner.schedule.kind import KIND
from planner.schedule.problem import build, build_whole
from planner.schedule.records import NEVER
from planner.schedule.shop import ARC
from planner.schedule.solvers import exact, methods
from planner.schedule.solvers.rules import dispatched, rule_named
from planner.schedule.solvers.rules.choice import MACHINE_RULES
from planner.schedule.solvers.start_plan import carried_forward, held_first
from tests.schedule.plants import FEATURES, objectives, shops, solved
from tests.schedule.test_properties import is_small
from tests.schedule.written import plant_of

ASSEMBLY = {
    "routings": """
        part,step,facility,setup_time,run_time,wait_time
        Tube,1,Saw,0,4,1; Frame,1,Press,0,2,0; Frame,2,Welder,3,5,0
    """,
    "orders": "order,part; T,Tube; F,Frame",
}


def linked(change, build=build):
    """Builds problems whose arcs are `change(shop)`."""

    def built(*arguments):
        problem = build(*arguments)
        return replace(problem, shop=with_arcs(problem.shop, np.array(change(problem.shop), ARC)))

    return built


def exactly(*arcs):
    """Arcs whose lags are in the plant's unit."""

    def ticks(shop, time):
        return NEVER if time is None else time * shop.unit // shop.tick

    return linked(lambda s: [(a, b, ticks(s, x), ticks(s, y), c) for a, b, x, y, c in arcs])


def at_random(seed, longest):
    def change(shop):
        dice, arcs = Random(seed), shop.arcs.tolist()
        for earlier in shop.orders["last_step"].tolist():
            steps = range(earlier + 1, len(shop.steps))
            arcs += [(earlier, later, 0, NEVER, 0) for later in steps if dice.random() < 0.4]
        lags = [(dice.choice([0, 0, 2]), dice.choice([NEVER, 2, 9])) for _ in arcs]
        return [
            (earlier, later, least, most if longest else NEVER, carries)
            for (earlier, later, _, _, carries), (least, most) in zip(arcs, lags, strict=True)
        ]

    return linked(change, build_whole if longest else build)


def keeping_arcs(method):
    """The checker knows no arcs, so they are checked here."""

    def run(shop, attempt):
        method(shop, attempt)
        if (plan := attempt.best.solution) is None:
            return
        for earlier, later, least, longest, carries in shop.arcs.tolist():
            first, end = shop.steps[["first_operation", "end_operation"]][later].tolist()
            if not carries:
                lag = plan.start[first] - plan.completion[shop.steps["order"][earlier]]
                assert least <= lag <= longest
                continue
            least += shop.options["wait"][plan.option[earlier]]
            blocks = shop.facilities["out_buffer"][shop.options["facility"][plan.option[earlier]]]
            for operation in range(first, end):
                if (before := shop.operations["before"][operation]) >= 0:
                    assert plan.start[operation] - plan.end[before] <= longest
                    since = plan.end if blocks < 0 else plan.start
                    assert plan.start[operation] - since[before] >= least

    return run


def by_rule(name):
    def run(shop, attempt):
        offer_decisions(shop, attempt, dispatched(shop, rule_named(shop, name), *held_first(shop)))

    return run


@pytest.mark.parametrize("method", [exact.solve, by_rule("efta"), raise_bounds])
def test_a_step_waits_for_its_supply_and_its_set_up_does_not(method):
    built = exactly((0, 2, 2, None, 0), (1, 2, 0, None, 1))
    result = solved(method, plant_of(**ASSEMBLY), build=built)
    assert (result.objective or result.bound) == 4 + 1 + 2 + 5


@pytest.mark.parametrize("method", [exact.solve, by_rule("efta"), raise_bounds])
def test_a_least_lag_holds_a_lot_back_on_its_route(method):
    result = solved(method, plant_of(**ASSEMBLY), build=exactly((1, 2, 6, None, 1)))
    assert (result.objective or result.bound) == 2 + 6 + 5


def test_longest_lags_make_earlier_work_begin_later():
    plant = plant_of(**ASSEMBLY, downtime="resource,start,end; Welder,0,20")
    result = solved(
        exact.solve, plant, "flow-time", build=exactly((0, 2, 0, 3, 0), (1, 2, 0, 0, 1))
    )
    assert result.status == "optimal"
    assert [row.start for row in result.operations] == [15, 21, 23]


def test_a_supplier_is_as_urgent_as_the_order_that_waits_for_it():
    plant = plant_of(
        routings="part,step,facility,run_time; Other,1,Saw,3; Tube,1,Saw,4; Frame,1,Welder,5",
        orders="order,part,due; O,Other,50; T,Tube,; F,Frame,9",
    )
    assert (
        solved(by_rule("edd"), plant, "tardiness", build=exactly((1, 2, 0, None, 0))).objective == 0
    )


def test_a_start_plan_is_carried_forward_along_new_supplies():
    plant = plant_of(
        routings="part,step,facility,run_time; Tube,1,M,4; Frame,1,M,1",
        orders="order,part; T,Tube; F,Frame",
    )
    old = solved(exact.solve, plant, "flow-time")
    assert [row.start for row in old.operations] == [1, 0]
    result = solved(
        lambda shop, attempt: offer_decisions(shop, attempt, carried_forward(shop)),
        plant,
        basis=Basis(start=old),
        build=exactly((0, 1, 0, None, 0)),
    )
    assert [row.start for row in result.operations] == [0, 4]


def test_only_exact_takes_longest_lags():
    problem = exactly((1, 2, 0, 0, 1))(plant_of(**ASSEMBLY), Request(), Basis())
    with pytest.raises(InputError, match=r"as some waits have a limit\. Use exact\.$"):
        KIND.methods["rules"](problem, None)


UNBEGUN = shops([feature for feature in FEATURES if feature != "progress"])


@settings(max_examples=60)
@given(UNBEGUN, objectives, st.sampled_from(MACHINE_RULES), st.integers(0, 999))
def test_rules_and_bounds_enclose_the_optimum_with_supplies(plant, objective, rule, seed):
    assume(is_small(plant))
    built = at_random(seed, longest=False)
    proof = solved(keeping_arcs(exact.solve), plant, objective, build=built)
    ruled = solved(keeping_arcs(by_rule(rule)), plant, objective, build=built)
    if proof.status == "infeasible":
        assert ruled.objective is None
        return
    assert proof.status == "optimal"
    assert solved(raise_bounds, plant, objective, build=built).bound <= proof.objective + 1e-9
    if ruled.objective is None:
        # A rule may stick only where it would without supplies.
        assert solved(by_rule(rule), plant, objective).objective is None
    else:
        assert ruled.objective >= proof.objective - 1e-9


@settings(max_examples=25)
@given(shops(("alternatives", "batches", "set-ups", "waits", "downtime")), st.integers(0, 999))
def test_longest_lags_are_kept_and_never_help(plant, seed):
    loose, tight = (
        solved(keeping_arcs(methods.prove), plant, build=at_random(seed, longest))
        for longest in (False, True)
    )
    assert loose.status == "optimal"
    assert tight.status == "infeasible" or tight.objective >= loose.objective
