"""Names for the array types in signatures."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

# The element types are for the reader: numpy 1.24's own annotations get them wrong too often.
Floats = NDArray[Any]
Integers = NDArray[Any]
Mask = NDArray[np.bool_]
Texts = NDArray[Any]


def floats(values: ArrayLike) -> Floats:
    """Values in double precision, with NaN for whatever was masked."""
    if isinstance(values, np.ma.MaskedArray):
        return np.ma.filled(values.astype(np.float64), np.nan)
    return np.asarray(values, dtype=np.float64)


def nan_outside(values: Floats, low: float, high: float) -> Floats:
    """Values from `low` to `high`, and NaN in place of the others."""
    return np.where((values >= low) & (values <= high), values, np.nan)


def nan_filled(values: Any, nan: float = 0.0) -> Any:
    """A copy with a number in place of NaN, and the largest finite ones in place of infinities.

    Given a column of pandas 2.2, `np.nan_to_num` of numpy 2 would overwrite that column.
    """
    return np.nan_to_num(np.asarray(values), nan=nan)  # noqa: TID251


def nan_if_infinite(values: ArrayLike) -> Floats:
    """A copy with NaN in place of infinities."""
    return np.where(np.isinf(values), np.nan, values)


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """The quotient, with NaN where the denominator is 0."""
    below = floats(denominator)
    return floats(numerator) / np.where(below == 0, np.nan, below)


def batches(cost: Integers, budget: int) -> list[slice]:
    """Consecutive runs of items that each cost about `budget` at most.

    >>> [(run.start, run.stop) for run in batches(np.array([4, 4, 4, 30, 1]), 8)]
    [(0, 2), (2, 4), (4, 5)]
    """
    number = (np.cumsum(cost) - cost) // budget
    edges = [*np.flatnonzero(np.diff(number, prepend=-1)).tolist(), len(cost)]
    return [slice(*edges[index : index + 2]) for index in range(len(edges) - 1)]
