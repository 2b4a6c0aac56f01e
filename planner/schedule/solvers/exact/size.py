"""Estimates how large a model would be, without building it."""

import numpy as np

from planner.engine.jit import Floats
from planner.schedule.records import NONE, Records
from planner.schedule.shop import LOAD, RUN, SETUP, UNLIMITED, UNLOAD, Shop
from planner.schedule.solvers.exact.frame import Frame

# The variables and constraints of one batch on one option, of a trip, or of an operator's piece.
TERMS_EACH = 8


def model_size(frame: Frame) -> int:
    shop = frame.shop
    steps, options, machines = shop.steps, shop.options, shop.facilities
    batches = (steps["end_operation"] - steps["first_operation"])[options["step"]]

    def by_machine(counts: Floats) -> Floats:
        return np.bincount(options["facility"], counts, len(machines)).astype(np.float64)

    lots, visits = by_machine(np.ones(len(options))), by_machine(batches)
    spans = max(map(len, map(frame.open_spans, range(len(shop.hours.calendars)))), default=1)
    changes = (machines["first_changeover"] != NONE) | (by_machine(options["setup"]) > 0)
    queues = (machines["buffer"] != UNLIMITED) & (machines["buffer"] != 0)
    total = (visits * (TERMS_EACH + 4 * spans * (machines["calendar"] != NONE))).sum()
    total += (lots[changes] ** 2).sum() + 2 * (visits[queues] ** 2).sum()
    trips = _trips(shop) if len(shop.vehicles) + len(shop.ride) else 0
    total += trips + len(shop.vehicles) * trips * (TERMS_EACH * spans + trips)
    attended = lots * changes * (machines["attended"] >> SETUP & 1)
    for activity, name in ((LOAD, "load"), (RUN, "run"), (UNLOAD, "unload")):
        attended += by_machine(batches * (options[name] > 0)) * (
            machines["attended"] >> activity & 1
        )
    hauling = trips * np.bitwise_count(shop.vehicles["attended"]).astype(np.float64)
    pieces = spans * (_duties(shop, machines, attended) + _duties(shop, shop.vehicles, hauling))
    return int(total + (pieces * (TERMS_EACH + pieces * shop.walk.any())).sum())


def _trips(shop: Shop) -> float:
    """Each batch's moves, once for every pair of facilities that they could join."""
    choices = (shop.steps["end_option"] - shop.steps["first_option"]).astype(np.float64)
    batches = shop.operations
    sources = np.where(
        batches["before"] == NONE, batches["origin"] != NONE, choices[batches["step"] - 1]
    )
    delivered = (batches["after"] == NONE) & (shop.finished_store != NONE)
    return float((choices[batches["step"]] * (sources + delivered)).sum())


def _duties(shop: Shop, resources: Records, activities: Floats) -> Floats:
    """How many of the resources' attended activities each operator could be given."""
    duties = np.zeros(len(shop.operators))
    for (first, end), count in zip(
        resources[["first_skill", "end_skill"]].tolist(), activities, strict=True
    ):
        duties[shop.skills[first:end]] += count
    return duties
