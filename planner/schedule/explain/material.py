"""What a step waits for of its components, in words that go down to the cause."""

from collections.abc import Callable

from planner.model.plan import Peg, Plan
from planner.model.plant import Plant
from planner.schedule.explain.causes import Cause, Explanation

_WAITS = {
    Cause.QUEUE: "queues at {}",
    Cause.VEHICLE: "waits for {}",
    Cause.OPERATOR: "waits for {}",
    Cause.BUFFER: "waits for room at {}",
    Cause.CLOSED: "waits while {} is closed",
}


class Material:
    """`explained` gives an order's own explanation."""

    def __init__(self, plant: Plant, plan: Plan, explained: Callable[[str], Explanation]) -> None:
        self._clock, self._explained = plant.clock, explained
        self._parts = {row.order: row.part for row in plan.orders}
        #: By order and step: the supply that is ready last.
        self.last = {(p.order, p.step): p for p in sorted(plan.pegging, key=lambda p: p.ready)}

    def supplier(self, peg: Peg) -> str | None:
        """The order of this plan that makes it."""
        return peg.supply if self._parts.get(peg.supply) == peg.component else None

    def story(self, peg: Peg) -> str:
        """As in "Frame (W-17/Frame), which waits for Tube, due in on 14 January"."""
        if self.supplier(peg) is None:
            bought = "to be bought and " * (peg.supply == "purchase")
            return f"{peg.component}, {bought}due in {self._when(peg.ready)}"
        made = f"{peg.component} ({peg.supply})"
        supplier = self._explained(peg.supply)
        # Nights and weekends lengthen every wait, so they are the cause only if nothing else is.
        for share in sorted(supplier.shares, key=lambda share: share.cause is Cause.CLOSED):
            if share.cause is Cause.MATERIAL:
                return f"{made}, which waits for {share.detail}"
            if share.cause in _WAITS:
                behind = f" behind {share.behind[0]}" if share.behind else ""
                return f"{made}, which {_WAITS[share.cause].format(share.resource)}{behind}"
        release = supplier.completion.release
        return f"{made}, which is released {self._when(release)}" if release > 0 else made

    def _when(self, instant: float) -> str:
        moment = self._clock.moment(instant)
        return f"at {instant:,.10g}" if moment is None else f"on {moment.day} {moment:%B}"
