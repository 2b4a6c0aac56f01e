"""Arrays of records, of which a shop is made, and the numbers that stand for nothing in them."""

from collections import namedtuple
from typing import Any

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]

#: No index.
NONE = -1
#: A time later than any plan: no due date, no way, no limit. A few thousand still add up safely.
NEVER = 2**50


def record(*whole: str, **other: type) -> np.dtype[Any]:
    """A record type, whose fields are whole numbers unless they are given another type."""
    fields = np.dtype([*((name, np.int64) for name in whole), *other.items()], align=True)
    return np.dtype((np.record, fields))


def plain(records: Records) -> Any:
    """Rows of Python numbers, which are far quicker to read one by one than NumPy's."""
    make: Any = namedtuple
    return list(map(make("Row", records.dtype.names)._make, records.tolist()))
