"""Plants and plans written out as text."""

import csv
from dataclasses import fields
from textwrap import dedent

from planner.formats import read_plant
from planner.model.plan import Operation, Plan, Result, Task
from planner.model.progress import remaining
from planner.model.request import Basis
from planner.schedule.metrics import measure


def plant_of(**tables):
    return read_plant(tables_of(**tables)).plant


def tables_of(**tables):
    """Rows from a CSV text for each table. A semicolon also ends a row."""
    lines = {name: dedent(text).strip().replace("; ", "\n") for name, text in tables.items()}
    return {name: list(csv.DictReader(text.splitlines())) for name, text in lines.items()}


def rows_of(plant, text):
    """Operations and tasks, a line each. A dash is a blank, and every batch is of one piece.

    order step batch @ facility arrive start end leave
    order step batch activity from facility vehicle operator start end
    """
    parts = {order.order: order.part for order in plant.orders}
    operations, tasks = [], []
    for line in filter(str.strip, text.splitlines()):
        order, step, batch, what, *rest = map(_cell, line.split())
        if what == "@":
            operations.append(Operation(order, parts[order], step, batch, 1, *rest))
        else:
            tasks.append(Task(order, step, batch, what, *rest))
    return tuple(operations), tuple(tasks)


def result_of(plant, text, basis=None):
    """The rows with the figures that follow from them, as a plan for the shortest makespan."""
    basis = basis or Basis()
    plan = measure(plant, basis, remaining(plant, basis), *rows_of(plant, text))
    return Result(
        **{field.name: getattr(plan, field.name) for field in fields(Plan)},
        problem="schedule",
        method="rules",
        objective_name="makespan",
        status="feasible",
        objective=plan.metrics["makespan"],
        bound=None,
        seconds=0.0,
    )


def _cell(word):
    return None if word == "-" else int(word) if word.lstrip("-").isdigit() else word


WORKSHOP = {
    "plant": "setting,value; raw_store,Raw; finished_store,Done",
    "facilities": """
        facility,buffer,out_buffer,x,y
        Raw,,,0,0
        M1,1,0,2,0
        M2,0,1,4,0
        Done,,,6,0
    """,
    "parts": "part,pickup_time,dropoff_time; A,1,1",
    "routings": """
        part,step,facility,setup_time,load_time,run_time,unload_time,wait_time
        A,1,M1,2,1,3,1,1
        A,2,M2,0,0,4,0,0
    """,
    "vehicles": "vehicle,speed; V1,1; V2,1; V3,1",
    "hauls": "vehicle,from; V3,Done",
    "operators": "operator,home,speed; W1,Raw,1; W2,,",
    "skills": "operator,resource; W1,M1",
    "downtime": "resource,start,end; M2,16,18",
    "orders": "order,part,quantity,transfer_batch,release,due,weight; O1,A,2,1,1,26,2",
}
WORKSHOP_PLAN = """
    O1 1 - setup - M1 - W1 2 4
    O1 1 1 pickup Raw M1 V1 - 1 2
    O1 1 1 haul Raw M1 V1 - 2 4
    O1 1 1 dropoff Raw M1 V1 - 4 5
    O1 1 1 @ M1 4 5 12 12
    O1 1 1 load - M1 - W1 5 6
    O1 1 1 run - M1 - - 6 9
    O1 1 1 unload - M1 - W1 9 10
    O1 2 1 pickup M1 M2 V1 - 11 12
    O1 2 1 haul M1 M2 V1 - 12 14
    O1 2 1 dropoff M1 M2 V1 - 14 15
    O1 2 1 @ M2 14 14 21 22
    O1 2 1 run - M2 - - 15 16
    O1 2 1 run - M2 - - 18 21
    O1 - 1 pickup M2 Done V1 - 21 22
    O1 - 1 haul M2 Done V1 - 22 24
    O1 - 1 dropoff M2 Done V1 - 24 25

    O1 1 2 pickup Raw M1 V2 - 4 5
    O1 1 2 haul Raw M1 V2 - 5 7
    O1 1 2 dropoff Raw M1 V2 - 8 9
    O1 1 2 @ M1 8 12 19 19
    O1 1 2 load - M1 - W1 12 13
    O1 1 2 run - M1 - - 13 16
    O1 1 2 unload - M1 - W1 16 17
    O1 2 2 pickup M1 M2 V2 - 18 19
    O1 2 2 haul M1 M2 V2 - 19 21
    O1 2 2 dropoff M1 M2 V2 - 21 22
    O1 2 2 @ M2 21 21 26 27
    O1 2 2 run - M2 - - 22 26
    O1 - 2 pickup M2 Done V2 - 26 27
    O1 - 2 haul M2 Done V2 - 27 29
    O1 - 2 dropoff M2 Done V2 - 29 30
"""
