"""The few facts that a planner asks for first."""

from dataclasses import dataclass

from planner.model.errors import listed
from planner.model.plan import Result
from planner.model.plant import Plant
from planner.report.verdicts import all_on_time, telling
from planner.report.wording import Wording, count, label, number
from planner.schedule.explain import bottlenecks

_NAMED_ORDERS = 3
_STATUS = {
    "optimal": "Proved optimal",
    "feasible": "Valid, not proved best",
    "infeasible": "No valid plan exists",
    "unknown": "No plan was found",
}


@dataclass(frozen=True, slots=True)
class Fact:
    """One answer. `alarm` marks one that needs attention."""

    label: str
    value: str
    detail: str = ""
    alarm: bool = False


def headline(plant: Plant, result: Result) -> list[Fact]:
    if result.objective is None:
        return [Fact("Status", _STATUS[result.status], alarm=True)]
    words = Wording(plant)
    facts = _schedule(words, result) if result.problem == "schedule" else _layout(result)
    late = sum(bool(row.tardiness) for row in result.orders)
    on_time = all_on_time(result.objective_name, result.objective, late) and not result.left_out
    status = "All on time" if on_time else _STATUS[result.status]
    if not result.left_out:
        return [*facts, Fact("Status", status, _quality(words, result))]
    left_out = Fact(
        "Left out",
        count(len(result.left_out), "order"),
        listed(result.left_out, _NAMED_ORDERS),
        alarm=True,
    )
    quality = f"{_quality(words, result)}, without the orders that are left out"
    return [left_out, *facts, Fact("Status", status, quality)] if result.orders else [left_out]


def _schedule(words: Wording, result: Result) -> list[Fact]:
    if not result.orders:
        return [Fact("All done", "Nothing to plan")]
    end = max(row.end for row in result.orders)
    makespan = end - min(row.release for row in result.orders)
    done = words.instant(end) if words.dated else words.duration(end)
    facts = [Fact("All done", done, f"{words.duration(makespan)} after the first release")]
    return [*facts, _late_orders(words, result), *_bottleneck(result)]


def _late_orders(words: Wording, result: Result) -> Fact:
    if all(row.due is None for row in result.orders):
        return Fact("Late orders", "None", "No order has a due date")
    late = sorted((row for row in result.orders if row.tardiness), key=lambda row: -row.tardiness)
    if not late:
        return Fact(
            "Late orders", "None", f"Every {'planned ' * bool(result.left_out)}order is on time"
        )
    named = [f"{row.order} by {words.duration(row.tardiness)}" for row in late[:_NAMED_ORDERS]]
    more = f" and {len(late) - len(named):,} more" if len(late) > len(named) else ""
    value = f"{len(late):,} of {len(result.orders):,}"
    return Fact("Late orders", value, ", ".join(named) + more, alarm=True)


def _bottleneck(result: Result) -> list[Fact]:
    ranked = bottlenecks(result)
    machine = next((each for each in ranked if each.kind == "machine" and each.time), None)
    if machine is None:
        return []
    detail = f"Busy for {machine.load:.0f}% of its open time"
    if ranked[0].load > machine.load:
        detail += f"; the {ranked[0].kind} {ranked[0].resource} for {ranked[0].load:.0f}%"
    return [Fact("Bottleneck", machine.resource, detail)]


def _layout(result: Result) -> list[Fact]:
    assert result.objective is not None
    facts = [Fact(label(result.objective_name), number(result.objective))]
    today, saving = result.metrics.get("today_cost"), result.metrics.get("saving")
    if today is not None and saving is not None:
        share = f"{saving / today:.1%} of " if today else "Against "
        facts.append(Fact("Saving", number(saving), f"{share}today's {number(today)}", saving < 0))
    known = [row for row in result.placements if row.moved is not None]
    if known:
        moved = sum(bool(row.moved) for row in known)
        value = f"{moved:,} of {len(result.placements):,}"
        facts.append(Fact("Facilities that move", value, "From where they stand today"))
    return facts


def _quality(words: Wording, result: Result) -> str:
    assert result.objective is not None
    name = result.objective_name
    text = f"{label(name)} {words.metric(name, result.objective)}"
    if result.status == "optimal" or (bound := telling(result.bound)) is None:
        return text
    text += f"; no plan is below {words.metric(name, bound)}"
    gap = (result.objective - bound) / max(result.objective, bound)
    return f"{text} (gap {gap:.1%})"
