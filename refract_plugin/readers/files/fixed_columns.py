"""Numbers in fixed columns of text, parsed for all lines at once."""

from collections.abc import Iterator
from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, Integers, Mask, Texts

SPACE, MINUS, POINT, ZERO = b" -.0"


class Lines:
    """The lines of a text that ends with a line end.

    Columns count from 1, with both ends included, as in the formats' own descriptions.

    >>> Lines(b" -1.5 20\\n\\n  3\\n").numbers(1, 5).tolist()
    [-1.5, nan, nan]
    """

    def __init__(self, text: bytes) -> None:
        self._data = np.frombuffer(text, dtype=np.uint8)
        ends = np.flatnonzero(self._data == ord("\n"))
        self._starts = np.concatenate([[0], ends + 1])[:-1].astype(np.int64)
        self.length: Integers = ends - self._starts

    def only(self, lines: Mask | Integers) -> "Lines":
        """Some of the lines."""
        chosen = copy(self)
        chosen._starts, chosen.length = self._starts[lines], self.length[lines]
        return chosen

    def _columns(self, first: int, last: int) -> Iterator[NDArray[Any]]:
        """Each column's characters, with blanks past the end of a line."""
        shortest = self.length.min(initial=last)
        for column in range(first - 1, last):
            characters = self._data[min(column, len(self._data) - 1) :].take(
                self._starts, mode="clip"
            )
            if column >= shortest:
                characters[self.length <= column] = SPACE
            yield characters

    def has(self, column: int, characters: bytes) -> Mask:
        """Which lines have one of the characters in a column."""
        wanted = np.zeros(256, dtype=bool)
        wanted[list(characters)] = True
        return wanted[next(self._columns(column, column))]

    def texts(self, first: int, last: int) -> Texts:
        """A field as strings without outer blanks."""
        field = np.column_stack(list(self._columns(first, last)))
        kinds, which = np.unique(field.view(f"S{last - first + 1}").ravel(), return_inverse=True)
        return np.array([kind.decode(errors="replace").strip() for kind in kinds], object)[which]

    def numbers(self, first: int, last: int) -> Floats:
        """A field of right-aligned decimal numbers; NaN where it is anything else.

        So a line that was cut short, or shifted, gives no number instead of part of one.
        """
        count = len(self.length)
        value, decimals = np.zeros(count, np.int32), np.zeros(count, np.uint8)
        started, negative, pointed, broken, is_digit = np.zeros((5, count), dtype=bool)
        for characters in self._columns(first, last):
            digit = characters - np.uint8(ZERO)
            is_digit, is_point = digit < 10, characters == POINT
            is_minus, is_blank = characters == MINUS, characters == SPACE
            broken |= ~(is_digit | (is_point & ~pointed) | ((is_minus | is_blank) & ~started))
            value *= 10 - 9 * is_point.view(np.uint8)
            value += digit * is_digit
            decimals += is_digit & pointed
            pointed |= is_point
            negative |= is_minus
            started |= ~is_blank
        number = (value * (1 - 2 * negative.view(np.int8))).astype(np.float64)
        if decimals.any():
            number /= (10.0 ** np.arange(16))[decimals]
        number[broken | ~is_digit] = np.nan
        return number
