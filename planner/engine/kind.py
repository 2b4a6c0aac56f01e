"""How a kind of problem registers its objectives, options, methods and checker."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from planner.engine.attempt import Attempt
from planner.model.errors import InputError, not_one_of
from planner.model.plan import Plan, Result
from planner.model.plant import Plant
from planner.model.request import Basis, Request

P = TypeVar("P")
S = TypeVar("S")


@dataclass(frozen=True)
class Option:
    """An option's allowed values (any, if empty) and the methods that read it (all, if empty)."""

    help: str
    choices: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Kind(Generic[P, S]):
    """A kind of problem, whose arrays have the type P and whose solutions have the type S."""

    name: str
    objectives: tuple[str, ...]
    options: Mapping[str, Option]
    methods: Mapping[str, Callable[[P, Attempt[S]], None]]
    #: Names the tables that the problem needs and a plant does not have. It must be quick.
    lacks: Callable[[Plant, Request], Iterable[str]]
    #: Raises InputError for what it cannot use, and InfeasibleError for what cannot be done.
    build: Callable[[Plant, Request, Basis], P]
    #: Turns a solution into named rows and metrics.
    describe: Callable[[P, S], Plan]
    #: Lists every rule that a result breaks. It works from the tables, not from the arrays.
    check: Callable[[Plant, Request, Basis, Result], list[str]]
    #: Chooses the objective when the request names none. Otherwise it is the first.
    default_objective: Callable[[Plant], str] | None = None

    def settle(self, plant: Plant, request: Request) -> Request:
        """The request with its objective chosen. Anything that would be ignored is an error."""
        faults = []
        if request.method not in self.methods:
            faults.append(not_one_of(request.method, f"a method for {self.name}", self.methods))
        objective = request.objective or (
            self.default_objective(plant) if self.default_objective else self.objectives[0]
        )
        if objective not in self.objectives:
            faults.append(not_one_of(objective, f"an objective for {self.name}", self.objectives))
        for key, value in request.options.items():
            option = self.options.get(key)
            if option is None:
                faults.append(not_one_of(key, f"an option for {self.name}", self.options))
            elif option.choices and value not in option.choices:
                faults.append(not_one_of(value, f"a value of {key}", option.choices))
            elif option.methods and request.method not in option.methods:
                faults.append(f"The option {key} needs the method {' or '.join(option.methods)}.")
        if faults:
            raise InputError(*faults)
        return replace(request, objective=objective)

    def require_tables(self, plant: Plant, request: Request) -> None:
        if causes := list(self.lacks(plant, request)):
            raise InputError(*causes)
