"""Compiles kernels with Numba, into a cache that cannot go stale."""

import hashlib
import os
import re
import sys
import tempfile
from collections import UserDict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.typing.templates import infer_global, make_overload_template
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
    return _helper(function, forceinline=False)


def inlined(function: F) -> F:
    """An inner helper that is copied into its callers, as passing many arrays would cost more."""
    return _helper(function, forceinline=True)


def _helper(function: F, forceinline: bool) -> F:
    """As Numba's `register_jitable`, which would compile it anew for each kind of caller."""
    flags = {"_nrt": False, "error_model": "numpy", "forceinline": forceinline}
    flags |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    template = make_overload_template(function, lambda *_, **__: function, flags, False, "never")
    template._impl_cache = _ForAnyCaller()
    infer_global(function, numba.types.Function(template))
    return function


class _ForAnyCaller(UserDict[tuple[Any, ...], Any]):
    """A key ends with the caller's flags, but a helper sets all that it could inherit from them."""

    def __getitem__(self, key: tuple[Any, ...]) -> Any:
        return self.data[key[:-1]]

    def __setitem__(self, key: tuple[Any, ...], compiled: Any) -> None:
        self.data[key[:-1]] = compiled


def _compiled(function: F, **flags: object) -> F:
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **flags)(function)
    compiled._cache = _Cache(function)
    return cast(F, compiled)


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        # Numba reads the folder from its settings. Other users of Numba keep their own.
        theirs = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(_cache_root() / _fingerprint(function.__module__))
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = theirs

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all that it needs to compile, a third of a one-second solve."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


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
