"""Numbers as people write them."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...basics.arrays import Floats

_TO_ASCII = {
    **str.maketrans({"\u2212": "-", "\u2013": "-", "\u202f": " ", "\u2009": " "}),
    **{0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)},  # full-width forms
}
TRAILING_MINUS = re.compile(r"^(\d.*?)\s*-$")
NUMBER = re.compile(
    r"'?([-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(?:[%°º]|°?[A-Za-z/]{1,5})?"
)
GROUPED = r"[-+]?[1-9]\d{0,2}(?:[%s' ]\d{3})+(?:[%s]\d*)?"
ANGLE = re.compile(
    r"(?P<before>[-+NSEW]?)\s*(?P<d>\d{1,3}(?:\.\d+)?)\s*[°ºd:\s-]?\s*"
    r"(?:(?<![\d.])(?P<m>\d\d?(?:\.\d+)?)\s*['\u2032\u2019m:\s-]?\s*)?"
    r"(?:(?<![\d.])(?P<s>\d\d?(?:\.\d+)?)\s*(?:\"|\u2033|\u201d|'')?\s*)?(?P<after>[NSEW]?)"
)


def decimal_marks(cells: Iterable[str]) -> list[str]:
    """The marks that could be decimal in some cells: one, or both if they cannot tell.

    >>> decimal_marks(["1.013", "20,5"]), decimal_marks(["1,013", "20"])
    ([','], ['.', ','])
    """
    votes = {".": 0, ",": 0}
    unsure = False
    for cell in cells:
        if match := re.fullmatch(r"\s*[-+]?([\d.,' ]*\d)([.,])(\d+)\s*", cell):
            if re.fullmatch(r"[1-9]\d{0,2}", match[1]) and len(match[3]) == 3:
                unsure |= match[2] == ","
            elif match[2] not in match[1]:
                votes[match[2]] += 1
    if not any(votes.values()):
        return [".", ","] if unsure else ["."]
    return [max(votes, key=votes.__getitem__)]


def _plain(cell: str) -> str:
    return TRAILING_MINUS.sub(r"-\1", cell.translate(_TO_ASCII).strip())


def number(cell: object, decimal: str) -> float:
    """A cell's number, with or without grouped digits or a unit; NaN for anything else.

    >>> [number(cell, ",") for cell in ("1.013,2", "1 013", "20.5", "65 %", "ND")]
    [1013.2, 1013.0, 20.5, 65.0, nan]
    """
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, (int, float)) else np.nan
    match = NUMBER.fullmatch(_plain(cell))
    if not match:
        return np.nan
    digits, other = match[1].strip(), "," if decimal == "." else "."
    if re.fullmatch(GROUPED % (other, decimal), digits):
        digits = re.sub(f"[{other}' ]", "", digits)
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        return np.nan


def angle(cell: object, decimal: str) -> float:
    """Degrees from a decimal number, or from degrees, minutes and seconds with a sign or letter.

    >>> [angle(cell, ".") for cell in ("22°30'S", "W 43 15 00", "-0:30", "12,5 N", "10 75")]
    [-22.5, -43.25, -0.5, 12.5, nan]
    """
    if not isinstance(cell, str):
        return number(cell, decimal)
    match = ANGLE.fullmatch(_plain(cell).replace(",", "."))
    if not match:
        return np.nan
    degrees, minutes, seconds = (float(match[part] or 0) for part in "dms")
    sign = -1 if {match["before"], match["after"]} & set("-SW") else 1
    return (
        sign * (degrees + minutes / 60 + seconds / 3600) if max(minutes, seconds) < 60 else np.nan
    )


def numbers(column: pd.Series, decimal: str, angles: bool = False) -> Floats:
    """A column as numbers. Each distinct text is parsed once."""
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(dtype=np.float64)
    which, distinct = pd.factorize(column)
    parse = angle if angles else number
    return np.array([*(parse(cell, decimal) for cell in distinct), np.nan])[which]
