"""Why an order takes as long as it does, and what holds a whole plan back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from planner.report.answers.digest import Cell, Digest, Section
from planner.report.summary import Fact
from planner.report.wording import Wording
from planner.schedule.explain import Bottleneck, Stretch
from planner.schedule.explain.causes import shares


@dataclass(frozen=True)
class EmptyShop:
    """An order with the shop to itself. `late` is None where neither answer was proved.

    `end` is that of the best plan found for it, and `least_tardiness` is a proved lower bound.
    """

    late: bool | None
    end: float | None
    least_tardiness: float


@dataclass(frozen=True)
class Share:
    """The time that goes to one cause. It is `lost` unless the order's routing asks for it."""

    cause: str
    resource: str | None
    behind: tuple[str, ...]
    time: float
    label: str
    lost: bool


@dataclass(frozen=True, kw_only=True)
class OrderAccount:
    """The `causes` add up to `flow_time`, which runs from the release to the end."""

    order: str
    part: str
    release: float
    due: float | None
    end: float
    tardiness: float
    flow_time: float
    causes: tuple[Share, ...]
    empty_shop: EmptyShop | None


@dataclass(frozen=True, kw_only=True)
class OrderExplanation(OrderAccount):
    run: int
    stretches: tuple[Stretch, ...]
    words: Wording = field(repr=False, compare=False)

    def digest(self) -> Digest:
        words, last = self.words, "It follows the batch that ends last."
        lead = f"{words.duration(self.flow_time)} from its release, {words.instant(self.release)}."
        return Digest(
            title=f"Order {self.order} in run {self.run}",
            subtitle=self.part,
            facts=list(self._facts()),
            sections=[
                _split("Where the time goes", lead, self.stretches, words),
                _path("Step by step", last, self.stretches, words),
            ],
        )

    def _facts(self) -> Iterator[Fact]:
        words = self.words
        due = "No due date" if self.due is None else f"Due {words.deadline(self.due)}"
        yield Fact("Done", words.instant(self.end), due)
        if self.tardiness:
            yield Fact("Late by", words.duration(self.tardiness), alarm=True)
        elif self.due is not None:
            yield Fact("On time", f"{words.duration(self.due - self.end)} to spare")
        if lost := _largest_loss(self):
            yield Fact("Largest loss", words.duration(lost.time), lost.label)
        if (alone := self.empty_shop) is not None:
            yield Fact(
                "In an empty shop", _verdict(alone), _evidence(alone, words), bool(alone.late)
            )


@dataclass(frozen=True, kw_only=True)
class RunExplanation:
    """`orders` has the latest first. Only the first few are tried in an empty shop."""

    run: int
    bottlenecks: tuple[Bottleneck, ...]
    critical_path: tuple[Stretch, ...]
    orders: tuple[OrderAccount, ...]
    facts: Sequence[Fact] = field(repr=False, compare=False)
    words: Wording = field(repr=False, compare=False)

    def digest(self) -> Digest:
        words = self.words
        loads = [
            (each.resource, each.kind, words.effort(each.time), _percent(each.load))
            for each in self.bottlenecks
        ]
        busy = "Time in tasks, set-ups included, and its share of the open time."
        chain = "The chain of work and waits that ends with the last order."
        return Digest(
            title=f"What holds run {self.run} back",
            facts=self.facts,
            sections=[
                *self._late_orders(),
                Section("Bottlenecks", ("Resource", "Kind", "Busy", "Load"), loads, (2, 3), busy),
                _split("Critical path", chain, self.critical_path, words),
                _path("Critical path, step by step", "", self.critical_path, words),
            ],
        )

    def _late_orders(self) -> Iterator[Section]:
        rows = [
            (
                Cell(each.order, link="order"),
                self.words.duration(each.tardiness),
                "" if each.empty_shop is None else _verdict(each.empty_shop),
                *((self.words.duration(lost.time), lost.label) if lost else ("", "")),
            )
            for each, lost in ((each, _largest_loss(each)) for each in self.orders)
            if each.tardiness
        ]
        if rows:
            columns = ("Order", "Late by", "In an empty shop", "Largest loss", "To")
            yield Section("Late orders", columns, rows, (1, 3))


def _split(heading: str, lead: str, stretches: Sequence[Stretch], words: Wording) -> Section:
    parts = shares(stretches)
    whole = sum(part.time for part in parts)
    rows = [(p.label, words.duration(p.time), _percent(100 * p.time / whole)) for p in parts]
    return Section(heading, ("Cause", "Time", "Share"), rows, (1, 2), lead, whole=True)


def _path(heading: str, lead: str, stretches: Sequence[Stretch], words: Wording) -> Section:
    rows = []
    for (order, step, label), alike in groupby(stretches, lambda s: (s.order, s.step, s.label)):
        joined = list(alike)
        start, end = joined[0].start, joined[-1].end
        where = Cell(order, link="order"), "" if step is None else str(step)
        rows.append((words.instant(start), words.duration(end - start), *where, label))
    return Section(heading, ("From", "For", "Order", "Step", "What"), rows, (1, 3), lead)


def _largest_loss(account: OrderAccount) -> Share | None:
    return next((part for part in account.causes if part.lost), None)


def _percent(share: float) -> Cell:
    return Cell(f"{share:.1f}%", gauge=share)


def _verdict(alone: EmptyShop) -> str:
    return {True: "Still late", False: "On time", None: "Not decided"}[alone.late]


def _evidence(alone: EmptyShop, words: Wording) -> str:
    if alone.late:
        least = words.duration(alone.least_tardiness)
        return f"Proved: with no other order it is at least {least} late"
    if alone.end is None:
        return "No plan was found for it alone, and no proof that it is late"
    if alone.late is None:
        return f"The best plan found ends {words.instant(alone.end)}, but a better one may exist"
    return f"With no other order, a checked plan has it done by {words.instant(alone.end)}"
