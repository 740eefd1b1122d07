"""Numbers in fixed columns of text, parsed for all lines at once."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..arrays import Floats, Integers, Mask, Texts

SPACE, MINUS, POINT, ZERO = b" -.0"


class Lines:
    """The first `width` characters of each line of a text that ends with a line end.

    Columns count from 1, with both ends included, as in the formats' own descriptions.

    >>> Lines(b" -1.5 20\\n\\n  3\\n", 8).numbers(1, 5).tolist()
    [-1.5, nan, nan]
    """

    def __init__(self, text: bytes, width: int) -> None:
        data = np.frombuffer(text + b" " * width, dtype=np.uint8)
        ends = np.flatnonzero(data == ord("\n"))
        starts = np.concatenate([[0], ends + 1])[:-1].astype(np.int64)
        self.length: Integers = ends - starts
        self._columns: NDArray[Any] = np.ascontiguousarray(
            sliding_window_view(data, width)[starts].T
        )
        self._columns[np.arange(width)[:, None] >= self.length] = SPACE

    def only(self, lines: Mask | Integers) -> "Lines":
        """Some of the lines."""
        chosen = object.__new__(Lines)
        chosen.length, chosen._columns = self.length[lines], self._columns[:, lines]
        return chosen

    def has(self, column: int, characters: bytes) -> Mask:
        """Which lines have one of the characters in a column."""
        wanted = np.zeros(256, dtype=bool)
        wanted[list(characters)] = True
        return wanted[self._columns[column - 1]]

    def texts(self, first: int, last: int) -> Texts:
        """A field as strings without outer blanks."""
        field = np.ascontiguousarray(self._columns[first - 1 : last].T)
        kinds, which = np.unique(field.view(f"S{last - first + 1}").ravel(), return_inverse=True)
        return np.array([kind.decode(errors="replace").strip() for kind in kinds], object)[which]

    def numbers(self, first: int, last: int) -> Floats:
        """A field of right-aligned decimal numbers; NaN where it is anything else.

        So a line that was cut short, or shifted, gives no number instead of part of one.
        """
        count = len(self.length)
        value, decimals = np.zeros(count, np.int32), np.zeros(count, np.uint8)
        started, negative, pointed, broken, is_digit = np.zeros((5, count), dtype=bool)
        for characters in self._columns[first - 1 : last]:
            digit = characters - np.uint8(ZERO)
            is_digit, is_point = digit < 10, characters == POINT
            is_minus, is_blank = characters == MINUS, characters == SPACE
            broken |= ~(is_digit | (is_point & ~pointed) | ((is_minus | is_blank) & ~started))
            value = np.where(is_point, value, value * 10 + digit * is_digit)
            decimals += is_digit & pointed
            pointed |= is_point
            negative |= is_minus
            started |= ~is_blank
        number = np.where(negative, -value, value) / (10.0 ** np.arange(16))[decimals]
        return np.where(is_digit & ~broken, number, np.nan)
