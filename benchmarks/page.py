"""Makes the tables and the chart of docs/benchmarks.md from the outcomes that `suite --to` kept.

python -m benchmarks.page OUTCOMES CHART.svg
"""

import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from statistics import fmean

from benchmarks.dresses import DRESSES, PLAIN
from benchmarks.instances import instances
from benchmarks.peers import PEERS
from benchmarks.suite import Outcome, read_outcomes

LIMITS, CORES = (1, 10, 60), 2
INSTANCES = {(row.family, row.name): row for row in instances()}
NAMES = {"auto": "**planner**", "pyjobshop": "PyJobShop", "cp-sat": "CP-SAT", "scipy": "SciPy"}

#: By instance, a value for each seed. None is no plan.
Values = dict[str, list[float | None]]


class Outcomes:
    def __init__(self, outcomes: list[Outcome]) -> None:
        self.all = [each for each in outcomes if each.trial.family not in ("small", "cases")]
        self.cases = [each for each in outcomes if each.trial.family == "cases"]
        pairs = dict.fromkeys((each.trial.family, each.trial.solver) for each in self.all)
        self.families = list(dict.fromkeys(family for family, _ in pairs))
        self.pairs = sorted(pairs, key=lambda p: (self.families.index(p[0]), p[1] != "auto"))

    def limits(self, families: Iterable[str]) -> list[float]:
        """The time limits that planner was given on these families, on all cores."""
        trials, names = (each.trial for each in self.all + self.cases), set(families)
        ours = (t for t in trials if t.solver == "auto" and t.threads == CORES)
        return sorted({trial.seconds for trial in ours if trial.family in names})

    def values(self, family: str, solver: str, seconds: float, threads: int = CORES) -> Values:
        found = defaultdict(list)
        for each in self.cases if family == "cases" else self.all:
            trial = each.trial
            covers = trial.seconds >= seconds if solver in PEERS else trial.seconds == seconds
            if covers and (trial.family, trial.solver, trial.threads) == (family, solver, threads):
                found[trial.name].append(each.value(seconds))
        return found

    def gap(self, family: str, *setting: object) -> tuple[float | None, int]:
        """The mean distance, and the number of instances that had no plan."""
        values = self.values(family, *setting)
        gaps = [
            INSTANCES[family, name].gap(value)
            for name, seeds in values.items()
            for value in seeds
            if value is not None
        ]
        return fmean(gaps) if gaps else None, sum(None in seeds for seeds in values.values())

    def cell(self, family: str, *setting: object) -> str:
        gap, missed = self.gap(family, *setting)
        figure = "" if gap is None else f"{gap:.3f}" if abs(gap) < 0.1 else f"{gap:.3g}"
        return f"{figure} ({missed} none)".strip() if missed else figure


def table(heads: Iterable[str], rows: Iterable[Iterable[object]], names: int) -> str:
    """Markdown, whose first columns are names and the others figures."""
    heads = list(heads)
    rule = ["---"] * names + ["--:"] * (len(heads) - names)
    lines = (f"| {' | '.join(map(str, row))} |" for row in (heads, rule, *rows))
    return "\n".join(lines) + "\n"


def distances(outcomes: Outcomes) -> str:
    pairs = [pair for pair in outcomes.pairs if "+" not in pair[0]]
    limits = outcomes.limits(family for family, _ in pairs)
    rows = (
        (
            f"`{family}`" * (solver == "auto"),
            NAMES.get(solver, f"`{solver}`"),
            *(outcomes.cell(family, solver, seconds) for seconds in limits),
        )
        for family, solver in pairs
    )
    return table(("Family", "Solver", *(f"{seconds:g} s" for seconds in limits)), rows, 2)


def dresses(outcomes: Outcomes) -> str:
    """A column for each family and time limit, and a row for each dress and solver."""
    columns = [
        (family, seconds)
        for family in PLAIN
        for seconds in outcomes.limits(f"{family}+{dress}" for dress in DRESSES)
    ]
    rows = []
    for dress, solver in [(None, "auto"), *product(DRESSES, NAMES)]:
        suffix = f"+{dress}" if dress else ""
        cells = [outcomes.cell(family + suffix, solver, seconds) for family, seconds in columns]
        if any(cells):
            rows.append((f"`{dress}`" if dress else "None", NAMES[solver], *cells))
    return table(("Dress", "Solver", *(f"`{name}`, {s:g} s" for name, s in columns)), rows, 2)


