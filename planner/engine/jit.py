"""Compiles kernels with Numba, into a cache that cannot go stale."""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable
from numpy.typing import NDArray
from platformdirs import user_cache_path

from planner.engine.stopwatch import COMPILER

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

F = TypeVar("F", bound=Callable[..., Any])

_IMPORT = re.compile(r"^from (planner\.(?:engine|layout|schedule)[\w.]*) import", re.MULTILINE)


def kernel(function: F) -> F:
    """Compiles a function that releases the GIL, so that plain threads use every core."""
    return _compiled(function)


def lean(function: F) -> F:
    """A kernel that creates no array, and so can do without Numba's reference counting.

    Counting costs two atomic operations for each array in each named tuple that a call passes.
    """
    return _compiled(function, _nrt=False)


def inner(function: F) -> F:
    """A lean helper of other kernels. Python calls it uncompiled, which halves its compile time."""
    # Left unsaid, `forceinline` would be inherited from the caller.
    return cast(F, register_jitable(_nrt=False, error_model="numpy", forceinline=False)(function))


def inlined(function: F) -> F:
    """An inner helper that is copied into its callers, as passing many arrays would cost more."""
    return cast(F, register_jitable(_nrt=False, error_model="numpy", forceinline=True)(function))


def _compiled(function: F, **flags: object) -> F:
    # Numba reads the folder as it wraps the function. Other users of Numba keep their own.
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_root() / _fingerprint(function.__module__))
    try:
        wrap = numba.njit(
            cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **flags
        )
        return cast(F, wrap(function))
    finally:
        numba.config.CACHE_DIR = theirs


@cache
def _cache_root() -> Path:
    folder = Path(os.environ.get("PLANNER_CACHE_DIR") or user_cache_path("plant-planner"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="plant-planner-"))
    return folder


@cache
def _source(module: str) -> str:
    return Path(sys.modules[module].__file__ or "").read_text(encoding="utf-8")


@cache
def _fingerprint(module: str) -> str:
    """A hash of the module and all solver modules under it: Numba only watches the one file.

    It follows `from planner.a.b import name`, so that is how kernels must import each other.
    """
    reached = [module]
    for name in reached:
        imported = dict.fromkeys(_IMPORT.findall(_source(name)))
        reached += [other for other in imported if other not in reached and other in sys.modules]
    return hashlib.sha256("".join(map(_source, reached)).encode()).hexdigest()[:16]


class _CompileListener(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        COMPILER.begin()

    def on_end(self, _: object) -> None:
        COMPILER.end()


event.register("numba:compile", _CompileListener())
