"""Schedules and layouts for machine shops.

`load` reads a plant, `solve` plans it with no database, and a `Workspace` keeps plants and plans
in one.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from planner.model.errors import InputError, PlannerError
    from planner.model.plan import Result
    from planner.model.plant import Plant
    from planner.service.api import load, solve
    from planner.service.workspace import Workspace

__all__ = ["InputError", "PlannerError", "Plant", "Result", "Workspace", "load", "solve"]

# Each name is imported when it is first used, so that the command line starts quickly.
_HOMES = {
    "InputError": "model.errors",
    "PlannerError": "model.errors",
    "Plant": "model.plant",
    "Result": "model.plan",
    "Workspace": "service.workspace",
    "load": "service.api",
    "solve": "service.api",
    "__version__": "service.version",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'planner' has no attribute '{name}'")
    return getattr(import_module(f"planner.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
