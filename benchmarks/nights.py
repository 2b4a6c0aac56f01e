"""Replays nights of ../shared/cases/real-shop: a nightly job against planning from scratch.

    python -m benchmarks.nights [SECONDS_A_NIGHT] [NIGHTS]

Two shops each work to their own plan and report whole pieces at 06:00. An order becomes known two
weeks before its release, and one night the busiest machine breaks down for two days. Tardiness is
that of the finished orders plus that planned for the others, in minutes. Every plan passes the
checker, and the script fails if a frozen operation of the job's moves with no reason given. Any
change of start counts as a move, and one of over an hour, or to another machine, as a far one.
"""

import sys
from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import planner
from benchmarks.instances import SHARED
from planner import Plant, Result, Workspace
from planner.model.request import Basis, Request
from planner.model.tables import Downtime, Progress
from planner.service.jobs.reports import differences
from planner.service.solving import Solve

REAL_SHOP = SHARED / "cases" / "real-shop"
DAY, MORNING, FREEZE, NOTICE = 1440, 360, 480, 14 * 1440
BREAKDOWN_NIGHT, BREAKDOWN = 15, 2 * DAY
FAR = 60


@dataclass
class Shop:
    """A shop that does what its plan says."""

    plan: Result | None = None
    progress: dict[tuple[str, int], Progress] = field(default_factory=dict)
    tardiness_so_far: float = 0.0
    moves: Counter[str] = field(default_factory=Counter)

    def work_until(self, now: float) -> None:
        if self.plan is None:
            return
        self.tardiness_so_far += sum(row.tardiness for row in self.plan.orders if row.end <= now)
        planned, worked = Counter[tuple[str, int | None]](), Counter[tuple[str, int | None]]()
        for task in self.plan.tasks:
            if task.activity == "run":
                planned[task.order, task.step] += round(60 * (task.end - task.start))
                worked[task.order, task.step] += round(60 * max(0, min(task.end, now) - task.start))
        for row in self.plan.operations:
            if row.start < now or row.end <= now:
                key = row.order, row.step
                first = Progress(order=row.order, step=row.step, started=row.start, quantity_done=0)
                last = self.progress.get(key, first)
                made = row.quantity * worked[key] // planned[key] if planned[key] else row.quantity
                self.progress[key] = replace(
                    last,
                    facility=row.facility,
                    finished=row.end if row.end <= now else None,
                    quantity_done=(last.quantity_done or 0) + made,
                )

    def adopt(self, plan: Result, moves: list[dict[str, Any]]) -> str:
        self.plan = plan
        for move in moves:
            far = abs(move["start"] - move["was_start"]) > FAR
            far |= move["facility"] != move["was_facility"]
            self.moves.update({"moved": 1, "moved far": far, "moved in the window": move["frozen"]})
            self.moves["moved far in the window"] += far and move["frozen"]
        return f"{self.tardiness:11,.0f} {len(moves):6,} {sum(m['frozen'] for m in moves):9,}"

    @property
    def tardiness(self) -> float:
        return self.tardiness_so_far + (self.plan.metrics["tardiness"] if self.plan else 0.0)

    def sees(self, plant: Plant, now: float) -> Plant:
        known = [o for o in plant.orders if plant.clock.elapsed(o.release or 0.0) < now + NOTICE]
        return replace(plant, orders=tuple(known), progress=tuple(self.progress.values()))


def with_breakdown(plant: Plant, plan: Result, now: float) -> Plant:
    load = Counter[str]()
    for row in plan.operations:
        load[row.facility] += round(max(0, min(row.end, now + BREAKDOWN) - max(row.start, now)))
    ((machine, _),) = load.most_common(1)
    print(f"{machine} breaks down.")
    return replace(plant, downtime=(Downtime(resource=machine, start=now, end=now + BREAKDOWN),))


def by_job(workspace: Workspace, shop: Shop, plant: Plant, now: float) -> str:
    workspace.import_plant(shop.sees(plant, now))
    firing = workspace.run_job("nightly", now=str(now))
    report = firing.outcomes[0].report if firing.outcomes else None
    if report is None:
        sys.exit(f"The firing failed. {firing.cause}")
    if unexplained := [move for move in report["moves"] if move["frozen"] and not move["reason"]]:
        sys.exit(f"Frozen operations moved with no reason given: {unexplained}")
    return shop.adopt(workspace.result(firing.outcomes[0].run), report["moves"])


def from_scratch(shop: Shop, plant: Plant, now: float, seconds: float) -> str:
    seen = shop.sees(plant, now)
    plan = Solve(seen, Request(time_limit=seconds), Basis(now=now)).run()
    report = differences(seen, Basis(now=now, start=shop.plan, freeze_until=now + FREEZE), plan)
    return shop.adopt(plan, list(map(asdict, report.moves)))


def main(seconds: float = 10, nights: float = 30) -> None:
    plant, steady, fresh = planner.load(REAL_SHOP), Shop(), Shop()
    planner.solve(plant, iterations=10)
    columns = f"{'tardiness':>11} {'moved':>6} {'in window':>9}"
    print(f"{'':13}{'nightly job':>28}  {'from scratch':>28}\nnight   open {columns}  {columns}")
    with TemporaryDirectory() as folder, Workspace(Path(folder, "planner.db")) as workspace:
        workspace.import_plant(plant)
        workspace.add_job(
            "nightly", plant=plant.name, cron="0 6 * * *", freeze=FREEZE, time_limit=seconds
        )
        for night in range(1, round(nights) + 1):
            now = float((night - 1) * DAY + MORNING)
            if night == BREAKDOWN_NIGHT and steady.plan is not None:
                plant = with_breakdown(plant, steady.plan, now)
            for shop in (steady, fresh):
                shop.work_until(now)
            ours = by_job(workspace, steady, plant, now)
            theirs = from_scratch(fresh, plant, now, seconds)
            open_orders = len(steady.plan.orders) if steady.plan else 0
            print(f"{night:5} {open_orders:6} {ours}  {theirs}", flush=True)
    totals = {name: (count, fresh.moves[name]) for name, count in steady.moves.items()}
    for name, (job, scratch) in {
        "tardiness": (steady.tardiness, fresh.tardiness),
        **totals,
    }.items():
        ratio = f"{job / scratch:.2f}" if scratch else "none"
        print(f"{name}: {job:,.0f} against {scratch:,.0f} from scratch, ratio {ratio}")


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
