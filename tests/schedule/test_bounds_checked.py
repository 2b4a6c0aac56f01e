"""Kernels do not check their indices, so one that is out of range passes unseen. Here they do."""

import os
import subprocess
import sys
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from random import Random

import numpy as np
import pytest

from planner.engine.jit import inlined, lean
from planner.model.request import Basis, Request
from planner.schedule.objective import OBJECTIVES
from planner.service.compiling import compile_ahead
from planner.service.solving import Solve
from tests.schedule.plants import FEATURES, random_shop, some_of


def test_no_kernel_reads_or_writes_outside_an_array(tmp_path):
    # Optimising the kernels would take longer than running them.
    checking = {
        "NUMBA_BOUNDSCHECK": "1",
        "NUMBA_OPT": "0",
        "PLANNER_CACHE_DIR": str(tmp_path),
    }
    command, root = [sys.executable, "-m", __name__], Path(__file__).parents[2]
    done = subprocess.run(
        command, env=os.environ | checking, cwd=root, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr


@inlined
def past_the_end(values):
    return values[len(values)]


@lean
def overreach(values):
    return past_the_end(values)


def solve_many_shops():
    """The shops that reach every search, and then small ones with any mix of features."""
    list(compile_ahead(["schedule"]))
    for seed, objective in zip(range(24), cycle(OBJECTIVES)):
        plant = random_shop(some_of(FEATURES, Random(seed)), seed)
        request = Request(objective=objective, iterations=300, threads=1)
        old = Solve(plant, replace(request, method="rules")).run()
        Solve(plant, replace(request, method="search")).run()
        if old.objective is not None:
            Solve(plant, request, Basis(now=2, start=old, freeze_until=6)).run()


if __name__ == "__main__":
    with pytest.raises(IndexError):
        overreach(np.zeros(3))
    solve_many_shops()
