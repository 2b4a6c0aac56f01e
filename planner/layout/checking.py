"""What the layout checkers share. It reads the tables, and nothing that a solver has built."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from planner.model.plan import Placement, Result
from planner.model.plant import Plant
from planner.model.progress import gross_orders
from planner.model.request import Basis

Traffic = dict[tuple[str, str], float]


def traffic(plant: Plant, basis: Basis, forecast: str | None = None) -> Traffic:
    """Amount times cost for each (from, to): in one forecast, or else the expected value."""
    totals: Traffic = defaultdict(float)
    if basis.flows is not None or plant.flows:
        chances = _chances(plant, forecast)
        for row in plant.flows if basis.flows is None else basis.flows:
            totals[row.from_, row.to] += chances[row.forecast] * row.amount * row.cost
        return totals
    for part, quantity in volumes(plant, forecast).items():
        steps = next(iter(plant.routes[part].values()))
        standing = {plant.settings.raw_store: quantity}
        for step in (*steps, [plant.settings.finished_store]):
            for origin, amount in standing.items():
                for target in step:
                    if origin is not None and target is not None and origin != target:
                        totals[origin, target] += amount / len(step)
            standing = dict.fromkeys(step, quantity / len(step))
    return totals


def volumes(plant: Plant, forecast: str | None = None) -> dict[str, float]:
    """The quantity of each routed part: in one forecast, or else the expected value."""
    chances = _chances(plant, forecast)
    wanted = [(row.part, chances[row.forecast] * row.quantity) for row in plant.demand]
    totals: dict[str, float] = defaultdict(float)
    for part, quantity in wanted or [(order.part, order.quantity) for order in gross_orders(plant)]:
        if part in plant.routes:
            totals[part] += quantity
    return totals


def _chances(plant: Plant, forecast: str | None) -> dict[str | None, float]:
    return {None: 1.0} | {
        row.forecast: row.probability if forecast is None else float(row.forecast == forecast)
        for row in plant.forecasts
    }


def flow_cost(flows: Traffic, unit_cost: Callable[[str, str], float]) -> float:
    """The sum of each flow times what one unit pays between its two facilities."""
    return math.fsum(amount * unit_cost(*pair) for pair, amount in flows.items() if amount)


def moving_cost(plant: Plant, moved: Mapping[str, bool | None]) -> float:
    return math.fsum(row.move_cost for row in plant.facilities if moved.get(row.facility))


def differs(
    what: str, reported: float | None, true: float | None, scale: float = 0.0
) -> Iterator[str]:
    """A complaint, unless the two figures agree or both are absent.

    A figure that is a difference carries the rounding of what was subtracted: give that as `scale`.
    """
    if reported is None or true is None:
        agree = reported is true
    else:
        agree = math.isclose(reported, true, rel_tol=1e-9, abs_tol=1e-6 + 1e-12 * scale)
    if not agree:
        yield f"{what} is reported as {reported}, but the tables give {true}."


def each_placed_once(plant: Plant, placements: Sequence[Placement]) -> Iterator[str]:
    counts = Counter(placement.facility for placement in placements)
    for row in plant.facilities:
        if (count := counts.pop(row.facility, 0)) != 1:
            yield f"{row.facility} is placed {count} times."
    for name in counts:
        yield f"{name} is placed, but is not a facility."


def wrong_figures(
    plant: Plant,
    result: Result,
    cost: float,
    today_cost: float | None,
    moved: Mapping[str, bool | None],
) -> Iterator[str]:
    """Compares the shared metrics, the `moved` flags and the bound with the checker's figures.

    `moved` holds None, or nothing, for a facility that has no place today.
    """
    metrics = result.metrics
    yield from differs("The cost", metrics.get("cost"), cost)
    yield from differs("Today's cost", metrics.get("today_cost"), today_cost)
    if today_cost is not None:
        yield from differs("Cost plus saving", cost + metrics.get("saving", math.nan), today_cost)
    if any(flag is not None for flag in moved.values()):
        yield from differs(
            "The count of moves", metrics.get("moves"), sum(map(bool, moved.values()))
        )
        yield from differs("The moving cost", metrics.get("move_cost"), moving_cost(plant, moved))
    for placement in result.placements:
        if placement.moved != moved.get(placement.facility):
            yield f"{placement.facility} is wrongly reported with moved = {placement.moved}."
    if (
        result.bound is not None
        and result.objective is not None
        and result.bound > result.objective
    ):
        yield f"The bound {result.bound} is above the objective {result.objective}."
