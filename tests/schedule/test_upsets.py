"""A published plan is followed for a while, something goes wrong, and the shop is planned again."""

from dataclasses import replace
from random import Random

from hypothesis import Phase, assume, example, given, settings
from hypothesis import strategies as st

from planner.model import tables as t
from planner.model.request import Basis, Request
from planner.service.solving import Solve
from tests.schedule.plants import random_shop, shops

#: With the seed 96, two frozen lots of no time are held up until the same instant.
TIED = {"conveyor", "batches", "set-ups", "alternatives", "waits", "zero times", "releases"}
TIED |= {"walking", "hauls", "dues", "speeds"}


def run(plant, method, basis):
    """A solve raises an error unless the checker passes its plan, and the reasons in its notes."""
    request = Request(method=method, objective="makespan", iterations=300, threads=1)
    return Solve(plant, request, basis).run()


def reports(plan, now, dice):
    """What the plan has begun by now, reported a little late, and with or without a count."""
    lots = {}
    for row in plan.operations:
        lots.setdefault((row.order, row.step), []).append(row)
    for (order, step), rows in lots.items():
        if rows[0].start <= now + dice.choice([0, 0, 0, 5]):
            yield t.Progress(
                order=order,
                step=step,
                facility=rows[0].facility,
                started=min(float(now), rows[0].start + dice.choice([0, 0, 2])),
                finished=rows[-1].end if rows[-1].end < now and dice.random() < 0.8 else None,
                quantity_done=dice.choice([None, sum(r.quantity for r in rows if r.end < now)]),
            )


def upset(plant, seed):
    dice, plant = Random(seed), replace(plant, progress=())
    old = run(plant, "rules", Basis())
    assume(old.objective is not None)
    now, stop = dice.randint(0, 12), dice.choice([0, 0, 3])
    machine = dice.choice(old.operations).facility
    down = t.Downtime(resource=machine, start=float(now + stop), end=now + dice.uniform(4, 20) // 1)
    plant = replace(
        plant, progress=tuple(reports(old, now, dice)), downtime=(*plant.downtime, down)
    )
    return plant, Basis(now=now, start=old, freeze_until=now + dice.choice([0, 10, 40]))


@settings(max_examples=20, phases=[Phase.generate])
@example(random_shop(TIED, 96), 96)
@given(shops(), st.integers(0, 2**32))
def test_every_method_keeps_the_rules_and_the_bounds_after_an_upset(plant, seed):
    plant, basis = upset(plant, seed)
    results = [run(plant, method, basis) for method in ("rules", "search", "exact")]
    if planned := [result for result in results if result.objective is not None]:
        assert all(result.status != "infeasible" for result in results)
        least = min(result.objective for result in planned)
        assert all(result.bound <= least + 1e-9 for result in planned)
