"""Sets runs against the first of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from planner.model.errors import InputError, listed
from planner.model.plan import Placement, Plan, Result
from planner.model.plant import Plant
from planner.report.answers import moves
from planner.report.answers.comparison import Comparison, Contrast
from planner.report.answers.differences import Difference
from planner.report.answers.figures import Figures, all_metrics
from planner.report.notes import worded
from planner.report.wording import Wording, number
from planner.service.plants.differences import differences
from planner.service.runs.inputs import adopted_layout, inputs_of, notes_of, plant_of, result_of
from planner.service.runs.managing import get_run
from planner.store import figures
from planner.store.database import Database
from planner.store.runs import Inputs, Run

MOST_RUNS = 20


@dataclass(frozen=True)
class _Side:
    run: Run
    figures: Figures
    inputs: Inputs
    plant: Plant
    result: Result


def compare(database: Database, run_ids: Sequence[int]) -> Comparison:
    if not 2 <= len(run_ids) <= MOST_RUNS:
        raise InputError(f"A comparison takes from 2 to {MOST_RUNS} runs, not {len(run_ids)}.")
    first, *others = sides = [_side(database, run_id) for run_id in run_ids]
    for other in others:
        if (first.result.problem == "schedule") != (other.result.problem == "schedule"):
            raise InputError(
                f"Runs {first.run.id} and {other.run.id} are a schedule and a layout. To see what "
                "a layout is worth, adopt it in a scenario, schedule that scenario, and compare "
                "the two schedules.",
                advice="adopt_layout",
            )
    warnings = [warning for other in others for warning in _warnings(first, other)]
    if first.result.problem == "schedule":
        warnings += _layout_warnings(database, sides)
    return Comparison(
        runs=tuple(side.figures for side in sides),
        against_first=tuple(_contrast(first, other) for other in others),
        warnings=tuple(dict.fromkeys(warnings)),
        words=Wording(first.plant),
    )


def _side(database: Database, run_id: int) -> _Side:
    run = get_run(database, run_id)
    if not run.has_plan:
        raise InputError(
            f"Run {run_id} has no plan to compare. {run.cause or f'It is {run.state}.'}"
        )
    with database.reading() as connection:
        (row,) = figures.of_runs(connection, [run_id])
    inputs = inputs_of(database, run_id)
    return _Side(
        run, Figures(**row), inputs, plant_of(database, inputs), result_of(database, run_id)
    )


def _contrast(first: _Side, other: _Side) -> Contrast:
    clocks = moves.Clocks(first.plant.clock, other.plant.clock)
    turned = list(moves.orders_turned(first.result, other.result, clocks))
    return Contrast(
        run=other.run.id,
        metrics=dict(_changes(first.figures, other.figures)),
        inputs=(*_run_differences(first, other), *differences(first.plant, other.plant)),
        became_late=tuple(row for row in turned if row.tardiness_after),
        became_on_time=tuple(row for row in turned if not row.tardiness_after),
        moved_operations=tuple(
            moves.operations_moved(
                first.result, other.result, clocks, other.plant.progress, other.run.now
            )
        ),
        moved_facilities=tuple(moves.facilities_moved(_places(first), _places(other))),
    )


def _changes(first: Figures, other: Figures) -> Iterator[tuple[str, float]]:
    """For the metrics that both have, in one unit."""
    for metric in all_metrics((first, other)):
        before, after = first.measured(metric), other.measured(metric)
        if (
            before is not None
            and after is not None
            and first.heading(metric) == other.heading(metric)
        ):
            yield metric, round(after - before, 9)


def _places(side: _Side) -> Plan:
    """A layout's placements, or where the facilities stood for a schedule."""
    standing = (row for row in side.plant.facilities if row.x is not None)
    today = tuple(Placement(row.facility, x=row.x, y=row.y) for row in standing)
    return Plan(placements=side.result.placements or today)


def _run_differences(first: _Side, other: _Side) -> Iterator[Difference]:
    before, after = _settings(first), _settings(other)
    for name in before | after:
        if before.get(name, "") != after.get(name, ""):
            yield Difference(
                "request", "", "changed", name, before.get(name, ""), after.get(name, "")
            )


def _settings(side: _Side) -> dict[str, str]:
    request, inputs, words = side.run.request, side.inputs, Wording(side.plant)
    settings = {
        **{name: getattr(request, name) for name in ("problem", "method", "objective")},
        "time_limit": request.seconds and number(request.seconds),
        **{name: getattr(request, name) for name in ("iterations", "threads", "seed")},
        **request.options,
        "now": words.instant(side.run.now),
        "freeze_until": None if inputs.freeze_until is None else words.instant(inputs.freeze_until),
        **{role: f"run {source}" for role, source in inputs.builds_on.items()},
        "version": side.run.version,
    }
    return {name: str(value) for name, value in settings.items() if value is not None}


def _warnings(first: _Side, other: _Side) -> Iterator[str]:
    pair = f"Runs {first.run.id} and {other.run.id}"
    told = [
        (what, before, after)
        for what, before, after in zip(_ASPECTS, _aspects(first), _aspects(other), strict=True)
        if before != after
    ]
    for what, before, after in told:
        yield f"{pair} had different {what}: {before} and {after}."
    if uneven := sorted({*first.result.left_out} ^ {*other.result.left_out}):
        yield f"{pair} do not cover the same work, as one of them leaves out {listed(uneven)}."
    one, two = first.figures, other.figures
    if (one.problem, one.objective_name, one.time_unit) != (
        two.problem,
        two.objective_name,
        two.time_unit,
    ):
        return
    metric, difference = one.objective_metric, abs((two.objective or 0) - (one.objective or 0))
    loosest = max(one, two, key=lambda each: each.gap or 0)
    if loosest.gap and difference < loosest.gap:
        yield (
            f"{pair} differ by {one.text(metric, difference)}, which is smaller than the gap of "
            f"{one.text(metric, loosest.gap)} between run {loosest.run} and its bound. The "
            "difference may come from the search, and not from the inputs."
        )
    elif None in (one.gap, two.gap):
        yield f"{pair} do not both have a bound above 0, so the gap to the best plans is unknown."


_ASPECTS = ("plants", "problems", "objectives", "time limits", "time units")


def _aspects(side: _Side) -> tuple[str, ...]:
    request = side.run.request
    limits = (
        request.seconds and f"{number(request.seconds)} s",
        request.iterations and f"{request.iterations:,} iterations",
    )
    limit = " or ".join(each for each in limits if each)
    return side.run.plant, request.problem, request.objective or "", limit, side.figures.time_unit


def _layout_warnings(database: Database, sides: Sequence[_Side]) -> Iterator[str]:
    for side in sides:
        notes = worded(notes_of(database, side.inputs), Wording(side.plant))
        yield from (f"Run {side.run.id}: {note}" for note in notes)
    layouts = [adopted_layout(database, side.inputs) for side in sides]
    if None in layouts and any(
        each and each.plant.settings.distance == "aisle" for each in layouts
    ):
        yield (
            "An adopted layout is measured along the aisles, but today's x and y are measured "
            "rectilinearly, which can only be shorter. The layout is worth more than it seems."
        )
