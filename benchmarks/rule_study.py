"""The rule study of Yasuda (1983), run again on random shops of the same size and time ranges.

    python -m benchmarks.rule_study [SHOPS]

A shop has 10 lots of 10 steps, 10 machines and 10 vehicles. Five machines can do each step and five
vehicles each trip. It compares the nine pairs of rules, then buffers against lot sizes, and says
whether the study's four findings hold. The default is 25 shops, which are the same in every run.
"""

import sys
import time
from collections.abc import Iterator
from itertools import permutations, product
from math import sqrt
from random import Random
from statistics import fmean, stdev

from planner.engine.attempt import Attempt, Best
from planner.engine.budget import Budget
from planner.model import tables as t
from planner.model.plant import Plant
from planner.model.request import Basis, Request
from planner.schedule.describe import describe
from planner.schedule.problem import Problem, build
from planner.schedule.shop import UNLIMITED
from planner.schedule.solvers import methods
from planner.schedule.timetable import Timetable, in_units

SIZE, CHOICES = 10, 5
LOT_SIZE, BUFFER = 5, 3
RULES = ("sota", "esta", "efta")
LOT_SIZES = (2, 5, 10)
BUFFERS = (1, 2, 3, 5, 10, UNLIMITED)
COLUMNS = ("makespan", "mean_flow_time", "machine_utilisation", "vehicle_utilisation", "ms")
#: A gain in makespan that counts as little.
LITTLE = 0.02

Pair = tuple[str, str]
#: The figures of one setting: by column, a value for each shop.
Figures = dict[str, list[float]]


def random_shop(seed: int, lot_size: int) -> Plant:
    """The lot size plays no part in the draw."""
    dice = Random(seed)
    machines, vehicles, parts = ([f"{letter}{n + 1}" for n in range(SIZE)] for letter in "MVP")
    ways = list(permutations(["Raw", *machines, "Done"], 2))

    def up_to(most: int) -> float:
        return dice.randint(1, most)

    def hauls() -> Iterator[t.Haul]:
        handling = {pair: (up_to(10), up_to(10)) for pair in product(vehicles, parts)}
        for origin, to in ways:
            for vehicle, part in product(dice.sample(vehicles, CHOICES), parts):
                pickup, dropoff = handling[vehicle, part]
                yield t.Haul(
                    vehicle=vehicle,
                    part=part,
                    from_=origin,
                    to=to,
                    time=up_to(30),
                    pickup_time=pickup,
                    dropoff_time=dropoff,
                )

    return Plant(
        settings=t.Settings(raw_store="Raw", finished_store="Done"),
        facilities=tuple(t.Facility(facility=name) for name in [*machines, "Raw", "Done"]),
        parts=tuple(t.Part(part=part) for part in parts),
        routings=tuple(
            t.Routing(
                part=part,
                step=step + 1,
                facility=machine,
                setup_time=up_to(100),
                load_time=up_to(20),
                run_time=up_to(50),
                unload_time=up_to(20),
            )
            for part, step in product(parts, range(SIZE))
            for machine in dice.sample(machines, CHOICES)
        ),
        vehicles=tuple(t.Vehicle(vehicle=vehicle) for vehicle in vehicles),
        hauls=tuple(hauls()),
        travel=tuple(t.Travel(mover="vehicles", from_=a, to=b, time=up_to(20)) for a, b in ways),
        orders=tuple(
            t.Order(order=part, part=part, quantity=lot_size, transfer_batch=1) for part in parts
        ),
    )


def dispatch(problem: Problem, pair: Pair, buffer: int) -> tuple[Timetable, float]:
    """The plan that a pair of rules gives, and the milliseconds of processor time that it takes."""
    problem.shop.facilities["buffer"][:SIZE] = buffer
    budget = Budget()
    best: Best[Timetable] = Best(budget)
    options = {"machine_rule": pair[0], "vehicle_rule": pair[1]}
    began = time.process_time()
    methods.rules(problem.shop, Attempt(budget, best, options=options))
    assert best.solution is not None
    return best.solution, 1000 * (time.process_time() - began)


