"""The `note` field, which says why a value is missing or needs care."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .arrays import Texts


def joined(first: ArrayLike, second: ArrayLike) -> Texts:
    """Two notes for each row as one.

    >>> joined(["a", "", "a"], ["b", "b", ""]).tolist()
    ['a; b', 'b', 'a']
    """
    left, right = np.broadcast_arrays(
        np.asarray(first, dtype=object), np.asarray(second, dtype=object)
    )
    # Each distinct pair is joined once, so a million rows hold a few strings and not a million.
    (a, these), (b, those) = pd.factorize(left.ravel()), pd.factorize(right.ravel())
    pair, pairs = pd.factorize(a * len(those) + b)
    texts = [
        "; ".join(filter(None, (these[n // len(those)], those[n % len(those)]))) for n in pairs
    ]
    return np.array(texts, dtype=object)[pair].reshape(left.shape)


def notes(conditions: dict[str, ArrayLike]) -> Texts:
    """For each row, the texts whose condition holds."""
    bits = sum(
        np.asarray(holds, dtype=np.int64) << n for n, holds in enumerate(conditions.values())
    )
    which, cases = pd.factorize(np.ravel(bits))
    texts = [
        "; ".join(text for n, text in enumerate(conditions) if case >> n & 1) for case in cases
    ]
    return np.array(texts, dtype=object)[which].reshape(np.shape(bits))
