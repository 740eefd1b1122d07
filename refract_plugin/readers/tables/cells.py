"""Numbers as people write them."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd

from ...core.arrays import Floats

_TO_ASCII = {
    **str.maketrans({"\u2212": "-", "\u2013": "-", "\u202f": " ", "\u2009": " "}),
    **{0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)},  # full-width forms
}
NEGATIVE = re.compile(r"^(?:(\d.*?)\s*-|\(\s*(\d[^()]*?)\s*\))$")  # as in 5- and (5)
NUMBER = re.compile(
    r"'?([-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eE][-+]?\d+)?)(?<!')\s*((?:[^\W\d]|[%°'\"*])[^\d]{0,19})?"
)
GROUPED = r"[-+]?[1-9]\d{0,2}(?:[%s' ]\d{3})+(?:[%s]\d*)?"


def decimal_marks(cells: Iterable[str]) -> list[str]:
    """The marks that could be decimal in some cells: one, or both if they cannot tell.

    >>> decimal_marks(["1.013", "20,5"]), decimal_marks(["1,013", "20"])
    ([','], ['.', ','])
    """
    votes = {".": 0, ",": 0}
    unsure = False
    for cell in cells:
        if match := re.fullmatch(r"\s*[-+(]?([\d.,' ]*\d)([.,])(\d+)[^\d.,]*", cell):
            if re.fullmatch(r"[1-9]\d{0,2}", match[1]) and len(match[3]) == 3:
                unsure |= match[2] == ","
            elif match[2] not in match[1]:
                votes[match[2]] += 1
    if not any(votes.values()):
        return [".", ","] if unsure else ["."]
    return [max(votes, key=votes.__getitem__)]


def normalise_cell(cell: str) -> str:
    """A cell in ASCII's digits and signs, with a minus in front if it is negative."""
    return NEGATIVE.sub(r"-\1\2", cell.translate(_TO_ASCII).strip())


def number_and_mark(cell: object, decimal: str) -> tuple[float, str]:
    """A cell's number, and the text after it. A cell with no number gives NaN and all its text.

    >>> [number_and_mark(cell, ".") for cell in ("900 MHz", "(5.5)", "T")]
    [(900.0, 'MHz'), (-5.5, ''), (nan, 'T')]
    """
    if not isinstance(cell, str):
        return (float(cell) if isinstance(cell, (Real, Decimal)) else np.nan), ""
    text = normalise_cell(cell)
    match = NUMBER.fullmatch(text)
    if not match:
        return np.nan, text
    digits, other = match[1].strip(), "," if decimal == "." else "."
    if re.fullmatch(GROUPED % (other, decimal), digits):
        digits = re.sub(f"[{other}' ]", "", digits)
    try:
        return float(digits.replace(",", ".")), match[2] or ""
    except ValueError:
        return np.nan, text


def number(cell: object, decimal: str) -> float:
    """A cell's number, whatever unit follows it; NaN for anything else.

    >>> [number(cell, ",") for cell in ("1.013,2", "1 013", "20.5", "65 %", "ND")]
    [1013.2, 1013.0, 20.5, 65.0, nan]
    """
    return number_and_mark(cell, decimal)[0]


def parse_distinct(column: pd.Series, parse: Callable[[object], float]) -> Floats:
    """A column as numbers. Each distinct text is parsed once."""
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(dtype=np.float64, na_value=np.nan)
    which, distinct = pd.factorize(column.to_numpy(dtype=object))
    return np.array([*map(parse, distinct), np.nan])[which]


def numbers(column: pd.Series, decimal: str) -> Floats:
    """A column as numbers, whatever units follow them."""
    return parse_distinct(column, lambda cell: number(cell, decimal))
