"""A peer must be given the same problem as planner, so both must prove the same optimum."""

from itertools import permutations
from random import Random

import pytest

import planner
from benchmarks.dresses import DRESSES, dressed, open_time
from benchmarks.peers import pyjobshop

JOBS, MACHINES = ["J1", "J2", "J3", "J4"], ["M1", "M2", "M3"]


def tiny(routes, due=False, setups=False, first_use=False, scale=1, joined=False):
    """Four jobs. `routes` gives a job's steps from the dice, each as its machines."""
    dice = Random(3)
    tables = {"orders": [{"order": job, "part": job} for job in JOBS]}
    tables["routings"] = [
        {"part": job, "step": step, "facility": name, "run_time": scale * dice.randint(3, 20)}
        for job in JOBS
        for step, names in enumerate(routes(dice), 1)
        for name in names
    ]
    for order in tables["orders"] if due else ():
        order |= {"due": dice.randint(10, 40), "weight": dice.randint(1, 4)}
    changes = [*permutations(JOBS, 2), *((None, job) for job in JOBS if first_use)]
    if setups:
        tables["setups"] = [
            {"facility": name, "from": last, "to": job, "time": dice.randint(1, 15)}
            for name in sorted({row["facility"] for row in tables["routings"]})
            for last, job in changes
        ]
    if joined:
        tables["components"] = [{"part": "J1", "component": job, "step": 2} for job in JOBS[2:]]
        del tables["orders"][2:]
    return planner.load(tables)


def job_shop(dice):
    return [[name] for name in dice.sample(MACHINES, 3)]


def flow_shop(_):
    return [[name] for name in MACHINES]


def optimum(plant, objective=None):
    result = planner.solve(plant, method="exact", objective=objective, iterations=10**6, threads=1)
    assert result.status == "optimal"
    return result


FAMILIES = {
    "job-shop": (lambda: tiny(job_shop), "makespan"),
    "due-dates": (lambda: tiny(job_shop, due=True), "tardiness"),
    "one-machine": (lambda: tiny(lambda _: [["M1"]], True, True, True), "tardiness"),
    "parallel-setups": (lambda: tiny(lambda _: [MACHINES[:2]], setups=True), "makespan"),
    "flow-setups": (lambda: tiny(flow_shop, setups=True), "makespan"),
    "flow-setups, with first uses": (lambda: tiny(flow_shop, False, True, True), "makespan"),
    "operators": (lambda: dressed(tiny(job_shop), "one-short"), "makespan"),
    "assembly": (lambda: tiny(job_shop, joined=True), "makespan"),
    "flow-time": (lambda: tiny(flow_shop), "flow-time"),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_pyjobshop_reaches_the_optimum_that_planner_proves(family):
    make, objective = FAMILIES[family]
    plant, values = make(), []
    pyjobshop(plant, objective, float("inf"), 1, values.append)
    assert 0 < min(values) == pytest.approx(optimum(plant, objective).objective)


@pytest.mark.parametrize("dress", DRESSES)
def test_only_a_dress_that_binds_changes_the_optimum(dress):
    plant = tiny(job_shop, scale=50)
    plain, worn = optimum(plant).objective, dressed(plant, dress)
    value = open_time(worn, optimum(worn, "makespan").objective)
    sign = {"two-calendars": -1, "one-short": 1}.get(dress, 0)
    assert (value > plain) - (value < plain) == sign
