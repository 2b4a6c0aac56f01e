"""Prices on the time of machines, vehicles and operators, which steer a search from shortages."""

import numpy as np

from planner.schedule.shop import LOAD, SETUP, Shop
from planner.schedule.solvers.search.annealing.queues import Prices
from planner.schedule.solvers.search.network import Network
from planner.schedule.times import lot_times


class Scarcity:
    """A tick of a shared resource delays the plan by up to one tick over their number."""

    def __init__(self, shop: Shop, network: Network) -> None:
        self._shop, self._network = shop, network
        options, stops = shop.options, (0, network.lanes + 1)
        attended = shop.facilities["attended"][options["facility"]]
        needs = attended[:, None] >> np.arange(LOAD, LOAD + 3) & 1
        batches = shop.steps["end_operation"] - shop.steps["first_operation"]
        self._attended = np.pad((lot_times(shop) * needs).sum(axis=1), stops)
        self._attended_setup = np.pad(attended >> SETUP & 1, stops)
        self._trips = np.pad(batches[options["step"]], stops)
        is_last = np.isin(options["step"], shop.orders["last_step"])
        self._delivery = self._trips * network.wait * np.pad(is_last, stops)
        #: By option: the routing's set-up, and all the operators' time with it.
        self.setup = np.pad(options["setup"], stops)
        self.attended = self._attended + self._attended_setup * self.setup

    def prices(self, level: float, generator: np.random.Generator) -> tuple[Prices, float]:
        """Each is drawn around the level. It also gives the price of a vehicle's tick."""
        shop = self._shop
        machine, vehicle, operator = (level * generator.uniform(0.3, 1.7, 3)).tolist()
        machine /= len(np.unique(shop.options["facility"]))
        vehicle *= 1 / len(shop.vehicles) if len(shop.vehicles) else 0
        operator /= max(1, len(shop.operators))
        own = machine * self._network.time + operator * self._attended + vehicle * self._delivery
        setup = machine + operator * self._attended_setup
        return Prices(own, setup, vehicle * self._trips), vehicle
