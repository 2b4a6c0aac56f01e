"""Runs families of public instances through planner, and through its peers on request.

    python -m benchmarks.suite job-shop flexible [--seconds 1 10] [--seeds 3] [--peer pyjobshop]
    python -m benchmarks.suite job-shop --dress none day-shift one-short

Everything runs one at a time, so leave the machine alone. Compiling is done first, and is not
timed. planner paces itself by its time limit, so it has a run for each limit and seed. A peer does
not, so it has one run, which is read off at each limit.
"""

import argparse
import json
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import product
from pathlib import Path
from statistics import fmean

from benchmarks.dresses import DRESSES, PLAIN
from benchmarks.instances import Instance, instances
from benchmarks.peers import PEERS, Trace
from planner import InputError
from planner.model.request import Request
from planner.service.compiling import compile_ahead
from planner.service.solving import Solve, core_count

_LOOK_SECONDS = 0.5


@dataclass(frozen=True)
class Trial:
    family: str
    name: str
    #: A peer, or one of planner's methods.
    solver: str
    threads: int
    seconds: float
    seed: int


@dataclass(frozen=True)
class Outcome:
    trial: Trial
    #: Pairs of seconds and value. For planner, only the last.
    trace: Trace
    proved: bool = False

    def value(self, seconds: float) -> float | None:
        whole = seconds >= self.trial.seconds
        return min((value for at, value in self.trace if whole or at <= seconds), default=None)


def read_outcomes(file: Path) -> list[Outcome]:
    rows = map(json.loads, file.read_text().splitlines())
    return [Outcome(Trial(**row["trial"]), row["trace"], row["proved"]) for row in rows]


def run(instance: Instance, trial: Trial, stop_at_best: bool) -> Outcome:
    plant, looked = instance.load(), 0.0

    def enough(value: float) -> bool:
        return stop_at_best and instance.family != "cases" and instance.gap(value) <= 0

    def watch(solve: Solve) -> None:
        nonlocal looked
        value = solve.standing.objective
        if value is None or not stop_at_best:
            return
        if instance.dress or instance.measure != "objective":
            # Such a value takes the plan's rows, which must not take much of the search's time.
            if time.monotonic() < looked + _LOOK_SECONDS:
                return
            value, looked = instance.value(plant, solve.result()), time.monotonic()
        if enough(value):
            solve.stop()

    if trial.solver in PEERS:
        began, trace = time.monotonic(), []

        def found(value: float) -> bool:
            trace.append((round(time.monotonic() - began, 2), value))
            return enough(value)

        PEERS[trial.solver].solve(plant, instance.objective, trial.seconds, trial.threads, found)
        return Outcome(trial, trace)
    request = Request(
        problem=instance.problem,
        method=trial.solver,
        objective=instance.objective,
        time_limit=trial.seconds,
        threads=trial.threads,
        seed=trial.seed,
    )
    try:
        result = Solve(plant, request).run(watch)
    except InputError:  # The instance is too large for the method.
        return Outcome(trial, [])
    if result.objective is None:
        return Outcome(trial, [])
    trace = [(round(result.seconds, 2), instance.value(plant, result))]
    # That no order is late proves nothing about the makespan.
    is_measured = instance.dress is None or result.objective_name == "makespan"
    return Outcome(trial, trace, is_measured and result.status == "optimal")


def trials(instance: Instance, asked: argparse.Namespace) -> Iterator[Trial]:
    names = instance.family, instance.name
    for method, seconds, seed in product(asked.method, asked.seconds, range(asked.seeds)):
        yield Trial(*names, method, asked.threads, seconds, seed)
    for peer in asked.peer:
        if instance.family in PEERS[peer].families:
            yield Trial(*names, peer, asked.threads, max(asked.seconds), 0)


def arguments(families: set[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("families", nargs="+", choices=sorted(families))
    parser.add_argument("--only", nargs="+", help="the names of instances")
    parser.add_argument(
        "--dress",
        nargs="+",
        default=["none"],
        choices=["none", *DRESSES],
        help=f"run {' and '.join(PLAIN)} in each of these",
    )
    parser.add_argument("--seconds", nargs="+", type=float, default=[10.0])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--threads", type=int, default=core_count())
    parser.add_argument("--method", nargs="*", default=["auto"])
    parser.add_argument("--peer", nargs="+", default=[], choices=PEERS)
    parser.add_argument(
        "--stop-at-best", action="store_true", help="end a run at the best known value"
    )
    parser.add_argument("--to", type=Path, help="keep outcomes here, and skip those it has")
    return parser.parse_args()


def choose(listed: list[Instance], asked: argparse.Namespace) -> list[Instance]:
    if asked.dress != ["none"] and not set(asked.families) & set(PLAIN):
        sys.exit(f"Only {' and '.join(PLAIN)} can be dressed.")
    families = [
        family if dress == "none" else f"{family}+{dress}"
        for family in asked.families
        for dress in (asked.dress if family in PLAIN else ["none"])
    ]
    chosen = [
        row
        for family in families
        for row in listed
        if row.family == family and (not asked.only or row.name in asked.only)
    ]
    if unknown := set(asked.only or ()) - {row.name for row in chosen}:
        sys.exit(f"These families have no {', '.join(sorted(unknown))}.")
    for row in chosen:
        if unread := row.unread():
            sys.exit(f"{row.family} cannot be run: planner does not read {', '.join(unread)}.")
    return chosen


def main() -> None:
    listed = instances()
    asked = arguments({row.family for row in listed if row.dress is None})
    chosen = choose(listed, asked)
    if asked.method:
        list(compile_ahead(sorted({row.problem for row in chosen})))
    earlier = read_outcomes(asked.to) if asked.to and asked.to.exists() else []
    kept = {outcome.trial: outcome for outcome in earlier}
    gaps = defaultdict(list)
    for instance in chosen:
        for trial in trials(instance, asked):
            outcome = kept.get(trial) or run(instance, trial, asked.stop_at_best)
            if asked.to and trial not in kept:
                with asked.to.open("a") as file:
                    print(json.dumps(asdict(outcome)), file=file)
            for seconds in asked.seconds if trial.solver in PEERS else [trial.seconds]:
                value = outcome.value(seconds)
                gap = None if value is None else instance.gap(value)
                gaps[instance.family, trial.solver, seconds].append(gap)
                reached = "no plan" if gap is None else f"{value:14.10g} {gap:+7.3f}%"
                proof = f"  proved in {outcome.trace[-1][0]} s" if outcome.proved else ""
                name = f"{trial.name} {instance.dress or ''}"
                print(f"{name:26} {trial.solver:10} {seconds:4g} s {reached}{proof}", flush=True)
    print("\nMean distance from the best known value")
    for (family, solver, seconds), found in gaps.items():
        planned = [gap for gap in found if gap is not None]
        missed = f", and no plan for {len(found) - len(planned)}" if None in found else ""
        mean = f"{fmean(planned):+.3f}%" if planned else "none"
        print(f"{family:26} {solver:10} {seconds:4g} s  {mean}{missed}")


if __name__ == "__main__":
    main()
