import ast
import json
import re
from pathlib import Path

import numpy as np

import planner
from planner.model.notes import error, info, row_key, row_keys, warning
from planner.model.plant import Plant
from planner.report import notes
from planner.report.notes.advice import ADVICE
from planner.report.wording import Wording

WORDS = Wording(Plant())


SOURCE = Path(planner.__file__).parent


def nodes(*left_out):
    for file in SOURCE.rglob("*.py"):
        if not file.relative_to(SOURCE).as_posix().startswith(left_out):
            yield from ast.walk(ast.parse(file.read_text("utf-8")))


def test_every_kind_that_the_source_makes_has_a_sentence():
    makers = ("info", "warning", "error")
    calls = (n for n in nodes() if isinstance(n, ast.Call) and getattr(n.func, "id", "") in makers)
    kinds = {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    assert "unused.conveyor" in kinds
    assert kinds <= notes.SENTENCES.keys()


def test_no_message_that_a_page_can_show_names_a_command():
    for_terminals = ("cli/", "report/notes/advice", "formats/template", "web/server")
    for_terminals += ("service/admin/backups", "service/runs/handover")
    found = list(nodes(*for_terminals))
    docstrings = {node.value for node in found if isinstance(node, ast.Expr)}
    texts = [str(n.value) for n in found if isinstance(n, ast.Constant) and n not in docstrings]
    texts += [advice.browser for advice in ADVICE.values()]
    command = re.compile(r"`planner |planner (solve|import|job|scenario|worker)|(^| )--[a-z]")
    assert [text for text in texts if command.search(text)] == []


def test_advice_is_for_the_reader_and_for_the_whole_family():
    idle = [error("health.no_worker.queued", runs=2)]
    assert [notes.told(idle, medium)[0].text for medium in ("terminal", "browser")] == [
        "No worker is running, with 2 runs queued. Start `planner worker`.",
        "No worker is running, with 2 runs queued. Tell whoever looks after the server.",
    ]


def test_numpys_numbers_are_stored_as_plain_ones():
    note = info("text", row_key("operations", step=np.int64(2)), count=np.int64(3), names=["A"])
    assert (
        json.dumps([note.rows[0].key, note.facts]) == '[{"step": 2}, {"count": 3, "names": ["A"]}]'
    )


def test_a_sentence_names_its_rows_and_writes_its_times(monkeypatch):
    monkeypatch.setitem(notes.SENTENCES, "made_up", "it waits {wait:duration} for {facility}.")
    late = info("made_up", row_key("operations", order="{A}", step=2), wait=3.0, facility="Saw")
    idle = warning("unused.operators", *row_keys("operators", "operator", "ABCDEFGHIJ"))
    assert notes.worded([late, idle], WORDS) == (
        "Order {A}, step 2: it waits 3 min for Saw.",
        "No work is planned for A, B, C, D, E, F, G, H and 2 more: skills has no row for them.",
    )
    assert late.step == ("{A}", 2)
    assert idle.is_a("unused") and not idle.is_a("unused.op")
