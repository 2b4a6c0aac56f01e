"""What the web tests share: a small plant, and a real server."""

import re

from planner.examples import example
from planner.service.records import Upload
from tests.workers.fleet import until

QUICK = {"method": "rules", "iterations": 1, "threads": 1}
TOKENS = {"writer": "the-token-that-may-write", "reader": "the-token-that-only-reads"}
#: A name that is markup, and that a path, a query, a change and a header would each cut.
ODD = 'Ž/%2F?<img src=x>#"&'


def tables(name="shop", machine="Saw", order="A", quantity="4"):
    """Two orders, of which one is late."""
    plant, machine, order = (
        f'"{text.replace(chr(34), chr(34) * 2)}"' for text in (name, machine, order)
    )
    return {
        "plant.csv": f"setting,value\nname,{plant}\ntimezone,Europe/Prague\nstart,2027-01-11 06:00",
        "routings.csv": f"part,step,facility,run_time\nPin,1,{machine},30\nPin,2,Lathe,20\n",
        "orders.csv": f"order,part,quantity,due\n{order},Pin,{quantity},60\nB,Pin,2,2027-01-15\n",
    }


def as_files(texts):
    return [("files", (name, text.encode())) for name, text in texts.items()]


def fill(workspace, name="shop", machine="Saw", order="A", scenario="rush", job="nightly"):
    """Run 1 is a schedule, 2 its scenario's, 3 a layout, 4 a sweep's, 5 a firing's and 6 queued."""
    for quantity in ("3", "4"):
        texts = tables(name, machine, order, quantity)
        workspace.import_plant([Upload(file, text.encode()) for file, text in texts.items()])
    workspace.add_scenario(name, scenario, ["set orders.B.due=30"])
    workspace.solve(name, **QUICK)
    workspace.solve(name, scenario=scenario, **QUICK)
    workspace.publish(workspace.solve(name, problem="line", **QUICK | {"method": "search"}))
    workspace.sweep(name, "orders.B.quantity=5", **QUICK)
    workspace.add_job(job, plant=name, cron="0 6 1 1 *", **QUICK)
    workspace.run_job(job, now="0")
    workspace.solve(name, queue=True, **QUICK)


def example_files(name):
    return [("files", (file.name, file.read_bytes())) for file in example(name).glob("*.csv")]


def start_server(fleet, **environment):
    """`planner serve` in the fleet's folder, and its address."""
    server = fleet.start("planner", "serve", "--port", 0, **environment)
    until(lambda: server.poll() is not None or " in a browser" in server.log)
    assert server.poll() is None, server.log
    return server, re.search(r"http://\S+", server.log)[0]
