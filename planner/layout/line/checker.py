"""Checks a `line` layout, and its table of regrets, against the tables."""

from collections.abc import Iterator, Mapping

from planner.layout.checking import Traffic, differs, flow_cost, moving_cost, traffic
from planner.layout.slot_checking import SlotRules, by_x, layouts
from planner.model.plan import Result
from planner.model.plant import Plant
from planner.model.request import Basis, Request

Positions = Mapping[str, int]


def check(plant: Plant, request: Request, basis: Basis, result: Result) -> list[str]:
    size = len(plant.facilities)
    expected = traffic(plant, basis)
    rules = SlotRules(
        plant,
        range(1, size + 1),
        lambda placement: placement.position or 0,
        {row.facility: row.position % (size + 1) for row in plant.facilities if row.position},
        {name: position for position, name in enumerate(by_x(plant), 1)},
        lambda positions: _carrying(plant, expected, positions),
    )
    if broken := rules.misplaced(result):
        return broken
    for layout in layouts(result):
        centres = _centres(plant, rules.standing(layout.placements))
        for row in layout.placements:
            broken += differs(f"The x of {row.facility}", row.x, centres[row.facility])
    if not plant.forecasts or basis.flows is not None:
        return [*broken, *rules.miscosted(result)]
    return [*broken, *_Forecasts(rules, basis, result).faults()]


def _centres(plant: Plant, positions: Positions) -> dict[str, float]:
    centres, edge = {}, 0.0
    for row in sorted(plant.facilities, key=lambda row: positions[row.facility]):
        centres[row.facility] = edge + row.width / 2
        edge += row.width
    return centres


def _carrying(plant: Plant, flows: Traffic, positions: Positions) -> float:
    centres, settings = _centres(plant, positions), plant.settings

    def unit_cost(origin: str, target: str) -> float:
        down = centres[target] - centres[origin]
        return down * settings.forward_cost if down > 0 else -down * settings.backward_cost

    return flow_cost(flows, unit_cost)


class _Forecasts:
    """Regrets are measured against the cheapest layouts in the result's own table."""

    def __init__(self, rules: SlotRules[int], basis: Basis, result: Result) -> None:
        self._rules, self._result = rules, result
        self._chances = {row.forecast: row.probability for row in rules.plant.forecasts}
        self._flows = {name: traffic(rules.plant, basis, name) for name in self._chances}
        self._lowest = {
            name: min((row.cost for row in result.regrets if row.forecast == name), default=0.0)
            for name in self._chances
        }

    def faults(self) -> Iterator[str]:
        result = self._result
        yield from self._table_faults()
        chosen = self._rules.standing(result.placements)
        objectives = {"regret": self._expected, "worst-regret": self._worst}
        for name, regret in objectives.items():
            reported = result.metrics.get(name.replace("-", "_"))
            yield from differs(f"The {name}", reported, regret(chosen), self._rules.cost(chosen))
        yield from self._rules.miscosted(result, objectives.get(result.objective_name))

    def _table_faults(self) -> Iterator[str]:
        rules, result = self._rules, self._result
        cells = {(best_for, name) for best_for in (*self._chances, None) for name in self._chances}
        if {(row.best_for, row.forecast) for row in result.regrets} != cells:
            yield "The table of regrets does not hold every layout in every forecast."
            return
        chosen = rules.standing(result.placements)
        for row in result.regrets:
            what = f"the layout for {row.best_for or 'all forecasts'} in {row.forecast}"
            positions = {name: position for position, name in enumerate(row.facilities, 1)}
            pins = chosen if row.best_for is None else rules.pins
            if positions.keys() != chosen.keys() or not pins.items() <= positions.items():
                yield f"The table of regrets has the wrong order for {what}."
                continue
            yield from differs(f"The cost of {what}", row.cost, self._cost(row.forecast, positions))
            yield from differs(
                f"The cost of {what}", row.cost, row.regret + self._lowest[row.forecast]
            )
            if row.best_for == row.forecast:
                yield from differs(f"The cost of {what}", row.cost, self._lowest[row.forecast])

    def _cost(self, forecast: str, positions: Positions) -> float:
        plant, moved = self._rules.plant, self._rules.moved(positions)
        return _carrying(plant, self._flows[forecast], positions) + moving_cost(plant, moved)

    def _regret(self, forecast: str, positions: Positions) -> float:
        return max(0.0, self._cost(forecast, positions) - self._lowest[forecast])

    def _expected(self, positions: Positions) -> float:
        return sum(chance * self._regret(name, positions) for name, chance in self._chances.items())

    def _worst(self, positions: Positions) -> float:
        return max(self._regret(name, positions) for name in self._chances)
