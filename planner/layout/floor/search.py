"""The method `search`: a first fit, and then annealing in which overlap has a rising price."""

import math

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.dice import new_dice
from planner.layout.cooling import between, coolings
from planner.layout.floor.arrays import Layout, empty_layout, layout_cost
from planner.layout.floor.construct import first_fit, known_poses
from planner.layout.floor.moves import MOST_REBUILT, TOTALS, Heat, State, anneal
from planner.layout.floor.problem import FloorProblem

T = dict(
    wander=0.3,
    rebuild=0.01,
    tries=8,
    filt=1.0,
    nofilt=0.05,
    fit=16,
    cut=1.0,
    cutabs=1e300,
    al=0.6,
    hot=0.4,
    cold=0.02,
    phi0=0.1,
    phi1=0.001,
    rise=0.1,
    epoch=10,
    least=0.1,
    least1=0.1,
    end=0.95,
    log=0,
)

#: The links and blocks that one call of the kernel may visit.
_WORK = 1_500_000


def search(problem: FloorProblem, attempt: Attempt[Layout]) -> None:
    improve(problem, attempt, construct(problem, attempt))


def construct(problem: FloorProblem, attempt: Attempt[Layout]) -> Layout:
    """Offers the first fits, and returns the best. If none is valid, its pieces overlap."""
    for wanted in (*known_poses(problem), {}):
        layout, left_out = first_fit(problem, wanted)
        if not left_out:
            problem.keep(layout, attempt)
        if attempt.budget.spent and attempt.best.solution is not None:
            break
    return attempt.best.solution or layout


def improve(problem: FloorProblem, attempt: Attempt[Layout], start: Layout) -> None:
    if len(problem.movable):
        attempt.on_threads(lambda thread: Annealer(problem, attempt, thread).run(start))


class Annealer:
    """One thread's search."""

    def __init__(self, problem: FloorProblem, attempt: Attempt[Layout], thread: int) -> None:
        self._problem, self._attempt = problem, attempt
        pieces, blocks = len(problem.pieces), problem.usable.size
        self._state = State(
            layout=empty_layout(pieces),
            best=empty_layout(pieces),
            totals=np.zeros(1, TOTALS),
            cover=np.zeros(blocks, np.int64),
            price=np.zeros(blocks),
            movable=problem.movable,
            group=np.zeros(MOST_REBUILT, np.int64),
            before=empty_layout(MOST_REBUILT),
            dice=new_dice(attempt.generator(thread)),
            tune=np.array(list(T.values()), float),
        )
        movable = problem.floor.pieces[problem.movable]
        links = movable["end_link"] - movable["first_link"]
        self._stage = math.ceil(_WORK / (20 + links.mean() + movable["area"].mean()) / 5)
        self._epoch = int(max(T["epoch"] * len(movable), blocks // 20))
        self._hot, self._cold = _temperatures(problem)

    def run(self, start: Layout) -> None:
        count = len(self._problem.movable)
        self._load(start)
        self._untangle()
        shortest, longest = 500 * count, 2000 * count**2
        for cooling in coolings(self._attempt.budget, shortest, longest, self._stage):
            self._load(self._attempt.best.solution or start)
            for progress, moves in cooling:
                self._anneal(self._heat(progress), moves)
                if T["log"] and np.random.rand() < T["log"]:
                    t = self._state.totals[0]
                    print(
                        f"{progress:.2f} T={self._heat(progress).temperature:.0f}",
                        t,
                        np.percentile(self._state.price, [20, 50, 80, 95]).round(),
                    )

    def _load(self, layout: Layout) -> None:
        floor, state = self._problem.floor, self._state
        state.layout.form[:], state.layout.block[:] = layout
        state.cover[:], state.price[:] = 0, self._hot
        for form, block in zip(floor.forms[layout.form], layout.block, strict=True):
            state.cover[block + floor.offsets[form["first_offset"] : form["end_offset"]]] += 1
        overlap = (state.cover * (state.cover - 1) // 2).sum()
        state.totals[0] = layout_cost(floor, layout), math.inf, overlap, 0

    def _untangle(self) -> None:
        """Until some thread has a valid layout, prices overlap so high that costs do not count."""
        price = 1e3 * self._hot
        heat = Heat(0.3 * price, self._epoch // 5 + 1, 1.2, 0.99, price, 1e3 * price)
        while self._attempt.best.solution is None and (
            moves := self._attempt.budget.take(self._stage // 10 + 1)
        ):
            self._anneal(heat, moves)

    def _heat(self, progress: float) -> Heat:
        temperature = between(self._hot, self._cold, progress)
        shared = between(T["phi0"], T["phi1"], progress)
        least = temperature * between(T["least"], T["least1"], progress)
        if progress > T["end"]:
            shared = 0
            temperature *= between(1, 0.1, (progress - T["end"]) / (1 - T["end"]))
        rise = 1 + T["rise"]
        return Heat(
            temperature, self._epoch, rise, rise ** (-shared / (1 - shared)), least, 1e6 * self._hot
        )

    def _anneal(self, heat: Heat, moves: int) -> None:
        problem, state = self._problem, self._state
        totals = state.totals[0]
        before = totals["best_cost"]
        anneal(problem.floor, state, heat, moves)
        if totals["best_cost"] < before:
            problem.keep(state.best, self._attempt)
        if totals["overlap"] == 0 and totals["cost"] < problem.pool.cutoff:
            problem.keep(state.layout, self._attempt)


def _temperatures(problem: FloorProblem) -> tuple[float, float]:
    """The first and last temperature, from what it costs to move each piece by its own size."""
    stakes = []
    for number in problem.movable:
        piece = problem.pieces[number]
        costs = [form.cost for form in piece.forms]
        flows = problem.weights[number].sum() * math.sqrt(piece.area)
        stakes.append(flows + max(costs) - min(costs) + min(piece.move_cost, flows or math.inf))
    felt = np.array([stake for stake in stakes if stake > 0] or [1.0])
    return T["hot"] * math.sqrt((felt**2).mean()), T["cold"] * float(np.quantile(felt, 0.25))
