from dataclasses import astuple

import pytest

from planner.model.request import Basis
from tests.schedule.written import WORKSHOP, WORKSHOP_PLAN, plant_of, result_of


def test_every_metric_of_a_plan_with_movers_and_downtime():
    assert result_of(plant_of(**WORKSHOP), WORKSHOP_PLAN).metrics == pytest.approx(
        {
            "makespan": 29,
            "mean_flow_time": 29,
            "max_flow_time": 29,
            "tardiness": 2 * 4,
            "late_orders": 1,
            "setup_time": 2,
            "blocked_time": 4,
            "machine_utilisation": 100 * (6 / 29 + 8 / 27) / 2,
            "vehicle_utilisation": 100 * 12 / 29 / 3,
            "operator_utilisation": 100 * 6 / 29 / 2,
        }
    )


def test_orders_and_resources_have_a_row_each_but_stores_have_none():
    result = result_of(plant_of(**WORKSHOP), WORKSHOP_PLAN)
    assert [astuple(row) for row in result.orders] == [("O1", "A", 2, 1, 26, 2, 5, 30, 4)]
    assert [astuple(row)[:-1] for row in result.resources] == [
        ("M1", "machine", 29, 6, 2, 4),
        ("M2", "machine", 27, 8, 0, 0),
        ("V1", "vehicle", 29, 6, 0, 0),
        ("V2", "vehicle", 29, 6, 0, 1),
        ("V3", "vehicle", 29, 0, 0, 0),
        ("W1", "operator", 29, 6, 2, 0),
        ("W2", "operator", 29, 0, 0, 0),
    ]


def test_a_last_wait_counts_and_time_before_now_is_not_open_time():
    plant = plant_of(
        routings="part,step,facility,run_time,wait_time; A,1,M,4,6", orders="order,part; O1,A"
    )
    result = result_of(plant, "O1 1 1 @ M 10 10 14 14\nO1 1 1 run - M - - 10 14", Basis(now=10))
    assert (result.metrics["makespan"], result.metrics["machine_utilisation"]) == (20, 40)


def test_a_plant_whose_orders_are_all_finished_measures_zero():
    plant = plant_of(
        routings="part,step,facility,run_time; A,1,M,4",
        orders="order,part; O1,A",
        progress="order,step,quantity_done; O1,1,1",
    )
    result = result_of(plant, "")
    assert (result.orders, set(result.metrics.values())) == ((), {0})
