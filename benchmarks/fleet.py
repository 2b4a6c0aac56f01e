"""One-second runs on one single-thread worker, and then on two, with Redis and PostgreSQL.

    python -m benchmarks.fleet [RUNS]

It needs two quiet cores, and starts its own servers. Two workers should be at least 1.8 times as
fast as one, and a run should cost under 0.3 s beyond its second, submitting included. The
transactions and connections are what the database has to bear for each worker.
"""

import os
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from planner import Workspace
from planner.examples import example
from tests.servers import private_postgresql
from tests.workers.fleet import Fleet, until

SECONDS = 1.0
ACTIVITY = """
    SELECT xact_commit + xact_rollback AS transactions, numbackends AS connections
    FROM pg_stat_database WHERE datname = current_database()
"""


def work_off(workspace: Workspace, runs: int) -> float:
    """The seconds from the first submission to the last run's end."""
    choices = {"problem": "line", "method": "search", "time_limit": SECONDS}
    made = [workspace.solve("line", queue=True, seed=seed, **choices) for seed in range(runs)]
    while workspace.runs(state="queued", limit=1) or workspace.runs(state="running", limit=1):
        time.sleep(1)
    ended = [workspace.run(run) for run in made]
    if not all(run.has_plan for run in ended):
        sys.exit("A run has failed.")
    return (max(run.finished_at for run in ended) - ended[0].created_at).total_seconds()


def main(runs: int = 200) -> None:
    with (
        private_postgresql() as server,
        tempfile.TemporaryDirectory() as folder,
        closing(Fleet(Path(folder))) as fleet,
        Workspace(server.get_uri()) as workspace,
    ):
        os.environ.update(
            PLANNER_DATABASE_URL=server.get_uri(), PLANNER_BROKER_URL=fleet.broker_url
        )
        fleet.start_redis()
        workspace.import_plant(example("line"), name="line")
        took = []
        for workers in (1, 2):
            fleet.start_ready("planner", "worker", "--threads", 1)
            # Until each worker has had a run, it has not loaded its solvers.
            warm = f"SELECT 1 FROM runs HAVING count(DISTINCT worker) = {workers}"
            until(lambda warm=warm: work_off(workspace, 4) and workspace.sql(warm))
            (before,) = workspace.sql(ACTIVITY)
            took.append(work_off(workspace, runs))
            (after,) = workspace.sql(ACTIVITY)
            transactions = after["transactions"] - before["transactions"]
            print(
                f"{workers} worker(s): {took[-1]:.1f} s, "
                f"overhead {took[-1] * workers / runs - SECONDS:.3f} s a run, "
                f"{transactions / runs:.0f} transactions a run, "
                f"{after['connections']} connections",
                flush=True,
            )
        print(f"Two workers are {took[0] / took[1]:.2f} times as fast as one.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
