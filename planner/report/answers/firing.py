"""What a job's firing changed, from the report that it stored."""

from collections.abc import Mapping
from typing import Any

from planner.model.errors import listed
from planner.report.answers.digest import Section
from planner.report.summary import Fact
from planner.report.wording import Wording, label

Report = Mapping[str, Any]

_ORDER_LISTS = ("newly_late_orders", "new_orders", "finished_orders", "vanished_orders")


def changes(report: Report, problem: str) -> list[Fact]:
    moves = report["moves"]
    if problem != "schedule":
        return [Fact("Facilities moved", _counted([move["facility"] for move in moves]))]
    frozen = sum(move["frozen"] for move in moves)
    return [
        *(Fact(label(name), _counted(report[name])) for name in _ORDER_LISTS),
        Fact("Operations moved", f"{len(moves):,} ({frozen:,} frozen)"),
    ]


def moved_operations(report: Report, words: Wording) -> Section:
    """The frozen ones first, as the shop was counting on them."""
    moves = (move for move in report["moves"] if move["order"] is not None)
    rows = [
        (
            *(str(move[name]) for name in ("order", "step", "batch", "was_facility")),
            words.instant(move["was_start"]),
            move["facility"],
            words.instant(move["start"]),
            move["reason"] or "frozen" * move["frozen"],
        )
        for move in sorted(moves, key=lambda move: (not move["frozen"], move["was_start"]))
    ]
    columns = ("Order", "Step", "Batch", "Was on", "At", "Is on", "At", "If frozen, why")
    return Section("Operations moved", columns, rows, (1, 2))


def _counted(names: list[str]) -> str:
    return f"{len(names):,} ({listed(names)})" if names else "0"
