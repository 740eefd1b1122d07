"""Text formats in which each sounding is a heading and then rows of numbers."""

import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.calendar import MONTH_NAMES
from ...core.rows import Rows

_MONTHS = {name.lower(): number for number, name in enumerate(MONTH_NAMES, 1)}


def month_number(name: str | bytes) -> int:
    """The number of a month's English name, in any letter case; 0 for another word."""
    text = name if isinstance(name, str) else name.decode(errors="replace")
    return _MONTHS.get(text[:3].lower(), 0)


def numeric_rows(
    bodies: Sequence[bytes], row: re.Pattern[bytes], width: int
) -> tuple[Rows, Floats]:
    """The lines of each body that fit a pattern, and their first `width` columns as numbers.

    Blanks or commas part the cells. A cell that is no number is NaN.
    """
    lines = [row.findall(body) for body in bodies]
    layout = Rows([len(each) for each in lines])
    if not layout.size.sum():
        return layout, np.empty((width, 0))
    text = b"\n".join(line for each in lines for line in each).replace(b",", b" ")
    table = pd.read_csv(
        io.BytesIO(text), sep=r"\s+", header=None, names=range(width), usecols=range(width),
        quoting=3, low_memory=False,
    )  # fmt: skip
    return layout, table.apply(pd.to_numeric, errors="coerce").to_numpy(float).T


def as_columns(facts: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The facts of each sounding as an array for each fact."""
    return {name: np.array([each[name] for each in facts]) for name in facts[0]}
