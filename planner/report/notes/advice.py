"""What the reader can do next, which differs between a terminal and a browser.

No note or error names a command itself. Advice is keyed by a family of notes, or by the `advice`
of an error.
"""

from typing import Literal, NamedTuple

Medium = Literal["terminal", "browser"]


class Advice(NamedTuple):
    terminal: str
    browser: str = ""


_ASK = "Tell whoever looks after the server."

ADVICE = {
    "now.latest_report": Advice(
        "--now chooses another time.", '"Plan from" on the plant\'s page sets another time.'
    ),
    "health.no_worker": Advice("Start `planner worker`.", _ASK),
    "health.no_scheduler": Advice("Start `planner scheduler`.", _ASK),
    "health.no_process": Advice("Start `planner serve` or `planner worker`.", _ASK),
    "list_runs": Advice("`planner runs` lists them.", 'The page "Runs" lists them.'),
    "list_sweeps": Advice("`planner sweeps` lists them.", "A plant's page lists its latest."),
    "list_changes": Advice("`planner scenario show` numbers them."),
    "change_scenario": Advice("`planner scenario change` does that."),
    "restore_scenario": Advice("`planner scenario restore` does that."),
    "make_layout": Advice("`planner solve --problem floor` makes one."),
    "adopt_layout": Advice(
        "`planner scenario add --layout` adopts one.",
        'The button "Adopt in a scenario" is on the layout\'s page.',
    ),
}


def advised(sentence: str, subject: str | None, medium: Medium) -> str:
    """The sentence, and then the advice on its subject or on the nearest family that has any."""
    while subject and subject not in ADVICE:
        subject = subject.rpartition(".")[0]
    advice = getattr(ADVICE[subject], medium) if subject else ""
    return f"{sentence} {advice}" if advice else sentence
