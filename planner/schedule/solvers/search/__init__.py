"""The search for any shop.

It finds its plans on the network, with a tabu search for a worst overrun and an annealer for the
rest. The builder judges them under all the rules. As far as the network turns out too hopeful, the
budget goes to annealing on the builder itself.
"""

from collections.abc import Sequence
from functools import cached_property

from planner.engine.attempt import Attempt
from planner.engine.budget import Budget
from planner.engine.jit import Floats
from planner.schedule import builder
from planner.schedule.shop import Shop
from planner.schedule.solvers import blocking, launch
from planner.schedule.solvers.search.aim import Aim, aim_of, restoring
from planner.schedule.solvers.search.annealing.annealer import Annealer
from planner.schedule.solvers.search.annealing.windows import cool_in_windows
from planner.schedule.solvers.search.consensus import consensus
from planner.schedule.solvers.search.crewing import Crewer, attended_options
from planner.schedule.solvers.search.drafts import Draft, Drafter, option_costs
from planner.schedule.solvers.search.evolution import Evolution, Walker
from planner.schedule.solvers.search.leader import Leader
from planner.schedule.solvers.search.network import network_of
from planner.schedule.solvers.search.policies import Policies
from planner.schedule.solvers.search.refining import Refiner
from planner.schedule.solvers.search.scarcity import Scarcity
from planner.schedule.solvers.search.tabu.walker import TabuWalker
from planner.schedule.solvers.start_plan import has_start_plan
from planner.schedule.timetable import Timetable

#: What the network leaves out, the builder has.
SUPPORTS = builder.SUPPORTS

#: The stages' shares of what is left of the budget.
_RULES, _PROBE, _RESTORING = 0.04, 0.1, 0.1
_OUTLINE, _BORNE_OUT, _POLICIES, _CREWING = 0.35, 0.85, 0.5, 0.97
_MOST_RULES = 100
#: The network is borne out if the builder's plan is no more than this share worse.
_TOLERANCE = 0.005
#: With less of a chain than this, annealing on the builder changes next to nothing.
_NO_ROOM = 0.001
#: An outline needs no longer than this for each step.
_AMPLE_SECONDS = 0.01
#: The annealer has a population if the budget holds this many moves for each step and each pair
#: of orders. With fewer, children would have no time to find their orders' priorities again.
_BREEDING_MOVES, _MOVES_PER_SECOND = 10.0, 1e6
#: How hot a plan that is good already may get again, in lot times.
_POLISH = 0.3
#: The level of the prices on scarce time: in an outline, and where set-ups are all there is.
_THRIFT, _PACKING_THRIFT = 1.5, 10.0
#: What a trip is longer by in the network, in lot times, for the wait for a vehicle.
_TRIP_MARGIN = 0.05


