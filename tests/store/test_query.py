import pytest

from planner.model.errors import InputError
from tests.service.canned import PLANT

WRITES = [
    "DELETE FROM routings",
    "/* select */ DROP VIEW v_parts",
    "SELECT 1; DELETE FROM routings",
    "SELECT 1; COMMIT; SET TRANSACTION READ WRITE; DELETE FROM routings",
    "SET TRANSACTION READ WRITE",
    "WITH one AS (SELECT 1) DELETE FROM routings",
    "WITH gone AS (DELETE FROM routings RETURNING id) SELECT * FROM gone",
    "SELECT * INTO copied FROM routings",
    "SELECT setval('runs_id_seq', 99)",
    "SELECT lo_export(lo_from_bytea(0, 'x'), '{file}')",
    "/* /* */ SELECT */ COPY routings TO '{file}'",
    "ATTACH '{file}' AS other",
    "VACUUM INTO '{file}'",
    "PRAGMA journal_mode = DELETE",
    "PRAGMA user_version = 7",
    "",
]


def test_nothing_can_write(workspace, tmp_path):
    workspace.import_plant(PLANT)
    file = tmp_path / "written"
    for query in WRITES:
        with pytest.raises(InputError):
            workspace.sql(query.format(file=file))
    assert not file.exists()
    assert workspace.sql("SELECT count(*) AS n FROM v_routings") == [{"n": 2}]


def test_ordinary_queries_read_alike(workspace):
    workspace.import_plant(PLANT)
    query = """
        -- Words such as DELETE are harmless in comments and texts.
        WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 2)
        SELECT avg(step) AS step, max(run_time) AS step, ':x; DROP 100%' AS remark
        FROM v_routings, n WHERE part LIKE 'Sh%';
    """
    assert workspace.sql(query) == [{"step": 15, "step_2": 112.5, "remark": ":x; DROP 100%"}]


def test_errors_say_what_is_wrong(workspace):
    for query, message in (
        ("SELECT * FROM v_order", 'Did you mean "v_orders"'),
        ("SELECT colour FROM v_orders", "colour"),
        ("UPDATE runs SET seed = 1", "only reads"),
        ("SELECT 1; SELECT 2", "one query"),
    ):
        with pytest.raises(InputError, match=message):
            workspace.sql(query)
