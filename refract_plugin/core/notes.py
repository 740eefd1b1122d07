"""The `note` field, which says why a value is missing or needs care."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .arrays import Texts


def notes_where(conditions: dict[str, ArrayLike]) -> Texts:
    """For each row, the texts whose condition holds."""
    bits = sum(
        np.asarray(holds, dtype=np.int64) << n for n, holds in enumerate(conditions.values())
    )
    which, cases = pd.factorize(np.ravel(bits))
    texts = [
        "; ".join(text for n, text in enumerate(conditions) if case >> n & 1) for case in cases
    ]
    return np.array(texts, dtype=object)[which].reshape(np.shape(bits))


def note_where(condition: ArrayLike, text: ArrayLike) -> Texts:
    """A text, or one for each row, where a condition holds, and nothing elsewhere."""
    return np.where(condition, np.asarray(text, dtype=object), "")


def join_notes(*parts: ArrayLike) -> Texts:
    """Join notes row by row, with no remark twice. A single text counts for every row.

    >>> join_notes(["a; b", ""], ["b", "c"]).tolist()
    ['a; b', 'c']
    """
    # Each distinct case is joined once, so a million rows hold a few strings and not a million.
    which, cases = np.zeros(1, dtype=np.int64), [""]
    for part in parts:
        codes, texts = pd.factorize(np.asarray(part, dtype=object).ravel())
        which, pairs = pd.factorize(which * len(texts) + codes)
        cases = [f"{cases[n // len(texts)]}; {texts[n % len(texts)]}" for n in pairs]
    once = ["; ".join(dict.fromkeys(filter(None, case.split("; ")))) for case in cases]
    return np.array(once, dtype=object)[which]