class Search:
    """It keeps its population from one `run` to the next."""

    def __init__(self, shop: Shop, attempt: Attempt[Timetable]) -> None:
        network = network_of(shop)
        margin = round(_TRIP_MARGIN * network.lot_time) * (len(shop.vehicles) > 0)
        self._network = network._replace(trips=network.trips + margin * (network.trips > 0))
        self._shop, self._leader = shop, Leader(shop, self._network, attempt)
        self._generators = [attempt.generator(thread) for thread in range(attempt.threads)]
        self._evolutions: dict[int, Evolution] = {}

    def run(self, attempt: Attempt[Timetable]) -> None:
        shop, leader, best = self._shop, self._leader, attempt.best
        leader.adopt()
        if shop.steps["held"].all():
            self._policies.search(Budget(iterations=0), self._generators[0])
            return
        improving = attempt.share(1 - _RESTORING * has_start_plan(shop))
        if not best.proved:
            first = improving.share(1.0)
            leader.until_proved = first.budget
            self._improve(aim_of(shop, best), first)
        # With no order late, say, the tie-break is still to be met.
        if (aim := aim_of(shop, best)).level and not improving.budget.spent:
            self._improve(aim, improving)
        if has_start_plan(shop) and leader.decisions and not attempt.budget.spent:
            if self._network.exact:
                self._polish(restoring(shop), attempt)
            else:
                self._refine(restoring(shop), attempt)

    def _improve(self, aim: Aim, attempt: Attempt[Timetable]) -> None:
        shop, network, leader = self._shop, self._network, self._leader
        if launch.applies(shop, network, aim):
            launching = attempt.share(launch.share_of(shop))
            launch.search(shop, network, aim, launching, leader.try_sequence)
            self._polish(aim, attempt)
        elif blocking.applies(shop):
            blocking.search(shop, attempt)
            leader.adopt()
        elif network.exact and self._suits_tabu(aim):
            self._explore(aim, attempt)
        else:
            self._policies.search(attempt.budget.share(_RULES), self._generators[0], _MOST_RULES)
            if leader.decisions and network.exact:
                self._explore(aim, attempt)
            elif leader.decisions:
                self._outline(aim, attempt)
                self._share_out_crew(aim, attempt.share(_CREWING))
                self._refine(aim, attempt)

    def _outline(self, aim: Aim, attempt: Attempt[Timetable]) -> None:
        """Explores the network for longer if the builder bears it out, and less if it misleads."""
        ample = _AMPLE_SECONDS * len(self._shop.steps)
        before = self._leader.decisions
        self._explore(aim, attempt.share(_PROBE, ample))
        if self._leader.shortfall(aim.level) <= _TOLERANCE:
            self._explore(aim, attempt.share(_BORNE_OUT, 5 * ample))
        elif self._leader.decisions is before and self._refiner.room(attempt.budget) < _NO_ROOM:
            budget = attempt.budget.share(_POLICIES)
            attempt.on_threads(
                lambda thread: self._policies.search(budget, self._generators[thread])
            )
        else:
            self._explore(aim, attempt.share(_OUTLINE, ample))

    def _explore(self, aim: Aim, attempt: Attempt[Timetable]) -> None:
        network, leader, budget = self._network, self._leader, attempt.budget
        if budget.spent and leader.decisions:
            return
        drafts = [leader.draft()] if leader.decisions else []
        walkers: Sequence[Walker]
        if self._suits_tabu(aim) and (targets := aim.targets) is not None:
            walkers = [TabuWalker(network, targets, self._costs, each) for each in self._generators]
            drafts.append(plain := self._drafter.draft(self._generators[0], 0.0))
            drafts += (consensus(network, plain.option, stretch) for stretch in (1.0, 1.4))
        else:
            thrift = _PACKING_THRIFT if self._packs else _THRIFT
            # Where it is exact, a sum feels every wasted tick by itself.
            walkers = self._annealers(aim, 0.0 if aim.is_sum and network.exact else thrift)
            moves = budget.iterations_left or _MOVES_PER_SECOND * len(walkers) * budget.seconds_left
            if moves < _BREEDING_MOVES * len(self._shop.steps) * len(self._shop.orders) ** 2:
                cool_in_windows(walkers, drafts[0], attempt, leader.judge)
                return
        self._breed(aim, walkers, drafts, attempt)

    def _share_out_crew(self, aim: Aim, attempt: Attempt[Timetable]) -> None:
        """Where that is all that the network leaves out, its population goes on with the crew."""
        if (attended := attended_options(self._shop)) is not None and not attempt.budget.spent:
            crewers = [
                Crewer(self._shop, self._network, attended, each) for each in self._generators
            ]
            self._breed(aim, crewers, [self._leader.draft()], attempt)

    def _breed(
        self, aim: Aim, walkers: Sequence[Walker], drafts: list[Draft], attempt: Attempt[Timetable]
    ) -> None:
        fresh = Evolution(self._network, self._drafter, self._leader.judge)
        evolution = self._evolutions.setdefault(aim.level, fresh)
        evolution.begin(attempt.budget, walkers[0], drafts)
        attempt.on_threads(
            lambda thread: evolution.breed(walkers[thread], self._generators[thread])
        )

    def _polish(self, aim: Aim, attempt: Attempt[Timetable]) -> None:
        if not attempt.budget.spent:
            leader = self._leader
            cool_in_windows(
                self._annealers(aim, 0.0), leader.draft(), attempt, leader.judge, _POLISH
            )

    def _refine(self, aim: Aim, attempt: Attempt[Timetable]) -> None:
        """Each chain starts from the best decisions that any thread has found."""
        refiner, leader = self._refiner, self._leader

        def work(thread: int) -> None:
            while leader.decisions and not attempt.budget.spent:
                refiner.run_chain(
                    leader.decisions, aim, attempt.budget, self._generators[thread], leader.consider
                )

        attempt.on_threads(work)

    def _suits_tabu(self, aim: Aim) -> bool:
        """It knows nothing of batches or of the price of trips."""
        return aim.targets is not None and not (
            self._network.has_batches or len(self._shop.vehicles) or self._packs
        )

    def _annealers(self, aim: Aim, thrift: float) -> list[Annealer]:
        prices, _ = self._scarcity.prices(thrift, self._generators[0])
        return [Annealer(self._shop, self._network, aim, prices, each) for each in self._generators]

    @property
    def _packs(self) -> bool:
        """Whether orders have one step, so that a plan is only a packing with short set-ups."""
        return self._network.has_setups and len(self._shop.steps) == len(self._shop.orders)

    @cached_property
    def _scarcity(self) -> Scarcity:
        return Scarcity(self._shop, self._network)

    @cached_property
    def _policies(self) -> Policies:
        return Policies(self._shop, self._leader, self._scarcity)

    @cached_property
    def _refiner(self) -> Refiner:
        return Refiner(self._shop, self._network, self._scarcity)

    @cached_property
    def _costs(self) -> Floats:
        return option_costs(self._network)

    @cached_property
    def _drafter(self) -> Drafter:
        return Drafter(self._network, self._costs, self._shop.targets[0])
