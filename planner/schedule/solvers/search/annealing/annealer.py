"""One thread's annealing, as Python drives it."""

import numpy as np

from planner.engine.cooling import between
from planner.engine.dice import new_dice
from planner.engine.jit import Floats, Ints
from planner.engine.population import Standing
from planner.schedule.records import NEVER
from planner.schedule.shop import MOVED, WORST, Shop
from planner.schedule.solvers.search.aim import Aim
from planner.schedule.solvers.search.annealing.moves import Chances
from planner.schedule.solvers.search.annealing.queues import Prices, new_queues
from planner.schedule.solvers.search.annealing.ripple import Costs, new_ripple
from planner.schedule.solvers.search.annealing.survey import new_survey
from planner.schedule.solvers.search.annealing.walk import Kept, Walk, anneal
from planner.schedule.solvers.search.drafts import Draft, Found, sequence_of
from planner.schedule.solvers.search.network import Network, steps_of

#: About 20 ms of moves.
_SLICE = 20_000
#: What a founder's first temperature is multiplied by, and every child's last one.
_FOUNDER, _COLD = 5.0, 0.3
#: The population, and a child's moves for each step, by the search's scale.
_SIZE, _LENGTH = 0.1, 0.08
#: A worst overrun feels few orders at a time, so it needs less heat than a sum.
_WORST_HEAT = 0.1
#: How far below the record its hinge stands, in lot times.
_MARGIN = 0.06
#: The weight of each order's completion, and the most that they weigh together.
_SLOPE, _ALL_SLOPES = 0.005, 0.2
_CHANCES = Chances()
_PACKING = Chances(transfer=0.7, trade=0.6, thrift=0.9, hasten=0.0)
_RESTORING = Chances(critical=0.0, put_back=0.7)


class Annealer:
    """An iteration is one move. Temperatures are in usual lot times."""

    #: How hot a child begins, and how likely a move is to lay out the rest of its order.
    styles = np.array([[0.5, 0.1], [1.0, 0.3], [2.0, 0.8]])
    mixes_orders = True

    def __init__(
        self, shop: Shop, network: Network, aim: Aim, prices: Prices, generator: np.random.Generator
    ) -> None:
        self._shop, self._network, self._count = shop, network, steps_of(network)
        self._unit = (
            1.0 if aim.is_restoring else network.lot_time * (1 if aim.is_sum else _WORST_HEAT)
        )
        # A worst overrun is a plateau for most orders, so its hinge stands below the record.
        form, orders = shop.terms["form"], len(shop.orders)
        self._worst = np.flatnonzero(form[form != MOVED] == WORST)
        self._targets, self._records = shop.targets[form == WORST], np.full(len(self._worst), NEVER)
        self._margin = 0.0 if aim.is_restoring else _MARGIN * network.lot_time
        chances = _PACKING if orders == self._count else _CHANCES
        option, out = np.zeros((2, self._count), np.int64)
        standing = np.zeros(shop.terms["level"].max() + 1)
        self._walk = Walk(
            queues=new_queues(network, prices),
            ripple=new_ripple(network),
            survey=new_survey(network),
            costs=_costs(shop, aim),
            chances=_RESTORING if aim.is_restoring else chances,
            kept=Kept(standing, option, out, np.zeros(orders, np.int64)),
            dice=new_dice(generator),
        )
        self._hot, self._made, self._length = 0.0, 0, 0

    @staticmethod
    def population(scale: float) -> float:
        return _SIZE * scale

    @property
    def standing(self) -> Standing:
        return tuple(self._walk.kept.standing.tolist())

    def load(self, draft: Draft, zone: Ints | int = 0) -> None:
        """Its moves will keep to the steps whose zone is 0."""
        walk = self._walk
        walk.survey.sequence[:], walk.survey.zone[:] = sequence_of(self._network, draft), zone
        walk.kept.option[:] = draft.option
        walk.kept.standing[:] = np.inf
        self.cool(0, 1.0, 1.0)

    def cool(self, moves: int, hot: float, cold: float) -> None:
        walk = self._walk
        anneal(self._shop, self._network, walk, moves, hot * self._unit, cold * self._unit)
        if len(self._worst):
            worst = (walk.kept.completion - self._targets).max(axis=1)
            self._records = np.minimum(self._records, worst)
            walk.costs.target[:, self._worst] = self._targets.T + self._records - self._margin

    def begin(self, draft: Draft, style: Floats, is_founder: bool) -> None:
        self._hot = style[0] * (_FOUNDER if is_founder else 1)
        self._made = self._length = 0
        chances = self._walk.chances._replace(follow=float(style[1]))
        self._walk = self._walk._replace(chances=chances)
        self.load(draft)

    def wanted(self, scale: float) -> int:
        self._length = self._length or max(2000, int(self._count * max(8, _LENGTH * scale)))
        return min(_SLICE, self._length - self._made)

    def advance(self, moves: int) -> None:
        hot = between(self._hot, _COLD, self._made / self._length)
        self.cool(moves, hot, between(self._hot, _COLD, (self._made + moves) / self._length))
        self._made += moves

    def best(self) -> Found:
        kept = self._walk.kept
        draft = self._draft(kept.option.copy(), kept.out)
        sequence = sequence_of(self._network, draft)
        return Found(draft, sequence, kept.completion.copy(), self.standing)

    def present(self) -> tuple[Draft, float]:
        """The plan that it has come to, which need not be its best, and its cost in lot times."""
        walk, nodes = self._walk, self._walk.queues.nodes[: self._count]
        costs, prices, option = walk.costs, walk.queues.prices, nodes["option"].astype(np.int64)
        overruns = np.maximum(0, walk.ripple.completion[:, None] - costs.target)
        cost = (costs.weight * overruns).sum() + costs.stray * nodes["stray"].sum()
        cost += prices.option[option].sum() + prices.setup[option] @ nodes["setup"]
        cost += prices.lag[option] @ nodes["lag"]
        return self._draft(option, nodes["first_out"]), float(cost / self._unit)

    def _draft(self, option: Ints, out: Ints) -> Draft:
        return Draft(out - self._network.first_batch[option] / 2, option)


def _costs(shop: Shop, aim: Aim) -> Costs:
    """A hinge for each term on completions, and one that gives them all a gentle slope."""
    form, orders = shop.terms["form"], len(shop.orders)
    timed = form != MOVED
    weights = aim.emphasis[:, None] * np.where(form[:, None] == WORST, 1, shop.weights)
    slope = 0.0 if aim.is_restoring else min(_SLOPE, _ALL_SLOPES / orders)
    return Costs(
        target=np.column_stack([*shop.targets[timed], np.zeros(orders)]),
        weight=np.column_stack([*weights[timed], np.full(orders, slope)]),
        stray=float(aim.emphasis[~timed].sum()),
    )
