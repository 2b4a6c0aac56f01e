"""A shop whose only scarce resources are its machines, in the arrays that the kernels read."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from planner.engine.jit import Ints

#: Numba indexes faster with unsigned numbers, as they cannot count from the end.
Links = NDArray[np.uint32]
#: Conversions for kernels, where every whole number is an `int` to the type checker.
unsigned = cast(Callable[[Any], int], np.uint32)
signed = cast(Callable[[Any], int], np.int64)


class Network(NamedTuple):
    """Operations are the shop's steps, and options are the shop's."""

    #: Each order's first operation and each operation's first option, and one past the last.
    first_operation: Links
    first_option: Links
    machines: int
    #: By option. One that takes no time has a machine to itself, but keeps its facility for rides.
    machine: Links
    facility: Links
    time: Ints
    #: The earliest start of an order's first step; 0 for the others.
    release: Ints
    #: What must pass after the end: the wait, and a last step's ride to the finished store.
    wait: Ints
    ride: Ints
    #: `setups[setup_row[earlier] + setup_column[later]]`, for two options on one machine. After the
    #: options, each machine has an entry for having nothing before, or nothing after.
    setups: Ints
    setup_row: Ints
    setup_column: Ints
    has_lags: bool
    has_setups: bool
