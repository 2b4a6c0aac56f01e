import ast
from pathlib import Path

import planner
from planner.model.notes import info, row_key, row_keys, warning
from planner.model.plant import Plant
from planner.report import notes
from planner.report.wording import Wording

WORDS = Wording(Plant())


def test_every_kind_that_the_source_makes_has_a_sentence():
    calls = (
        node
        for file in Path(planner.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") in ("info", "warning", "error")
    )
    kinds = {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    assert "unused.conveyor" in kinds
    assert kinds <= notes.SENTENCES.keys()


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
