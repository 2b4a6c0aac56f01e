"""A run as a planner reads it in a terminal: the answers first, and then the detail."""

from planner.cli.rendering.answers import say_rows
from planner.cli.rendering.output import SHORT_LIST, say, say_table
from planner.model.plan import Result
from planner.report import details
from planner.report.buying import buying
from planner.report.notes import said
from planner.report.summary import headline
from planner.report.wording import Wording
from planner.service.runs.inputs import inputs_of, plant_of
from planner.store.database import Database
from planner.store.runs import Run


def say_run(database: Database, run: Run, result: Result, *, whole: bool = False) -> None:
    """Unless `whole` is set, long lists are cut short."""
    took = "" if run.seconds is None else f" in {run.seconds:.1f} s"
    say(
        f"Run {run.id}: {result.problem} of {run.plant} (scenario {run.scenario}, revision "
        f"{run.revision}) by {result.method}, {run.state}{took}{', published' * run.published}"
    )
    if run.status is None or not run.ended:
        if run.cause:
            say(run.cause)
        return
    plant = plant_of(database, inputs_of(database, run.id))
    say()
    say_table(None, [(fact.label, fact.value, fact.detail) for fact in headline(plant, result)])
    words, most = Wording(plant), None if whole else SHORT_LIST
    rest = f"which `planner show {run.id}` lists"
    say_rows(details.late_orders(result, words), most, rest)
    say_rows(buying(plant, result), most, rest)
    say_rows(details.placements(result), most and 3 * most, rest)
    for section in details.about_layout(result):
        say_rows(section, most, rest)
    if whole:
        say_rows(details.load(result, words))
        say_rows(details.metrics(result, words))
    if result.notes:
        notes = said(result.notes, result.note_data, "terminal")
        say("\n" + "\n".join(note.text for note in notes))
