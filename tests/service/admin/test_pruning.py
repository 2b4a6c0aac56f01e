import pytest

from planner import InputError
from planner.service.admin.pruning import prunable, prune
from tests.service.canned import PLANT, use_method


@pytest.fixture
def shop(workspace, monkeypatch):
    use_method(monkeypatch)
    workspace.import_plant(PLANT)
    return workspace


def listed(shop, days=0, keep=0):
    return [each.run for each in prunable(shop.database, days, keep)]


def test_whatever_is_in_use_stays(shop):
    once_published, published, flows, unused = (shop.solve("shop").id for _ in range(4))
    shop.publish(once_published)
    shop.publish(published)
    adopted = shop.solve("shop", problem="line", options={"flows_from": flows}).id
    once_adopted = shop.solve("shop", problem="line").id
    shop.add_scenario("shop", "moved", [f"layout {once_adopted}"])
    on_old_layout = shop.solve("shop", scenario="moved", queue=True).id
    shop.change_scenario("shop", "moved", [f"layout {adopted}"], drop=[1])
    shop.archive_scenario("shop", "moved")
    assert listed(shop) == [unused]
    assert prune(shop.database, range(1, on_old_layout + 1)) == [unused]
    assert shop.sql(f"SELECT * FROM v_tasks WHERE run_id = {unused}") == []
    assert len(shop.runs()) == on_old_layout - 1
    assert shop.solve("shop").id == on_old_layout + 1


def test_the_rule_counts_age_and_the_newest_of_each_scenario_and_problem(shop):
    shop.add_scenario("shop", "other")
    for _ in range(3):
        shop.solve("shop")
    shop.solve("shop", scenario="other")
    shop.solve("shop", problem="line")
    shop.sweep("shop", "orders.*.due=1")
    assert listed(shop, keep=1) == [1, 2]
    assert listed(shop, days=1) == []
    with shop.database.writing() as connection:
        connection.exec_driver_sql("UPDATE runs SET created_at = '2020-01-01' WHERE id IN (2, 3)")
    assert listed(shop, days=1, keep=1) == [2]
    with pytest.raises(InputError, match="The age must be"):
        listed(shop, days=-1)


def test_a_run_published_since_the_listing_stays_and_an_empty_sweep_goes(shop):
    shop.sweep("shop", "orders.*.due=1,2")
    shop.sweep("shop", "orders.*.due=3")
    found = listed(shop)
    shop.publish(1)
    assert prune(shop.database, found) == [2, 3]
    assert shop.sql("SELECT id FROM sweeps") == [{"id": 1}]
