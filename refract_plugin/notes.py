"""The `note` field, which says why a value is missing or needs care."""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Texts


def joined(first: ArrayLike, second: ArrayLike) -> Texts:
    """Two notes for each row as one.

    >>> joined(["a", "", "a"], ["b", "b", ""]).tolist()
    ['a; b', 'b', 'a']
    """
    left, right = np.asarray(first, dtype=object), np.asarray(second, dtype=object)
    both = np.where(right == "", left, np.where(left == "", right, left + "; " + right))
    shared: dict[str, str] = {}  # a million rows then hold a few strings, not a million
    return np.array([shared.setdefault(text, text) for text in both.flat], object).reshape(
        both.shape
    )


def notes(conditions: dict[str, ArrayLike]) -> Texts:
    """For each row, the texts whose condition holds."""
    texts = np.asarray("", dtype=object)
    for text, holds in conditions.items():
        texts = joined(texts, np.where(holds, np.asarray(text, dtype=object), ""))
    return texts
