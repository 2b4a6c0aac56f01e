"""Small random shops with any mix of features, and helpers that solve and check them."""

from dataclasses import fields, replace
from datetime import datetime
from itertools import permutations, product
from random import Random

from hypothesis import strategies as st

from planner.engine.attempt import Attempt, Best
from planner.engine.budget import Budget
from planner.model import tables as t
from planner.model.errors import InfeasibleError
from planner.model.plan import Plan, Result
from planner.model.plant import Plant
from planner.model.request import Basis, Request
from planner.model.validate import validated
from planner.schedule import problem as problems
from planner.schedule.checker import check
from planner.schedule.describe import describe
from planner.schedule.objective import OBJECTIVES

#: What the classic branch and bound can take.
LINE_FEATURES = (
    *("alternatives", "quantities", "handling", "waits", "releases", "zero times"),
    *("buffers", "out buffers", "stores", "conveyor", "missing ways", "speeds"),
)
FEATURES = (
    *LINE_FEATURES,
    *("groups", "batches", "set-ups", "changeovers", "families", "dues", "weights"),
    *("vehicles", "hauls", "operators", "walking", "drivers", "shifts", "downtime", "progress"),
)
MONDAY = datetime(2027, 1, 4)


def shops(features=FEATURES, always=()):
    """Plants of two or three orders. A failure shrinks towards fewer features."""
    switches = st.integers(0, 2**32).map(lambda seed: some_of(features, Random(seed)))
    mixes = st.tuples(switches, st.sets(st.sampled_from(features)))
    chosen = mixes.map(lambda mix: {*always, *(mix[0] ^ mix[1])})
    return st.builds(random_shop, chosen, st.integers(0, 2**32))


objectives = st.sampled_from(list(OBJECTIVES))


def some_of(features, dice):
    share = dice.choice([0.2, 0.5, 0.8])
    return {feature for feature in features if dice.random() < share}


def random_shop(features, seed):
    return _Shop(set(features), Random(seed)).plant()