def compare_rules(problems: list[Problem]) -> dict[Pair, Figures]:
    print(f"Lots of {LOT_SIZE} and buffers of {BUFFER}: means over {len(problems)} shops\n")
    print("machine  vehicle  makespan  flow time  machines %  vehicles %  run time, ms")
    study = {}
    for pair in product(RULES, RULES):
        runs = []
        for problem in problems:
            timetable, milliseconds = dispatch(problem, pair, BUFFER)
            runs.append(describe(problem, timetable).metrics | {"ms": milliseconds})
        study[pair] = {column: [run[column] for run in runs] for column in COLUMNS}
        means = (fmean(values) for values in study[pair].values())
        print("{:8} {:8} {:8.0f} {:10.0f} {:11.1f} {:11.1f} {:13.1f}".format(*pair, *means))
    return study


def compare_buffers(problems: dict[int, list[Problem]]) -> dict[int, dict[int, float]]:
    print("\nMean makespan with efta on machines and vehicles, by the size of the buffers\n")
    print("lot size", *(f"{'unlimited' if size == UNLIMITED else size:>9}" for size in BUFFERS))
    study = {}
    for lot_size, shops in problems.items():
        study[lot_size] = {
            buffer: fmean(
                in_units(shop.shop, dispatch(shop, ("efta", "efta"), buffer)[0].completion.max())
                for shop in shops
            )
            for buffer in BUFFERS
        }
        print(f"{lot_size:8}", *(f"{mean:9.0f}" for mean in study[lot_size].values()))
    return study


def verdict(study: dict[Pair, Figures], column: str, claimed: tuple[str, ...]) -> str:
    """The best pair that a finding names against the best of the rest, shop by shop."""
    sign = 1 if column.endswith("utilisation") else -1
    ranked = sorted(study, key=lambda pair: -sign * fmean(study[pair][column]))
    named = next(pair for pair in ranked if pair[: len(claimed)] == claimed)
    rival = next(pair for pair in ranked if pair[: len(claimed)] != claimed)
    leads = [a - b for a, b in zip(study[named][column], study[rival][column], strict=True)]
    lead, margin = fmean(leads), 2 * stdev(leads) / sqrt(len(leads))
    answer = "too close to call" if abs(lead) <= margin else "holds" if sign * lead > 0 else "fails"
    return f"{answer} ({'/'.join(named)} against {'/'.join(rival)}: {lead:+.1f} +- {margin:.1f})"


def report(rules: dict[Pair, Figures], buffers: dict[int, dict[int, float]]) -> None:
    print("\nThe four findings, each with twice its standard error\n")
    for finding, column, claimed in (
        ("1. efta gives the shortest makespan", "makespan", ("efta", "efta")),
        ("   and the shortest flow time", "mean_flow_time", ("efta", "efta")),
        ("2. esta keeps machines busiest", "machine_utilisation", ("esta",)),
        ("3. efta with esta keeps vehicles busiest", "vehicle_utilisation", ("efta", "esta")),
    ):
        print(f"{finding}: {verdict(rules, column, claimed)}")
    gains = {size: 1 - means[UNLIMITED] / means[size] for size, means in buffers.items()}
    listed = ", ".join(f"{gain:.1%} for lots of {size}" for size, gain in gains.items())
    answer = "holds" if max(gains.values()) < LITTLE else "fails"
    print(f"4. buffers beyond the lot size add little: {answer} (unlimited ones save {listed})")


def main() -> None:
    count = max(2, int(sys.argv[1])) if len(sys.argv) > 1 else 25
    problems = {
        size: [build(random_shop(seed, size), Request(), Basis()) for seed in range(count)]
        for size in LOT_SIZES
    }
    # The first plan waits for the kernels to compile.
    dispatch(problems[LOT_SIZE][0], ("efta", "efta"), BUFFER)
    report(compare_rules(problems[LOT_SIZE]), compare_buffers(problems))


if __name__ == "__main__":
    main()
