"""Runs that last as long as a test needs them to."""

from tests.workers.fleet import until

LONG, SHORT = 3600, 0.05


def queue(workspace, seconds=SHORT, **choices):
    """The search proves nothing, so it takes all of its time."""
    choices |= {"problem": "line", "method": "search", "time_limit": seconds}
    return workspace.solve("line", queue=True, **choices).id


def change(workspace, statement):
    with workspace.database.writing() as connection:
        connection.exec_driver_sql(statement)


def row(workspace, run):
    return workspace.sql(f"SELECT * FROM runs WHERE id = {run}")[0]


def under_way(workspace, run):
    """Waits until the run has saved a plan, and makes its next attempt a short one."""
    until(lambda: workspace.sql(f"SELECT run_id FROM saved_plans WHERE run_id = {run}"))
    change(workspace, f"UPDATE runs SET time_limit = {SHORT} WHERE id = {run}")


def ended(workspace, run):
    until(lambda: workspace.run(run).ended)
    return workspace.run(run)


def assert_whole(workspace, run):
    found = ended(workspace, run)
    assert (found.state, found.has_plan, found.cause) == ("done", True, None)
    assert len(workspace.result(run).placements) == 6
    assert not workspace.sql(f"SELECT run_id FROM saved_plans WHERE run_id = {run}")
