"""The square modules that cells stand on."""

import math


def module_side(machines: int) -> int:
    """The smallest odd side, 3 at least, whose square holds this many machines."""
    return max(3, (math.isqrt(machines - 1) + 1) | 1)
