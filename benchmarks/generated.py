"""The general search on shops that it was not tuned on, against the best dispatching rule.

    python -m benchmarks.generated [--seconds 1 10] [--shops 3] [--first 0] [--without-desk]

Each kind of shop is short of something else. To check a change to the search, run this before and
after it, with a `--first` that the change was not tuned on.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import permutations
from math import isqrt
from random import Random
from statistics import geometric_mean

import planner
from planner.model import tables as t
from planner.model.validate import validated
from planner.schedule.solvers.rules.choice import MACHINE_RULES
from planner.schedule.solvers.search import leader
from planner.service.compiling import compile_ahead

HOUR, WEEKDAYS = 3600, tuple(range(5))
SHIFTS = tuple(
    t.Shift(calendar=name, days=WEEKDAYS, start=start * HOUR, end=end * HOUR)
    for name, start, end in (("Both", 6, 22), ("Early", 6, 14), ("Late", 14, 22))
)
#: The elapsed time for each open minute of the calendar Both.
STRETCH = 7 * 24 / (5 * 16)
FAMILIES = ("Shafts", "Gears", "Flanges", "Housings")


@dataclass(frozen=True)
class Kind:
    objective: str
    orders: int
    #: How busy the vehicles are, against the busiest work centre. With 0 there are none.
    traffic: float = 0.0
    #: The operators on each shift, who do the set-ups.
    setters: int = 0
    batches: int = 1
    buffer: int | None = None
    out_buffer: int | None = None
    shifts: bool = False


KINDS = {
    "forklifts": Kind("makespan", 30, traffic=1.0),
    "batches": Kind("tardiness", 30, traffic=0.9, batches=3, shifts=True),
    "buffers": Kind("flow-time", 20, traffic=0.6, batches=2, buffer=2, out_buffer=1),
    "setters": Kind("tardiness", 50, setters=2, shifts=True),
    "everything": Kind("tardiness", 40, traffic=0.7, setters=2, batches=2, buffer=3, shifts=True),
    "due dates": Kind("tardiness", 120, shifts=True),
}


def generated_shop(kind: Kind, seed: int) -> planner.Plant:
    """Work centres of one to three machines, which the parts visit in a roughly common order."""
    dice = Random(f"{kind}{seed}")
    sizes = {f"Centre {number}": dice.randint(1, 3) for number in range(dice.randint(6, 9))}
    members = [(f"{group}.{n}", group) for group, size in sizes.items() for n in range(size)]
    places = [("Raw", None), *dice.sample(members, len(members)), ("Done", None)]
    calendar, across = "Both" if kind.shifts else None, isqrt(len(places)) + 1
    facilities = [
        t.Facility(
            facility=name,
            group=group,
            calendar=calendar if group else None,
            buffer=kind.buffer if group else None,
            out_buffer=kind.out_buffer if group else None,
            x=10.0 * (index % across),
            y=10.0 * (index // across),
        )
        for index, (name, group) in enumerate(places)
    ]
    parts = [t.Part(part=f"P{n}", family=dice.choice(FAMILIES)) for n in range(kind.orders // 2)]
    routes = {row.part: list(_route(row.part, sizes, dice)) for row in parts}
    lots = [(dice.choice(parts).part, 6 * dice.randint(1, 8)) for _ in range(kind.orders)]
    load = dict.fromkeys(sizes, 0.0)
    for part, quantity in lots:
        for row in routes[part]:
            load[row.facility] += (row.setup_time + quantity * row.run_time) / sizes[row.facility]
    busiest = max(load.values())
    span = busiest * (STRETCH if kind.shifts else 1)
    # A trip is an empty way and a loaded one, each about two thirds of the hall's side.
    trips = sum(len(routes[part]) + 1 for part, _ in lots) * kind.batches
    pace = trips * 10 * across * 4 / 3 / busiest
    fleet = dice.randint(2, 4) if kind.traffic else 0
    crew = [(f"{shift} {n}", shift) for shift in ("Early", "Late") for n in range(kind.setters)]
    plant = planner.Plant(
        settings=t.Settings(start=datetime(2027, 1, 4, 6), raw_store="Raw", finished_store="Done"),
        facilities=tuple(facilities),
        parts=tuple(parts),
        routings=tuple(row for rows in routes.values() for row in rows),
        setups=tuple(
            t.Setup(facility=group, from_=before, to=after, time=dice.randint(20, 70))
            for group in list(sizes)[::2]
            for before, after in permutations(FAMILIES, 2)
            if {before, after} <= {row.family for row in parts}
        ),
        vehicles=tuple(
            t.Vehicle(vehicle=f"V{n}", speed=pace / (fleet * kind.traffic), calendar=calendar)
            for n in range(fleet)
        ),
        operators=tuple(t.Operator(operator=name, speed=30, calendar=on) for name, on in crew),
        skills=tuple(t.Skill(operator=name, resource=group) for name, _ in crew for group in sizes),
        shifts=SHIFTS if kind.shifts else (),
        orders=tuple(
            t.Order(
                order=f"O{number}",
                part=part,
                quantity=quantity,
                release=(release := round(max(0.0, dice.uniform(-0.4, 0.4)) * span)),
                due=release + round(dice.uniform(0.05, 0.35) * span),
                weight=dice.choice((1, 1, 2, 4)),
                transfer_batch=quantity // kind.batches,
            )
            for number, (part, quantity) in enumerate(lots)
        ),
    )
    return validated(plant)


def _route(part: str, sizes: dict[str, int], dice: Random) -> Iterator[t.Routing]:
    turn = {group: index + dice.gauss(0, 2) for index, group in enumerate(sizes)}
    for step, group in enumerate(
        sorted(dice.sample(list(sizes), dice.randint(3, 6)), key=turn.get)
    ):
        run_time = sizes[group] * dice.randint(2, 12) / 4
        setup_time = dice.randint(10, 60)
        yield t.Routing(
            part=part, step=step + 1, facility=group, setup_time=setup_time, run_time=run_time
        )


def best_rule(plant: planner.Plant, objective: str) -> float:
    results = (
        planner.solve(plant, method="rules", objective=objective, options={"machine_rule": rule})
        for rule in MACHINE_RULES
    )
    return min(result.objective for result in results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--seconds", nargs="+", type=float, default=[1.0, 10.0])
    parser.add_argument("--shops", type=int, default=3)
    parser.add_argument("--first", type=int, default=0, help="the first shop's seed")
    parser.add_argument("--without-desk", action="store_true", help="serve calls as they come")
    asked = parser.parse_args()
    if asked.without_desk:
        leader.THRIFTY_MOVERS = leader.THRIFTY_MOVERS._replace(slack=0.0)
    list(compile_ahead(["schedule"]))
    print("The objective as a percentage of the best rule's: the geometric mean, and each shop")
    for name in asked.kinds:
        kind = KINDS[name]
        shops = [generated_shop(kind, asked.first + number) for number in range(asked.shops)]
        rules = [best_rule(plant, kind.objective) for plant in shops]
        for seconds in asked.seconds:
            plans = [planner.solve(s, objective=kind.objective, time_limit=seconds) for s in shops]
            shares = [100 * plan.objective / rule for plan, rule in zip(plans, rules, strict=True)]
            each = " ".join(f"{share:5.1f}" for share in shares)
            print(f"{name:11} {seconds:4g} s {geometric_mean(shares):5.1f}   {each}", flush=True)


if __name__ == "__main__":
    main()
