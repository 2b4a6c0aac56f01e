"""Pools of machines, vehicles or operators, each with the work that nothing else can do."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from planner.engine.jit import Flags, Ints
from planner.schedule.bounds.lots import Lots, groups
from planner.schedule.pools import Pool, crews, fleet, lanes
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.shop import LOAD, SETUP, UNLOAD, Shop
from planner.schedule.times import lot_times

#: `work` begins at `head` or later, and the order completes `tail` or more after it.
JOB = record("step", "order", "head", "work", "setup", "tail")

# Flexible shops have thousands of different sets, and each takes a pass over all the options.
_MOST_SETS = 24


@dataclass(frozen=True)
class Load:
    """A pool's jobs, which it shares as if they could be split at will."""

    pool: Pool
    jobs: Records
    now: int
    #: How many set-ups can be done before the first job is there.
    ahead: int
    #: Whether a job keeps one lane from its set-up to its end, as a lot keeps its machine.
    holds: bool

    def only(self, kept: Flags) -> "Load":
        return replace(self, jobs=self.jobs[kept])

    def duration(self) -> int:
        """How long all the jobs take, if they are there at once."""
        begin, total = self.jobs["head"].min(), (self.jobs["work"] + self.jobs["setup"]).sum()
        return int(self.pool.finish(begin, total) - begin)

    def overrun(self, target: Ints) -> int:
        """Some order completes at least this long after its target."""
        jobs, finish = self.jobs, self.pool.finish
        head, tail = jobs["head"], jobs["tail"] - target[jobs["order"]]
        worst = -NEVER
        for order in (np.argsort(-head), np.argsort(-tail)):
            work, setup = np.cumsum(jobs["work"][order]), np.cumsum(jobs["setup"][order])
            early = np.minimum(setup, self.ahead * np.maximum.accumulate(jobs["setup"][order]))
            ends = np.maximum(
                finish(np.minimum.accumulate(head[order]), work + setup - early),
                finish(np.full(len(jobs), self.now), work + setup),
            )
            worst = max(worst, int((ends + np.minimum.accumulate(tail[order])).max()))
        return worst

    def total_overrun(self, target: Ints, done: Ints) -> int:
        """The least sum of overruns: the earliest possible ends against the earliest targets."""
        jobs = self.jobs[np.argsort(self.jobs["order"], kind="stable")]
        orders, firsts = np.unique(jobs["order"], return_index=True)
        work, setup = (np.add.reduceat(jobs[name], firsts) for name in ("work", "setup"))
        tail = np.minimum.reduceat(jobs["tail"], firsts)
        ends = np.sort(done[orders] - tail)
        for begin, amounts in ((jobs["head"].min(), work), (self.now, work + setup)):
            shortest_first = np.cumsum(np.sort(amounts))
            ends = np.maximum(ends, self.pool.finish(np.full(len(ends), begin), shortest_first))
        return int(np.maximum(ends - np.sort(target[orders] - tail), 0).sum())


def loads(shop: Shop, lots: Lots) -> list[Load]:
    calendars, pool = lanes(shop)["calendar"], cache(lambda calendars: Pool(shop, calendars))
    found = [(those, jobs, len(those), True) for those, jobs in _machines(shop, lots)]
    if len(shop.vehicles):
        found.append((fleet(shop), _trips(shop, lots, lots.trips[0]), 0, False))
    found += ((those, jobs, len(shop.facilities), False) for those, jobs in _crews(shop, lots))
    return [
        Load(
            pool(tuple(sorted(calendars[list(those)].tolist()))), jobs[real], shop.now, ahead, holds
        )
        for those, jobs, ahead, holds in found
        if (real := jobs["work"] + jobs["setup"] > 0).any()
    ]


def _jobs(shop: Shop, head: Ints, work: Ints, setup: Ints | int, tail: Ints) -> Records:
    jobs = np.empty(len(shop.steps), JOB)
    for name, values in zip(
        JOB.names or (),
        (np.arange(len(jobs)), shop.steps["order"], head, work, setup, tail),
        strict=True,
    ):
        jobs[name] = values
    return jobs


def _lot_jobs(shop: Shop, lots: Lots, work: Ints, setup: Ints) -> Records:
    """A job for each step, from times by option."""
    least = lots.least(work)
    return _jobs(shop, lots.head, least, lots.least(work + setup) - least, lots.tail)


def _machines(shop: Shop, lots: Lots) -> Iterator[tuple[Collection[int], Records]]:
    """Each machine, the busiest sets of alternatives, and all the machines together."""
    steps, facility = shop.steps, shop.options["facility"]
    jobs = _lot_jobs(shop, lots, lots.work, lots.setup)
    choices = steps["end_option"] - steps["first_option"]
    fixed = np.flatnonzero(choices == 1)
    for machine, those in groups(facility[steps["first_option"][fixed]]):
        yield [machine], jobs[fixed[those]]
    flexible = np.flatnonzero(choices > 1)
    if len(flexible) == 0:
        return
    yield np.unique(facility), jobs
    # Equal sets have equal sums of marks. A clash would only leave a set untried.
    marks = np.random.default_rng(0).integers(2**40, size=len(shop.facilities))
    sums = np.add.reduceat(marks[facility], steps["first_option"])[flexible]
    _, examples, same = np.unique(sums, return_index=True, return_inverse=True)
    load = np.bincount(same, jobs["work"][flexible] / choices[flexible])
    for step in steps[flexible[examples[np.argsort(-load)[:_MOST_SETS]]]]:
        members = facility[step["first_option"] : step["end_option"]]
        yield (
            members,
            jobs[np.logical_and.reduceat(np.isin(facility, members), steps["first_option"])],
        )


def _trips(shop: Shop, lots: Lots, times: Ints) -> Records:
    """Three jobs for each step: its batches' trips from the last step, from elsewhere, and home."""
    onward, fetch, delivery = map(lots.least, times)
    batches, now = shop.operations, np.full(len(shop.steps), shop.now)
    following = lots.sum((batches["before"] != NONE).astype(np.int64))
    lying = lots.sum((batches["origin"] != NONE).astype(np.int64))
    ready = np.minimum.reduceat(batches["ready"], shop.steps["first_operation"])
    tail = lots.least(lots.last_work) + lots.tail
    return np.concatenate(
        [
            _jobs(shop, np.roll(lots.free, 1), following * onward, 0, tail),
            _jobs(shop, np.maximum(ready, now), lying * fetch, 0, tail),
            _jobs(shop, lots.free, lots.sum(np.ones_like(batches["step"])) * delivery, 0, 0 * now),
        ]
    )


def _crews(shop: Shop, lots: Lots) -> Iterator[tuple[Collection[int], Records]]:
    """All the operators together, and those who can work each machine."""
    if len(shop.skills) == 0:
        return
    facility, skilled = shop.options["facility"], crews(shop)
    needs = shop.facilities["attended"][facility, None] >> np.arange(UNLOAD + 1) & 1
    setup, work = lots.setup * needs[:, SETUP], (lot_times(shop) * needs[:, LOAD:]).sum(axis=1)
    jobs = np.concatenate([_lot_jobs(shop, lots, work, setup), _trips(shop, lots, lots.trips[1])])
    yield frozenset[int]().union(*skilled), jobs
    for crew in sorted(set(filter(None, skilled[: len(shop.facilities)])), key=len)[:_MOST_SETS]:
        theirs = np.array([other <= crew for other in skilled])[facility]
        yield crew, _lot_jobs(shop, lots, work * theirs, setup * theirs)
