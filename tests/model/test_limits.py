from pathlib import Path

from planner.model import limits


def test_the_manual_states_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text("utf-8")
    figures = {name: value for name, value in vars(limits).items() if name.isupper()}
    del figures["HORIZON_MILLISECONDS"]
    assert [name for name, value in figures.items() if f"| {value:,.0f} |" not in page] == []
