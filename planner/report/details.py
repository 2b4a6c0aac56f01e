"""The tables below a run's headline, which a terminal and a page show alike."""

from planner.model.errors import listed
from planner.model.plan import Completion, Placement, Result
from planner.report.answers.digest import Cell, Section
from planner.report.wording import Wording, label, number
from planner.schedule.explain import bottlenecks

_PLACE = ("position", "location", "cell", "x", "y", "turn", "blocks")
_NUMERIC = ("position", "x", "y", "turn")


def by_lateness(result: Result) -> list[Completion]:
    """The latest order first, then those on time in the order in which they finish."""
    return sorted(result.orders, key=lambda row: (-row.tardiness, row.end))


def late_orders(result: Result, words: Wording) -> Section:
    rows: list[tuple[str | Cell, ...]] = [
        (
            Cell(row.order, link="order"),
            row.part,
            words.deadline(row.due),
            words.instant(row.end),
            Cell(words.duration(row.tardiness), "alarm"),
        )
        for row in by_lateness(result)
        if row.tardiness and row.due is not None
    ]
    return Section("Late orders", ("Late order", "Part", "Due", "Done", "Late by"), rows, [4])


def load(result: Result, words: Wording) -> Section:
    loads = {(str(row.kind), row.resource): row for row in result.resources}
    rows: list[tuple[str | Cell, ...]] = []
    for each in bottlenecks(result):
        row = loads[each.kind, each.resource]
        times = (row.open_time, each.time, row.setup_time, row.blocked_time)
        shares = (f"{row.utilisation:.1f}%", Cell(f"{each.load:.0f}%", gauge=each.load))
        rows.append(
            (row.resource, row.kind, *(words.effort(t) if t else "" for t in times), *shares)
        )
    columns = ("Resource", "Kind", "Open", "In tasks", "Set-up", "Blocked", "Utilisation", "Load")
    lead = (
        "The load is the time in tasks, set-ups included, as a share of the open time in the plan. "
        "The busiest come first."
    )
    return Section("Load", columns, rows, range(2, len(columns)), lead)


def metrics(result: Result, words: Wording) -> Section:
    rows = [(label(name), words.metric(name, value)) for name, value in result.metrics.items()]
    return Section("Metrics", ("Metric", "Value"), rows, [1])


def placements(result: Result) -> Section:
    """In the order of a line or loop, or else with the facilities that must move first."""
    placed = sorted(result.placements, key=lambda row: (row.position or 0, not row.moved))
    shown = [name for name in _PLACE if any(getattr(row, name) is not None for row in placed)]
    columns = ["Facility", *map(label, shown)]
    rows = [[row.facility, *(_text(getattr(row, name)) for name in shown)] for row in placed]
    if any(row.moved is not None for row in placed):
        columns.append("From today")
        for cells, row in zip(rows, placed, strict=True):
            cells.append("" if row.moved is None else "moves" if row.moved else "stays")
    numeric = [column for column, name in enumerate(shown, 1) if name in _NUMERIC]
    return Section("Where each facility stands", columns, rows, numeric)


def about_layout(result: Result) -> list[Section]:
    """The tables after the placements that this layout has."""
    sections = (_alternatives(result), _routes(result), _regrets(result), _families(result))
    return [section for section in sections if section.rows]


def _alternatives(result: Result) -> Section:
    chosen = set(result.placements)
    rows = [
        (
            str(index),
            number(other.objective),
            number(other.objective - (result.objective or 0)),
            listed(f"{r.facility} at {_place(r)}" for r in other.placements if r not in chosen)
            or "The routes",
        )
        for index, other in enumerate(result.alternatives, 1)
    ]
    columns = ("Alternative", label(result.objective_name), "Above the plan", "What differs")
    lead = "Other layouts that are as good, or nearly."
    return Section("Alternatives", columns, rows, range(3), lead)


def _routes(result: Result) -> Section:
    rows = [(row.part, row.route or "", " > ".join(row.facilities)) for row in result.routes]
    lead = "The way that each part takes."
    return Section("Routes", ("Part", "Route", "Facilities"), rows, lead=lead)


def _regrets(result: Result) -> Section:
    forecasts = list(dict.fromkeys(row.forecast for row in result.regrets))
    rows: dict[str | None, list[str]] = {}
    for row in result.regrets:
        name = "Chosen" if row.best_for is None else f"Best for {row.best_for}"
        cells = rows.setdefault(
            row.best_for, [name, *[""] * len(forecasts), ", ".join(row.facilities)]
        )
        regret = f"{'' if row.exact else 'about '}{number(row.regret)}"
        cells[1 + forecasts.index(row.forecast)] = f"{number(row.cost)} ({regret})"
    columns = ("Cost (regret) in", *forecasts, "Order in the line")
    lead = "Each layout's cost in each forecast, and how far that is above the forecast's best."
    return Section("Costs and regrets", columns, [*rows.values()], range(1, len(columns) - 1), lead)


def _families(result: Result) -> Section:
    parts: dict[str, list[str]] = {}
    for member in result.families:
        parts.setdefault(member.cell, []).append(member.part)
    rows = [
        (
            cell,
            ", ".join(row.facility for row in result.placements if row.cell == cell),
            ", ".join(of),
        )
        for cell, of in sorted(parts.items())
    ]
    return Section("Part families", ("Cell", "Machines", "Part family"), rows)


def _text(value: str | float | None) -> str:
    return "" if value is None else number(value) if isinstance(value, float) else str(value)


def _place(row: Placement) -> str:
    if row.blocks or row.location:
        return row.blocks or row.location or ""
    return f"position {row.position}" if row.position else f"({row.x:g}, {row.y:g})"