class _Shop:
    def __init__(self, features, dice):
        self.has, self.dice = features.__contains__, dice
        self.machines = [f"M{n}" for n in range(1, dice.randint(2, 3) + 1)]
        self.parts = [f"P{n}" for n in range(1, dice.randint(2, 3) + 1)]
        ends = [["Raw", "Done"], ["Raw", None], [None, "Done"], ["Raw", "Raw"], ["M1", "M2"]]
        self.stores = dice.choice(ends) if self.has("stores") else [None, None]
        self.places = list(dict.fromkeys([*self.machines, *filter(None, self.stores)]))
        self.vehicles = self.names("V", "vehicles")
        self.operators = self.names("W", "operators")

    def names(self, letter, feature):
        return [f"{letter}{n}" for n in range(1, self.dice.randint(1, 2) + 1) if self.has(feature)]

    def time(self, feature=None, most=6):
        if (feature and not self.has(feature)) or self.maybe("zero times", True, 0.4):
            return 0.0
        return float(self.dice.randint(1, most))

    def maybe(self, feature, value, chance=0.6):
        return value if self.has(feature) and self.dice.random() < chance else None

    def some(self, choices):
        return tuple(choice for choice in choices if self.dice.random() < 0.5)

    def calendar(self):
        return self.maybe("shifts", self.dice.choice(["Early", "Late"]), 0.5)

    def plant(self):
        dice = self.dice
        settings = t.Settings(
            start=MONDAY,
            time_unit="h",
            raw_store=self.stores[0],
            finished_store=self.stores[1],
            conveyor_speed=self.maybe("speeds", 1.0) if self.has("conveyor") else None,
        )
        plant = Plant(
            settings=settings,
            facilities=tuple(map(self.facility, self.places)),
            parts=tuple(map(self.part, self.parts)),
            routings=tuple(row for part in self.parts for row in self.routing(part)),
            setups=tuple(self.setups()),
            vehicles=tuple(map(self.vehicle, self.vehicles)),
            hauls=tuple(self.hauls()),
            operators=tuple(map(self.operator, self.operators)),
            skills=tuple(self.skills()),
            travel=tuple(self.travel()),
            shifts=tuple(self.shifts()),
            downtime=tuple(self.downtime()),
            orders=tuple(self.order(f"O{n}") for n in range(1, dice.randint(2, 3) + 1)),
        )
        return validated(replace(plant, progress=tuple(self.progress(plant))))

    def facility(self, name):
        dice = self.dice
        return t.Facility(
            facility=name,
            group="Pair" if self.has("groups") and name in self.machines[:2] else None,
            calendar=self.calendar(),
            buffer=self.maybe("buffers", dice.choice([0, 0, 1, 2]), 0.8),
            out_buffer=self.maybe("out buffers", dice.choice([0, 0, 1]), 0.7),
            attended=self.maybe("operators", self.some(t.MACHINE_WORK), 0.4),
            x=self.maybe("speeds", float(dice.randint(0, 2)), 1),
            y=self.maybe("speeds", float(dice.randint(0, 2)), 1),
        )

    def part(self, name):
        pickup, dropoff = (self.time("handling", 2) * bool(self.vehicles) for _ in range(2))
        family = self.maybe("families", "Family")
        return t.Part(part=name, family=family, pickup_time=pickup, dropoff_time=dropoff)

    def routing(self, part):
        for step in range(1, self.dice.choice([1, 2, 2, 3]) + 1):
            count = self.maybe("alternatives", 2) or 1
            for facility in self.maybe("groups", ["Pair"], 0.3) or self.dice.sample(
                self.machines, count
            ):
                yield t.Routing(
                    part=part,
                    step=10 * step,
                    facility=facility,
                    setup_time=self.time("set-ups", 4),
                    load_time=self.time("handling", 2),
                    run_time=self.time(),
                    unload_time=self.time("handling", 2),
                    wait_time=self.maybe("waits", self.time(), 0.4) or 0.0,
                )

    def setups(self):
        names = [*self.parts, *["Family"] * self.has("families")]
        owners = [None, "M1", *["Pair"] * self.has("groups")]
        for facility, source, to in product(owners, [None, *names], names):
            if "Family" not in (source, to) and self.maybe("changeovers", True, 0.3):
                yield t.Setup(facility=facility, from_=source, to=to, time=self.time())

    def vehicle(self, name):
        return t.Vehicle(
            vehicle=name,
            home=self.maybe("vehicles", self.dice.choice(self.places), 0.4),
            speed=self.maybe("speeds", 1.0),
            attended=self.maybe("drivers", self.some(t.VEHICLE_WORK)) if self.operators else None,
            calendar=self.calendar(),
        )

    def hauls(self):
        for vehicle in self.vehicles:
            for part, source, to in product([None, "P1"], [None, "M1"], [None, "M2"]):
                if self.maybe("hauls", True, 0.3 if part or source or to else 0.7):
                    haul, pickup, dropoff = (self.maybe("hauls", self.time(most=3)) for _ in "123")
                    times = {"time": haul, "pickup_time": pickup, "dropoff_time": dropoff}
                    yield t.Haul(vehicle=vehicle, part=part, from_=source, to=to, **times)

    def operator(self, name):
        return t.Operator(
            operator=name,
            home=self.maybe("walking", self.dice.choice(self.places)),
            speed=self.maybe("speeds", 1.0) if self.has("walking") else None,
            calendar=self.calendar(),
        )

    def skills(self):
        for resource in [*self.machines, *self.vehicles] if self.operators else ():
            for operator in self.some(self.operators) or self.operators[:1]:
                yield t.Skill(operator=operator, resource=resource)

    def travel(self):
        movers = [*["vehicles"] * bool(self.vehicles), *self.vehicles[1:]]
        movers += ["conveyor"] * (self.has("conveyor") and not self.vehicles)
        movers += ["operators"] * (self.has("walking") and bool(self.operators))
        for mover, (source, to) in product(movers, permutations(self.places, 2)):
            if not (self.maybe("missing ways", True, 0.15) or self.maybe("speeds", True, 0.2)):
                yield t.Travel(mover=mover, from_=source, to=to, time=self.time(most=4))

    def shifts(self):
        if self.has("shifts"):
            yield t.Shift(calendar="Early", days=tuple(range(7)), start=2 * 3600, end=20 * 3600)
            yield t.Shift(calendar="Late", days=tuple(range(6)), start=9 * 3600, end=4 * 3600)

    def downtime(self):
        groups = ["Pair"] * self.has("groups")
        for resource in [None, *self.machines, *self.vehicles, *self.operators, *groups]:
            if self.maybe("downtime", True, 0.3):
                start = float(self.dice.randint(0, 14))
                yield t.Downtime(
                    resource=resource, start=start, end=start + self.dice.randint(1, 6)
                )

    def order(self, name):
        dice = self.dice
        batched = self.maybe("batches", True, 0.5)
        return t.Order(
            order=name,
            part=dice.choice(self.parts),
            quantity=dice.randint(2, 3) if batched else self.maybe("quantities", 2) or 1,
            release=self.maybe("releases", float(dice.randint(-3, 8))),
            due=self.maybe("dues", float(dice.randint(0, 25)), 0.8),
            weight=dice.choice([0.0, 0.5, 1.0, 3.0]) if self.has("weights") else 1.0,
            transfer_batch=dice.randint(1, 2) if batched else None,
        )

    def progress(self, plant):
        for order in plant.orders:
            if self.maybe("progress", True, 0.5):
                facility, row = self.dice.choice(list(self.dice.choice(plant.steps(order)).items()))
                done = self.dice.choice([None, *range(order.quantity + 1)])
                where = {"order": order.order, "step": row.step, "facility": facility}
                yield t.Progress(**where, started=-2.0, quantity_done=done)


def solved(
    method,
    plant,
    objective="makespan",
    basis=None,
    iterations=2_000_000,
    start=None,
    build=problems.build,
):
    """Runs a function of a shop and an attempt. Its plan must pass the checker.

    `start` is such a function too, which runs first.
    """
    request, basis = Request(objective=objective), basis or Basis()
    budget = Budget(iterations=iterations)
    best = Best(budget)
    plan, status = Plan(), "unknown"
    try:
        problem = build(plant, request, basis)
        for function in filter(None, (start, method)):
            function(problem.shop, Attempt(budget, best))
    except InfeasibleError:
        status = "infeasible"
    if best.solution is not None:
        plan, status = describe(problem, best.solution), "optimal" if best.proved else "feasible"
    rows = {field.name: getattr(plan, field.name) for field in fields(Plan)}
    result = Result(
        **rows | {"metrics": plan.metrics | best.metrics},
        problem="schedule",
        method=method.__name__,
        objective_name=objective,
        status=status,
        objective=best.standing().objective,
        bound=best.bound,
        seconds=0.0,
    )
    faults = best.solution and check(plant, request, basis, result)
    assert not faults, faults
    return result
