"""The method `search`: a first fit, and then annealing in which overlap has a price.

Each block's price rises while it is shared and falls while it is not, so it finds the level at
which a set share of the blocks is shared. That share shrinks to nothing as the layout cools. The
heaviest facilities freeze early and largely by chance, so the first half of the budget goes to
many whole coolings, and the second to warming the best layout again.
"""

import math

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.cooling import between, coolings
from planner.engine.dice import new_dice
from planner.layout.floor.arrays import Layout, empty_layout, layout_cost
from planner.layout.floor.construct import first_fit, known_poses
from planner.layout.floor.moves import MOST_MOVED, TOTALS, Heat, State, anneal
from planner.layout.floor.problem import FloorProblem

#: The links and blocks that one call of the kernel may visit.
_WORK = 300_000
#: The share of the blocks that are shared as a cooling begins, and just before its quench.
_FIRST_SHARED, _LAST_SHARED = 0.03, 0.002
#: What a shared block's price is multiplied by in each epoch.
_RISE = 1.1
#: From this far into a cooling, prices only rise and the temperature drops away.
_QUENCH = 0.92


def search(problem: FloorProblem, attempt: Attempt[Layout]) -> None:
    improve(problem, attempt, construct(problem, attempt))


def construct(problem: FloorProblem, attempt: Attempt[Layout]) -> Layout:
    """Offers the first fits, and returns the best. If none is valid, its pieces overlap."""
    for wanted in (*known_poses(problem), {}):
        layout, valid = first_fit(problem, wanted)
        if valid:
            problem.keep(layout, attempt)
    return attempt.best.solution or layout


def improve(problem: FloorProblem, attempt: Attempt[Layout], start: Layout) -> None:
    if len(problem.movable) and not attempt.budget.spent:
        attempt.on_threads(lambda thread: _Annealer(problem, attempt, thread).run(start))


class _Annealer:
    """One thread's search."""

    def __init__(self, problem: FloorProblem, attempt: Attempt[Layout], thread: int) -> None:
        self._problem, self._attempt = problem, attempt
        self._generator = attempt.generator(thread)
        pieces, blocks = len(problem.pieces), problem.usable.size
        self._state = State(
            layout=empty_layout(pieces),
            best=empty_layout(pieces),
            totals=np.zeros(1, TOTALS),
            cover=np.zeros(blocks, np.int64),
            price=np.zeros(blocks),
            movable=problem.movable,
            group=np.zeros(MOST_MOVED, np.int64),
            before=empty_layout(MOST_MOVED),
            dice=new_dice(self._generator),
        )
        movable = problem.floor.pieces[problem.movable]
        links = movable["end_link"] - movable["first_link"]
        self._stage = math.ceil(_WORK / (20 + links.mean() + movable["area"].mean()))
        self._epoch = max(10 * len(movable), blocks // 20)
        self._hot, self._cold = _temperatures(problem)

    def run(self, start: Layout) -> None:
        budget, count = self._attempt.budget, len(self._problem.movable)
        self._untangle(start)
        self._state.price[:] = self._hot
        longest = max(2000 * count, 400 * count**2)
        for number, cooling in enumerate(coolings(budget, 500 * count, longest, self._stage)):
            self._load(self._attempt.best.solution or start)
            # The first cooling is mild, to make the most of a good start in a short time.
            mild = number == 0 or budget.used > 0.5
            first = self._generator.uniform(0.25, 0.65) if mild else 0.0
            for progress, moves in cooling:
                self._anneal(self._heat(first + (1 - first) * progress), moves)

    def _load(self, layout: Layout) -> None:
        floor, state = self._problem.floor, self._state
        state.layout.form[:], state.layout.block[:] = layout
        state.cover[:] = 0
        for form, block in zip(floor.forms[layout.form], layout.block, strict=True):
            state.cover[block + floor.offsets[form["first_offset"] : form["end_offset"]]] += 1
        overlap = (state.cover * (state.cover - 1) // 2).sum()
        state.totals[0] = layout_cost(floor, layout), math.inf, overlap, 0

    def _untangle(self, start: Layout) -> None:
        """Until some thread has a valid layout, prices overlap so high that costs do not count."""
        self._load(start)
        self._state.price[:] = price = 1e3 * self._hot
        heat = Heat(0.3 * price, self._epoch // 5 + 1, 1.2, 0.99, price, 1e3 * price)
        while self._attempt.best.solution is None and (
            moves := self._attempt.budget.take(self._stage // 10 + 1)
        ):
            self._anneal(heat, moves)

    def _heat(self, progress: float) -> Heat:
        temperature = between(self._hot, self._cold, progress)
        shared, least_price = between(_FIRST_SHARED, _LAST_SHARED, progress), temperature / 10
        if progress > _QUENCH:
            shared = 0
            temperature *= between(1, 0.1, (progress - _QUENCH) / (1 - _QUENCH))
        fall = _RISE ** (-shared / (1 - shared))
        return Heat(temperature, self._epoch, _RISE, fall, least_price, 1e3 * self._hot)

    def _anneal(self, heat: Heat, moves: int) -> None:
        problem, state = self._problem, self._state
        totals = state.totals[0]
        before = min(totals["best_cost"], problem.pool.cutoff)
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
    return 0.3 * math.sqrt((felt**2).mean()), 0.04 * float(np.quantile(felt, 0.25))
