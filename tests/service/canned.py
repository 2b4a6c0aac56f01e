"""A small plant with ready-made plans, to test everything around the solvers without them."""

import sys
from datetime import datetime
from types import SimpleNamespace

from planner.engine.kind import Kind, Option
from planner.model import plan as p
from planner.model import tables as t
from planner.model.notes import row_key, warning
from planner.model.plant import Plant

# The clocks go forward at 02:00, an hour after time zero.
PLANT = Plant(
    settings=t.Settings(name="shop", timezone="Europe/Prague", start=datetime(2027, 3, 28, 1)),
    facilities=(t.Facility(facility="Saw"), t.Facility(facility="[bold]Lathe")),
    parts=(t.Part(part="Shaft"),),
    routings=(
        t.Routing(part="Shaft", step=10, facility="Saw", run_time=30.0),
        t.Routing(part="Shaft", step=20, facility="[bold]Lathe", run_time=112.5),
    ),
    orders=(t.Order(order="007", part="Shaft", due=100.0),),
)

SCHEDULE = p.Plan(
    metrics={"makespan": 143.0, "tardiness": 43.0},
    notes=("No work is planned for Ann: skills has no row for them.",),
    note_data=(warning("unused.operators", row_key("operators", operator="Ann")),),
    operations=(
        p.Operation("007", "Shaft", 10, 1, 1, "Saw", 0.0, 0.0, 30.0, 30.0),
        p.Operation("007", "Shaft", 20, 1, 1, "[bold]Lathe", 30.5, 30.5, 143.0, 143.0),
    ),
    tasks=(
        p.Task("007", 10, 1, "run", None, "Saw", None, None, 0.0, 30.0),
        p.Task("007", 20, 1, "haul", "Saw", "[bold]Lathe", None, None, 30.0, 30.5),
        p.Task("007", 20, 1, "run", None, "[bold]Lathe", None, None, 30.5, 143.0),
    ),
    orders=(p.Completion("007", "Shaft", 1, 0.0, 100.0, 1.0, 0.0, 143.0, 43.0),),
    resources=(
        p.ResourceLoad("Saw", "machine", 143.0, 30.0, 0.0, 0.0, 21.0),
        p.ResourceLoad("[bold]Lathe", "machine", 143.0, 112.5, 0.0, 0.0, 78.7),
    ),
)

_CHOSEN = (p.Placement("Saw", 2, x=1.5, moved=True), p.Placement("[bold]Lathe", 1, moved=False))
_ROUTES = (p.Route("Shaft", None, ("Saw", "[bold]Lathe")),)
LAYOUT = p.Plan(
    metrics={"cost": 143.0, "today_cost": 200.0, "saving": 57.0},
    placements=_CHOSEN,
    routes=_ROUTES,
    alternatives=(
        p.Alternative(150.0, (p.Placement("Saw", 1), p.Placement("[bold]Lathe", 2)), _ROUTES),
        p.Alternative(151.5, _CHOSEN),
    ),
    regrets=(p.Regret(None, ("[bold]Lathe", "Saw"), "Boom", 143.0, 3.0, True),),
    families=(p.FamilyMember("Shaft", "C1"),),
)


def prove(plan, attempt):
    attempt.best.offer(plan, 143)
    attempt.best.raise_bound(143)


def use_method(monkeypatch, method=prove, broken=()):
    """Replaces the solvers of `schedule` and `line`. Gives the list of bases that they get."""
    bases = []
    for module, objective, plan in (
        ("schedule", "makespan", SCHEDULE),
        ("layout.line", "cost", LAYOUT),
    ):
        kind = Kind(
            name=module.rpartition(".")[2],
            objectives=(objective,),
            options={"flows_from": Option("A run.")},
            methods={"auto": method},
            lacks=lambda *_: (),
            build=lambda plant, request, basis, plan=plan: bases.append(basis) or plan,
            describe=lambda problem, solution: solution,
            check=lambda *_: list(broken),
        )
        monkeypatch.setitem(sys.modules, f"planner.{module}.kind", SimpleNamespace(KIND=kind))
    return bases