def matching(outcomes: Outcomes) -> str:
    """How long each peer takes to reach planner's mean one-second value."""
    rows = []
    for family, peer in (pair for pair in outcomes.pairs if pair[1] in PEERS):
        quick = outcomes.values(family, "auto", 1)
        ours = {name: fmean(values) for name, values in quick.items() if None not in values}
        runs = [e for e in outcomes.all if (e.trial.family, e.trial.solver) == (family, peer)]
        if not (runs := [run for run in runs if run.trial.name in ours]):
            continue
        times = sorted(
            min((at for at, value in run.trace if value <= ours[run.trial.name]), default=math.inf)
            for run in runs
        )
        median, cap = times[(len(times) - 1) // 2], runs[0].trial.seconds
        needs = f"more than {cap:g} s" if median == math.inf else f"{median:.1f} s"
        rows.append((f"`{family}`", NAMES[peer], needs, f"{times.count(math.inf)} of {len(runs)}"))
    return table(("Family", "Peer", "Median time to match", "Never matched"), rows, 2)


def second_core(outcomes: Outcomes) -> str:
    settings = {"One core, 1 s": (1, 1), "Two cores, 1 s": (1, 2), "One core, 2 s": (2, 1)}
    rows = (
        (f"`{family}`", *(outcomes.cell(family, "auto", *each) for each in settings.values()))
        for family in outcomes.families
        if outcomes.values(family, "auto", 1, 1)
    )
    return table(("Family", *settings), rows, 1)


def cases(outcomes: Outcomes) -> str:
    columns = [outcomes.values("cases", "rules", 10)]
    limits = outcomes.limits(["cases"])
    columns += (outcomes.values("cases", "auto", seconds) for seconds in limits)

    def mean(values: list[float | None] | None) -> str:
        return "" if not values or None in values else f"{fmean(values):,.0f}"

    rows = (
        (f"`{name}`", f"{row.best_known:,}", *(mean(column.get(name)) for column in columns))
        for (family, name), row in INSTANCES.items()
        if family == "cases"
    )
    return table(("Plant", "Mark", "`rules`", *(f"{s:g} s" for s in limits)), rows, 1)


def losses(outcomes: Outcomes) -> Iterator[str]:
    for family, peer in (pair for pair in outcomes.pairs if pair[1] != "auto"):
        for seconds in outcomes.limits([family]):
            found = outcomes.values(family, "auto", seconds).items()
            ours = {name: [math.inf if v is None else v for v in seeds] for name, seeds in found}
            for name, (value, *_) in outcomes.values(family, peer, seconds).items():
                if name in ours and value is not None and value < fmean(ours[name]):
                    mean = fmean(ours[name])
                    yield f"{name} at {seconds:g} s: {peer} {value:g}, planner {mean:g}"


def chart(outcomes: Outcomes) -> str:
    """A row of dots for each solver of a family that has a peer, on a logarithmic axis."""
    rivalled = {
        family for family, solver in outcomes.pairs if solver in PEERS and "+" not in family
    }
    rows = [p for p in outcomes.pairs if p[0] in rivalled and p[1] in NAMES]
    left, decade, top, step = 210, 130, 64, 22
    bottom = top + step * (len(rows) + len(rivalled) // 2 + 1)

    def x(gap: float) -> float:
        return round(left + decade * (math.log10(min(max(gap, 0.01), 100)) + 2), 1)

    def dot(across: float, down: float, seconds: int, colour: str) -> str:
        fill, radius = {1: ("white", 4), 10: (colour, 3), 60: (colour, 6)}[seconds]
        return f'<circle cx="{across}" cy="{down}" r="{radius}" fill="{fill}" stroke="{colour}"/>'

    parts = [
        '<text x="12" y="22" font-weight="bold">Mean distance from the best known value</text>'
    ]
    for index, seconds in enumerate(LIMITS):
        across = 560 + 64 * index
        parts += (
            dot(across, 18, seconds, "#555"),
            f'<text x="{across + 10}" y="22">{seconds} s</text>',
        )
    for gap in (0.01, 0.1, 1, 10, 100):
        label = f"{'≤ ' * (gap == 0.01)}{gap:g}%"
        parts.append(f'<path d="M{x(gap)} 52V{bottom}" stroke="#ddd"/>')
        parts.append(f'<text x="{x(gap)}" y="46" text-anchor="middle" fill="#555">{label}</text>')
    down = top - step
    for family, solver in rows:
        down += step + step // 2 * (solver == "auto")
        colour = "#0b62c4" if solver == "auto" else "#b4540a"
        if solver == "auto":
            parts.append(f'<text x="12" y="{down + 4}" font-weight="bold">{family}</text>')
        parts.append(
            f'<text x="122" y="{down + 4}" fill="{colour}">{NAMES[solver].strip("*")}</text>'
        )
        gaps = {s: gap for s in LIMITS if (gap := outcomes.gap(family, solver, s)[0]) is not None}
        if not gaps:
            continue
        ends = x(min(gaps.values())), x(max(gaps.values()))
        parts.append(f'<path d="M{ends[0]} {down}H{ends[1]}" stroke="{colour}"/>')
        parts += (dot(x(gap), down, seconds, colour) for seconds, gap in reversed(gaps.items()))
    size = f'width="760" height="{bottom + 10}"'
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
    )
    return "\n".join((opening, f'<rect {size} fill="white"/>', *parts, "</svg>\n"))


def main(kept: Path, picture: Path) -> None:
    outcomes = Outcomes(read_outcomes(kept))
    for make in (distances, dresses, matching, second_core, cases):
        print(make(outcomes))
    print("Where planner loses:", *losses(outcomes), sep="\n")
    picture.write_text(chart(outcomes), "utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
