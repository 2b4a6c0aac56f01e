"""The demo shop has to stay worth asking questions about."""

from dataclasses import replace

import pytest

import planner
from planner.examples import example
from planner.report import render
from planner.schedule.explain import bottlenecks

DEMO = planner.load(example("demo"))


def planned(plant):
    return planner.solve(plant, method="rules", options={"machine_rule": "edd"}, iterations=10**6)


@pytest.fixture(scope="module")
def base():
    return planned(DEMO)


def test_the_demo_has_late_orders_and_a_report_that_explains_them(base):
    assert 0 < base.metrics["late_orders"] < len(DEMO.orders)
    assert bottlenecks(base)[0].resource == "Grinder"
    assert b"Queue at Grinder behind WO-" in render(DEMO, base, ".html")


def test_a_second_grinder_and_the_number_of_forklifts_matter(base):
    grinder = next(row for row in DEMO.facilities if row.facility == "Grinder")
    second = replace(DEMO, facilities=(*DEMO.facilities, replace(grinder, facility="Grinder 2")))
    one_forklift = replace(DEMO, vehicles=DEMO.vehicles[:1])
    assert planned(second).objective < base.objective < planned(one_forklift).objective
