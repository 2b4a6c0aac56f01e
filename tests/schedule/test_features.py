import pytest

from planner import InputError, solve
from planner.model.request import Basis, Request
from planner.schedule import features as has
from planner.schedule.bounds import raise_bounds
from planner.schedule.kind import KIND
from planner.schedule.problem import build
from planner.schedule.solvers import blocking
from planner.schedule.solvers.search.network import network_of
from tests.schedule.plants import solved
from tests.schedule.solvers.shops import is_launched
from tests.schedule.written import WORKSHOP, plant_of

LINE = {"routings": "part,step,facility,run_time; A,1,M,1; A,2,N,1", "orders": "order,part; O,A"}
BLOCKING = LINE | {"facilities": "facility,buffer,out_buffer; M,0,0; N,0,0"}


def shop_of(tables, objective="makespan"):
    return build(plant_of(**tables), Request(objective=objective), Basis()).shop


def make_up_a_feature(monkeypatch):
    magnets = has.Feature("some parts are magnetic", lambda shop: True)
    monkeypatch.setattr(has, "FEATURES", [*has.FEATURES, magnets])


def test_a_shop_has_only_the_features_that_it_uses():
    assert has.features_of(shop_of(LINE)) == {has.WORST_COUNTS}
    assert has.features_of(shop_of(WORKSHOP, "tardiness")) == {
        *(has.VEHICLES, has.OPERATORS, has.SETUPS, has.CALENDARS, has.BATCHES, has.RELEASES),
        *(has.WAITS, has.INPUT_BUFFERS, has.OUT_BUFFERS, has.SUM_COUNTS, has.TIMED_TIES),
    }


@pytest.mark.parametrize("method", KIND.methods)
def test_no_method_accepts_a_new_feature_unasked(method, monkeypatch):
    assert solve(plant_of(**LINE), method=method, iterations=10).objective == 2
    make_up_a_feature(monkeypatch)
    with pytest.raises(InputError, match=f"{method} does not apply, as some parts are magnetic.$"):
        solve(plant_of(**LINE), method=method, iterations=10)


@pytest.mark.parametrize(
    ("takes", "tables"),
    [
        (lambda shop: network_of(shop).exact, LINE),
        (is_launched, LINE | {"orders": "order,part; O,A; P,A"}),
        (blocking.applies, BLOCKING),
    ],
)
def test_nor_does_a_special_search(takes, tables, monkeypatch):
    assert takes(shop_of(tables))
    make_up_a_feature(monkeypatch)
    assert not takes(shop_of(tables))


def test_nor_is_a_bound_claimed(monkeypatch):
    make_up_a_feature(monkeypatch)
    assert solved(raise_bounds, plant_of(**LINE)).bound == float("-inf")
