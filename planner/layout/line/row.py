"""A line as the kernels read it."""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import Floats, Ints


class Row(NamedTuple):
    """A layout's value is its largest cost less allowance over the futures, plus its fixed costs.

    Only `worst-regret` has more than one future.
    """

    widths: Floats
    #: [future, first, second]: what the pair pays for each distance unit if it stands that way.
    rate: Floats
    allowance: Floats
    #: [facility, rank]: the moving cost, or infinity where a pin forbids it.
    fixed: Floats


def centres(widths: Floats, layout: Ints) -> Floats:
    """Each facility's distance from the front of the line, given each one's rank."""
    ends = np.cumsum(widths[np.argsort(layout)])
    return ends[layout] - widths / 2


def carrying_costs(widths: Floats, rate: Floats, layout: Ints) -> Floats:
    """The cost of the flows in each future of `rate`."""
    centre = centres(widths, layout)
    costs: Floats = np.einsum("fij,ij->f", rate, np.maximum(centre - centre[:, None], 0))
    return costs
