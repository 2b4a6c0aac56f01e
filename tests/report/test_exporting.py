import subprocess
import sys
from dataclasses import replace

import pytest

from planner.model.errors import InputError
from planner.report import export, render
from tests.report.runs import small_run

PLANT, RESULT = small_run()


@pytest.mark.parametrize(
    ("name", "opening"),
    [("a.html", b"<!doctype"), ("a.XLSX", b"PK"), ("a.csv", b"\xef\xbb\xbford")],
)
def test_the_suffix_chooses_the_document_and_an_old_file_is_replaced(tmp_path, name, opening):
    (tmp_path / name).write_text("old")
    export(PLANT, RESULT, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(opening)
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.pdf", None, r"as \.pdf\. End the name with one of: \.html, \.xlsx, \.csv\."),
        ("a.dxf", None, r"A schedule cannot be exported as \.dxf"),
        ("a", None, "no suffix"),
        ("a.csv", "task", 'Did you mean "tasks"'),
        ("a.html", "tasks", "report, dispatch"),
        ("a.xlsx", "dispatch", "only be chosen for"),
        ("missing/a.csv", None, "there is no folder"),
    ],
)
def test_what_does_not_fit_is_refused_and_nothing_is_written(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        export(PLANT, RESULT, tmp_path / name, content=content)
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_no_draft(tmp_path):
    (tmp_path / "a.csv").mkdir()
    with pytest.raises(InputError, match="Cannot write"):
        export(PLANT, RESULT, tmp_path / "a.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_a_run_without_a_plan_has_a_report_that_says_why_and_no_tables():
    nothing = {"operations": (), "tasks": (), "orders": (), "resources": (), "metrics": {}}
    result = replace(RESULT, status="infeasible", objective=None, notes=("No way.",), **nothing)
    page = render(PLANT, result, ".html").decode()
    assert "No valid plan exists" in page
    assert "No way." in page
    with pytest.raises(InputError, match=r"no plan to export\. No way\."):
        render(PLANT, result, ".csv")


def test_the_summary_and_the_explanation_load_no_heavy_library():
    heavy = "{'numba', 'numpy', 'jinja2', 'xlsxwriter'}"
    code = f"import sys, planner.report.summary; assert not {heavy} & sys.modules.keys()"
    subprocess.run([sys.executable, "-c", code], check=True)
