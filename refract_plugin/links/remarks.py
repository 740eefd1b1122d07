"""The notes of a hop's several steps, as one."""

from functools import reduce

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..basics.arrays import Texts
from ..basics.notes import joined


def where(condition: ArrayLike, text: ArrayLike) -> Texts:
    """A text, or one for each row, where a condition holds, and nothing elsewhere."""
    return np.where(condition, np.asarray(text, dtype=object), "")


def merged(*parts: ArrayLike) -> Texts:
    """Notes joined row by row, with no remark twice.

    >>> merged(["a; b", ""], ["b", "c"]).tolist()
    ['a; b', 'c']
    """
    which, texts = pd.factorize(reduce(joined, parts, np.asarray("", dtype=object)))
    once = ["; ".join(dict.fromkeys(text.split("; "))) for text in texts]
    return np.array(once, dtype=object)[which]
