"""The values of `src/noise.rs`."""

import numpy as np
from numpy.typing import NDArray


def uniform(rows: int, columns: int) -> NDArray[np.float64]:
    """SplitMix64 of each index, as a value from 0 to 1."""
    bits = np.arange(1, rows * columns + 1, dtype=np.uint64)
    bits *= np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits ^= bits >> np.uint64(shift)
        bits *= np.uint64(factor)
    values = (bits >> np.uint64(11)).astype(np.float64) / 2.0**53
    return values.reshape(rows, columns)
