import os
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
from numba.core import event

from planner.engine.jit import inlined, inner
from planner.engine.references import by_reference

CALLER = """
from planner.engine.jit import lean
from planner.engine.callee import answer

@lean
def ask():
    return answer()
"""
CALLEE = "from planner.engine.jit import inner\n@inner\ndef answer():\n    return {}\n"
SCRIPT = """
import planner.engine
planner.engine.__path__.append(".")
from planner.engine.caller import ask
print(ask(), sum(ask.stats.cache_hits.values()))
"""


def test_the_cache_is_used_until_a_callee_in_another_file_changes(tmp_path):
    def ask():
        environment = os.environ | {"PLANNER_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    assert [ask(), ask()] == [["1", "0"], ["1", "1"]]
    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert ask() == ["2", "0"]


class Inner(NamedTuple):
    values: np.ndarray
    factor: float


class Outer(NamedTuple):
    flag: bool
    inner: Inner


def test_a_reference_reads_nested_fields_and_shares_their_arrays():
    @numba.njit
    def scale(outer):
        outer = by_reference(outer)
        outer.inner.values[0] *= outer.inner.factor
        return outer.flag

    values = np.array([2.0])
    assert scale(Outer(True, Inner(values, 1.5)))
    assert values[0] == 3


def test_a_helper_is_compiled_once_for_all_kinds_of_caller():
    @inlined
    def doubled(number):
        return 2 * number

    @inner
    def tripled(number):
        return doubled(number) + number

    with event.install_recorder("numba:compile") as recorder:
        assert numba.njit(lambda number: doubled(number) + tripled(number))(1) == 5
    begun = [each.data["dispatcher"].py_func for _, each in recorder.buffer if each.is_start]
    assert begun.count(doubled) == 1
