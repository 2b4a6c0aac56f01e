"""A run as a planner reads it in a terminal: the answers first, and then the detail."""

from collections.abc import Iterable, Sequence

from planner.cli.rendering.output import SHORT_LIST, few, say, say_table
from planner.model.plan import Placement, Result
from planner.model.plant import Plant
from planner.report.notes import said
from planner.report.summary import headline
from planner.report.wording import Wording, label, number
from planner.service.runs.inputs import inputs_of, plant_of
from planner.store.database import Database
from planner.store.runs import Run

_PLACE = ("position", "location", "cell", "x", "y", "turn", "blocks")


def say_run(database: Database, run: Run, result: Result, *, whole: bool = False) -> None:
    """Unless `whole` is set, long lists are cut short."""
    took = "" if run.seconds is None else f" in {run.seconds:.1f} s"
    say(
        f"Run {run.id}: {result.problem} of {run.plant} (scenario {run.scenario}, revision "
        f"{run.revision}) by {result.method}, {run.state}{took}{', published' * run.published}"
    )
    if run.status is None or not run.ended:
        if run.cause:
            say(run.cause)
        return
    plant = plant_of(database, inputs_of(database, run.id))
    say()
    say_table(None, [(fact.label, fact.value, fact.detail) for fact in headline(plant, result)])
    details = _Details(plant, result, run.id, whole)
    details.late_orders()
    details.layout()
    details.regrets()
    if whole:
        details.figures()
    if result.notes:
        notes = said(result.notes, result.note_data, "terminal")
        say("\n" + "\n".join(note.text for note in notes))


class _Details:
    def __init__(self, plant: Plant, result: Result, run_id: int, whole: bool) -> None:
        self._words = Wording(plant)
        self._result = result
        self._run_id = run_id
        self._whole = whole

    def late_orders(self) -> None:
        words = self._words
        late = sorted(self._result.orders, key=lambda row: -row.tardiness)
        rows = [
            (
                row.order,
                row.part,
                words.deadline(row.due),
                words.instant(row.end),
                words.duration(row.tardiness),
            )
            for row in late
            if row.tardiness and row.due is not None
        ]
        self._table(("Late order", "Part", "Due", "Done", "Late by"), rows, [4])

    def layout(self) -> None:
        result = self._result
        self._placements()
        routes = [(row.part, row.route, " > ".join(row.facilities)) for row in result.routes]
        self._table(("Part", "Route", "Facilities"), routes)
        families: dict[str, list[str]] = {}
        for member in result.families:
            families.setdefault(member.cell, []).append(member.part)
        self._table(
            ("Cell", "Part family"), [(cell, ", ".join(of)) for cell, of in families.items()]
        )
        chosen = set(result.placements)
        alternatives = [
            (
                index,
                number(other.objective),
                few([row.facility for row in other.placements if row not in chosen]),
            )
            for index, other in enumerate(result.alternatives, 1)
        ]
        headings = ("Alternative", label(result.objective_name), "Placed differently")
        self._table(headings, alternatives, [0, 1])

    def regrets(self) -> None:
        regrets = self._result.regrets
        forecasts = list(dict.fromkeys(row.forecast for row in regrets))
        cells: dict[str | None, dict[str, str]] = {}
        for row in regrets:
            regret = f"{'' if row.exact else 'about '}{number(row.regret)}"
            cells.setdefault(row.best_for, {})[row.forecast] = f"{number(row.cost)} ({regret})"
        rows = [
            ("Chosen" if best_for is None else f"Best for {best_for}", *map(found.get, forecasts))
            for best_for, found in cells.items()
        ]
        self._table(("Cost (regret) in", *forecasts), rows, range(1, len(forecasts) + 1))

    def figures(self) -> None:
        words, result = self._words, self._result
        loads = [
            (
                row.resource,
                row.kind,
                f"{row.utilisation:.1f}%",
                *map(words.effort, (row.busy_time, row.setup_time, row.blocked_time)),
            )
            for row in sorted(result.resources, key=lambda row: -row.utilisation)
        ]
        headings = ("Resource", "Kind", "Utilisation", "Busy", "Set-up", "Blocked")
        self._table(headings, loads, range(2, 6))
        metrics = [
            (label(name), words.metric(name, value)) for name, value in result.metrics.items()
        ]
        self._table(("Metric", "Value"), metrics, [1])

    def _placements(self) -> None:
        """In the order of a line or loop, or else with the facilities that must move first."""
        placements = sorted(
            self._result.placements, key=lambda row: (row.position or 0, not row.moved)
        )
        shown = [name for name in _PLACE if any(getattr(p, name) is not None for p in placements)]
        rows = [
            (row.facility, *_place(row, shown), "moves" * bool(row.moved)) for row in placements
        ]
        numeric = [n for n, name in enumerate(shown, 1) if name in ("position", "x", "y", "turn")]
        headings = ("Facility", *map(label, shown), "")
        self._table(headings, rows, numeric, most=3 * SHORT_LIST)

    def _table(
        self,
        headings: Sequence[str],
        rows: Sequence[Sequence[object]],
        right: Iterable[int] = (),
        most: int = SHORT_LIST,
    ) -> None:
        if not rows:
            return
        shown = rows if self._whole else rows[:most]
        say()
        say_table(headings, shown, right)
        if len(shown) < len(rows):
            say(f"and {len(rows) - len(shown):,} more: planner show {self._run_id}")


def _place(placement: Placement, names: Sequence[str]) -> list[object]:
    values = (getattr(placement, name) for name in names)
    return [number(value) if isinstance(value, float) else value for value in values]
