"""The notes of a hop's several steps, as one."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..basics.arrays import Texts


def where(condition: ArrayLike, text: ArrayLike) -> Texts:
    """A text, or one for each row, where a condition holds, and nothing elsewhere."""
    return np.where(condition, np.asarray(text, dtype=object), "")


def merged(*parts: ArrayLike) -> Texts:
    """Notes joined row by row, with no remark twice.

    >>> merged(["a; b", ""], ["b", "c"]).tolist()
    ['a; b', 'c']
    """
    return merged_in_turn(parts)


def merged_in_turn(parts: Iterable[ArrayLike]) -> Texts:
    """What `merged` gives, for parts that need not all be in memory at once."""
    # Rows go by number until the end, since few of them differ.
    which, cases = np.zeros(1, dtype=np.int64), [""]
    for part in parts:
        codes, texts = pd.factorize(np.asarray(part, dtype=object).ravel())
        which, pairs = pd.factorize(which * len(texts) + codes)
        cases = [f"{cases[n // len(texts)]}; {texts[n % len(texts)]}" for n in pairs]
    once = ["; ".join(dict.fromkeys(filter(None, case.split("; ")))) for case in cases]
    return np.array(once, dtype=object)[which]
