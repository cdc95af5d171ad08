"""The kinds of array that the library passes around."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indexes: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]


def read_only(array: Array) -> Array:
    """The same array, locked so that a frozen record really is frozen."""
    array.flags.writeable = False
    return array
