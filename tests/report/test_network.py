import pytest

from planner.model.errors import InputError
from planner.report.network import MOST_NODES, network
from planner.schedule.explain import Explainer
from tests.schedule.explain.plans import plant_of, result_of, task


def test_the_network_has_routing_and_machine_arrows_and_marks_the_critical_steps():
    plant = plant_of({"A": ["M", "N"], 'B"\\': ["M"]})
    tasks = [task("A", 1, "M", 0, 2), task("A", 2, "N", 2, 9), task('B"\\', 1, "M", 2, 3)]
    lines = network(Explainer(plant, result_of(plant, tasks))).splitlines()
    assert "  n0 -> n1 [style=solid];" in lines
    assert "  n0 -> n2 [style=dashed];" in lines
    assert r'  n2 [label="B\"\\, step 1\nM\n2 to 3"];' in lines
    assert [line.split()[0] for line in lines if "penwidth" in line] == ["n0", "n1"]


def test_a_large_plan_is_refused():
    steps = range(MOST_NODES + 1)
    plant = plant_of({"A": ["M" for _ in steps]})
    plan = result_of(plant, [task("A", step + 1, "M", step, step + 1) for step in steps])
    with pytest.raises(InputError, match="Gantt chart instead"):
        network(Explainer(plant, plan))
